#include "base/base.h"

#include <stdlib.h>

#include "frame/reader.h"
#include "stream/io.h"

enum { MAX_MARKS = 8192 };

huff_status huff_base_read_raw(const huff_base *base, uint64_t position, uint8_t *dst, size_t size)
{
    size_t got = 0;
    const huff_status status = huff_source_read(&base->source, position, dst, size, size, &got);
    return status == HUFF_OK && got == size ? HUFF_OK : HUFF_ERROR_BASE_READ;
}

typedef struct base_scan {
    frame_input input;
    frame_reader reader;
    uint64_t chunks;
    uint64_t stride;
    uint8_t held[INPUT_MAX_HELD];
} base_scan;

/* A full list drops every other mark, so its size has a bound whatever the base's. */
static void mark_chunk(huff_base *base, base_scan *scan)
{
    if (base->mark_count == MAX_MARKS && scan->chunks % scan->stride == 0) {
        base->mark_count /= 2;
        scan->stride *= 2;
        for (size_t i = 0; i < base->mark_count; i++) {
            base->marks[i] = base->marks[2 * i];
        }
    }
    const frame_reader *const reader = &scan->reader;
    if (scan->chunks++ % scan->stride == 0) {
        base->marks[base->mark_count++] = (base_mark){
            reader->base + reader->chunk.offset,
            scan->input.position - huff_record_size(&reader->chunk), reader->ledger.chunks - 1};
    }
}

static huff_status mark_chunks(huff_base *base)
{
    base_scan *const scan = malloc(sizeof *scan);
    if (scan == NULL) {
        return HUFF_ERROR_MEMORY;
    }
    scan->chunks = 0;
    scan->stride = 1;
    huff_input_start(&scan->input, &base->source, scan->held);
    huff_reader_start(&scan->reader, &scan->input);
    huff_status status = HUFF_OK;
    for (reader_event event = FOUND_FRAME; status == HUFF_OK && event != FOUND_INPUT_END;) {
        status = huff_reader_next(&scan->reader, &event);
        if (status == HUFF_OK && event == FOUND_CHUNK) {
            mark_chunk(base, scan);
            const bool stands_alone =
                scan->reader.chunk.tag != TAG_BASED_CHUNK && !scan->reader.header.has_table;
            status = stands_alone ? huff_input_skip(&scan->input, scan->reader.chunk.payload_size)
                                  : HUFF_ERROR_BASE_UNUSABLE;
        }
    }
    base->size = scan->reader.base;
    free(scan);
    return status == HUFF_OK           ? HUFF_OK
           : status == HUFF_ERROR_READ ? HUFF_ERROR_BASE_READ
                                       : HUFF_ERROR_BASE_UNUSABLE;
}

static ptrdiff_t read_memory(void *context, void *buffer, size_t size, uint64_t offset)
{
    const huff_base *const base = context;
    const size_t count =
        (size_t)min_u64(size, base->source.size - min_u64(offset, base->source.size));
    if (count > 0) {
        memcpy(buffer, base->memory + offset, count);
    }
    return (ptrdiff_t)count;
}

static huff_status make(huff_base **result, huff_source source, const uint8_t *memory)
{
    huff_base opening = {source, memory, source.size, false, 0};
    opening.source.context = source.read_at == read_memory ? &opening : source.context;
    uint8_t magic[FRAME_MAGIC_SIZE] = {0};
    huff_status status =
        huff_base_read_raw(&opening, 0, magic, (size_t)min_u64(source.size, sizeof magic));
    if (status != HUFF_OK) {
        return status;
    }
    opening.is_packed = huff_is_frame_magic(magic);
    huff_base *const base =
        malloc(sizeof *base + (opening.is_packed ? MAX_MARKS * sizeof(base_mark) : 0));
    if (base == NULL) {
        return HUFF_ERROR_MEMORY;
    }
    *base = opening;
    base->source.context = source.read_at == read_memory ? base : source.context;
    status = base->is_packed ? mark_chunks(base) : HUFF_OK;
    if (status != HUFF_OK) {
        free(base);
        return status;
    }
    *result = base;
    return HUFF_OK;
}

huff_status huff_base_from_memory(huff_base **base, const void *data, size_t size)
{
    if (base != NULL) {
        *base = NULL;
    }
    if (base == NULL || (data == NULL && size > 0)) {
        return HUFF_ERROR_ARGUMENT;
    }
    return make(base, (huff_source){.read_at = read_memory, .size = size}, data);
}

huff_status huff_base_from_source(huff_base **base, const huff_source *source)
{
    if (base != NULL) {
        *base = NULL;
    }
    if (base == NULL || source == NULL || source->read_at == NULL || source->size > INT64_MAX) {
        return HUFF_ERROR_ARGUMENT;
    }
    return make(base, *source, NULL);
}

void huff_base_free(huff_base *base)
{
    free(base);
}
