#include "frame/ledger.h"

#include "frame/checksum.h"

/* Neither is 0, so the end of a frame can be found behind any zeros that pad it. */
enum { CLOSE_PLAIN = 1, CLOSE_INDEXED = 2 };

static uint64_t entry_count(uint64_t chunks, uint64_t stride)
{
    return chunks == 0 ? 0 : (chunks - 1) / stride;
}

static uint64_t stride_for(uint64_t chunks)
{
    uint64_t stride = INDEX_MIN_STRIDE;
    while (entry_count(chunks, stride) > INDEX_MAX_ENTRIES) {
        stride *= 2;
    }
    return stride;
}

size_t huff_closing_size(uint64_t chunks)
{
    const size_t count = (size_t)entry_count(chunks, stride_for(chunks));
    return count == 0 ? 1 : count * INDEX_ENTRY_SIZE + INDEX_FOOTER_SIZE;
}

void huff_ledger_start(frame_ledger *ledger, size_t header_size)
{
    ledger->now = (frame_mark){0, header_size, 0};
    ledger->chunks = 0;
    ledger->stride = INDEX_MIN_STRIDE;
}

void huff_ledger_add(frame_ledger *ledger, uint32_t size, uint32_t crc, size_t stored_size)
{
    /* A full index drops every other entry, so its size has a bound whatever the frame's. */
    if (ledger->chunks == (INDEX_MAX_ENTRIES + 1) * ledger->stride) {
        for (size_t i = 0; i < INDEX_MAX_ENTRIES / 2; i++) {
            ledger->entries[i] = ledger->entries[2 * i + 1];
        }
        ledger->stride *= 2;
    }
    if (ledger->chunks > 0 && ledger->chunks % ledger->stride == 0) {
        ledger->entries[ledger->chunks / ledger->stride - 1] = ledger->now;
    }
    ledger->chunks++;
    ledger->now.offset += size;
    ledger->now.position += stored_size;
    ledger->now.crc = huff_crc32_join(ledger->now.crc, crc, size);
}

size_t huff_closing_measure(const uint8_t *data, size_t size, uint64_t content_size)
{
    /* The entries' offsets rise, which soon ends the search in anything but an index. */
    uint64_t before = 0;
    for (size_t end = INDEX_ENTRY_SIZE + INDEX_FOOTER_SIZE; end <= min_size(size, CLOSING_MAX_SIZE);
         end += INDEX_ENTRY_SIZE) {
        const uint8_t *const footer = data + end - INDEX_FOOTER_SIZE;
        const uint64_t offset = load_le(footer - INDEX_ENTRY_SIZE, 8);
        if (offset <= before || offset >= content_size) {
            break;
        }
        if (data[end - 1] == CLOSE_INDEXED && load_le(footer + 8, 8) == content_size) {
            return end;
        }
        before = offset;
    }
    return size > 0 && data[0] == CLOSE_PLAIN;
}

uint8_t *huff_ledger_put_closing(uint8_t *dst, const frame_ledger *ledger)
{
    const uint64_t count = entry_count(ledger->chunks, ledger->stride);
    if (count == 0) {
        return put_le(dst, CLOSE_PLAIN, 1);
    }
    const uint8_t *const start = dst;
    for (size_t i = 0; i < count; i++) {
        dst = put_le(dst, ledger->entries[i].offset, 8);
        dst = put_le(dst, ledger->entries[i].position, 8);
        dst = put_le(dst, ledger->entries[i].crc, 4);
    }
    const frame_record end = end_mark_of(ledger);
    const uint64_t length =
        ledger->now.position + huff_record_size(&end) + huff_closing_size(ledger->chunks);
    dst = put_le(dst, ledger->chunks, 8);
    dst = put_le(dst, ledger->now.offset, 8);
    dst = put_le(dst, length, 8);
    dst = put_le(dst, huff_crc32(start, (size_t)(dst - start)), 4);
    return put_le(dst, CLOSE_INDEXED, 1);
}

bool huff_ledger_from_index(frame_ledger *ledger, const uint8_t *data, size_t size)
{
    if (size < INDEX_FOOTER_SIZE || data[size - 1] != CLOSE_INDEXED) {
        return false;
    }
    field_cursor footer = {data + size - INDEX_FOOTER_SIZE, INDEX_FOOTER_SIZE, HUFF_OK};
    ledger->chunks = take_le(&footer, 8);
    ledger->now.offset = take_le(&footer, 8);
    ledger->now.position = take_le(&footer, 8);
    ledger->stride = stride_for(ledger->chunks);
    const size_t count = (size_t)entry_count(ledger->chunks, ledger->stride);
    const size_t index_size = huff_closing_size(ledger->chunks);
    if (count == 0 || index_size > size || ledger->now.position <= index_size) {
        return false;
    }

    field_cursor cursor = {data + size - index_size, index_size, HUFF_OK};
    const uint32_t crc = huff_crc32(cursor.next, (size_t)(footer.next - cursor.next));
    bool inside = true;
    for (frame_mark *entry = ledger->entries; entry < ledger->entries + count; entry++) {
        entry->offset = take_le(&cursor, 8);
        entry->position = take_le(&cursor, 8);
        entry->crc = (uint32_t)take_le(&cursor, 4);
        inside &= entry->offset < ledger->now.offset && entry->position < ledger->now.position;
    }
    return inside && checksum_holds(crc, (uint32_t)take_le(&footer, 4));
}

size_t huff_ledger_entries(const frame_ledger *ledger)
{
    return (size_t)entry_count(ledger->chunks, ledger->stride);
}

void huff_ledger_resume(frame_ledger *ledger, frame_mark now, uint64_t chunks)
{
    ledger->now = now;
    ledger->chunks = chunks;
    ledger->stride = stride_for(chunks);
}
