#include "salvage/patchwork.h"

#include "common/bytes.h"
#include "stream/io.h"

enum {
    FREE_ZEROS = 256 * 1024 * 1024, /* For bytes that are missing, and so leave no trace. */
    MAX_EXPANSION = 16384,          /* A chunk of one repeated byte takes 16 bytes or more. */
    ZEROS_SIZE = 16 * 1024
};

static void report(const patchwork *out, uint64_t offset, uint64_t length)
{
    if (out->visit != NULL && out->status == HUFF_OK) {
        out->visit(out->context, offset, length);
    }
}

void huff_patchwork_flush(patchwork *out)
{
    static const uint8_t ZEROS[ZEROS_SIZE] = {0};
    if (out->gap > 0) {
        report(out, out->size - out->gap, out->gap);
    }
    for (uint64_t left = out->gap; left > 0 && out->sink != NULL && out->status == HUFF_OK;) {
        const size_t size = (size_t)min_u64(left, sizeof ZEROS);
        out->status = huff_sink_write(out->sink, ZEROS, size);
        left -= size;
    }
    out->gap = 0;
}

void huff_patchwork_write(patchwork *out, const uint8_t *content, size_t size, size_t input_size)
{
    huff_patchwork_flush(out);
    if (out->status == HUFF_OK) {
        out->status = huff_sink_write(out->sink, content, size);
    }
    out->size += size;
    out->recovered += size;
    out->recovered_input += input_size;
    out->is_cut = false;
}

void huff_patchwork_lose(patchwork *out, uint64_t length)
{
    out->size += length;
    out->gap += length;
    out->is_cut &= length == 0;
}

void huff_patchwork_cut(patchwork *out)
{
    huff_patchwork_flush(out);
    if (!out->is_cut) {
        report(out, out->size, HUFF_TO_END);
    }
    out->is_cut = true;
}

void huff_patchwork_leap(patchwork *out, uint64_t length, uint64_t position)
{
    const uint64_t unused = min_u64(position - out->recovered_input, INT64_MAX / 2 / MAX_EXPANSION);
    const uint64_t allowed = FREE_ZEROS + out->recovered + unused * MAX_EXPANSION;
    if (length == 0 || out->size - out->recovered + length <= allowed) {
        huff_patchwork_lose(out, length);
    } else {
        huff_patchwork_cut(out);
    }
}
