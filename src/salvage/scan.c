#include "salvage/scan.h"

#include "frame/ledger.h"
#include "frame/table.h"
#include "stream/io.h"

enum {
    /* In noise, one position in a hundred parses as a chunk, and trying them all costs about 70. */
    ALLOWANCE_PER_BYTE = 256,
    FIRST_ALLOWANCE = ALLOWANCE_PER_BYTE * CHUNK_MAX_SIZE,
    SURE_LINKS = 3,      /* Chance makes one link every few megabytes. */
    SURE_PADDING = 4096, /* So many zeros after a frame are taken to be the end. */
};

void huff_scan_start(scanner *scan, const huff_source *source, const huff_table *table)
{
    scan->window =
        (read_buffer){.source = source, .storage = scan->storage, .capacity = SCAN_CAPACITY};
    scan->own.source = source->read_at != NULL ? source : NULL;
    scan->own.table = table;
    scan->allowance[0] = scan->allowance[1] = FIRST_ALLOWANCE;
    scan->failure = HUFF_OK;
}

static uint64_t window_start(const scanner *scan)
{
    return scan->window.offset - unused_bytes(&scan->window);
}

huff_status huff_scan_slide(scanner *scan, uint64_t position)
{
    read_buffer *const window = &scan->window;
    const size_t passed = (size_t)(min_u64(position, window->offset) - window_start(scan));
    window->start += passed;
    for (size_t i = 0; i < 2; i++) {
        scan->allowance[i] =
            min_u64(scan->allowance[i] + (uint64_t)passed * ALLOWANCE_PER_BYTE, INT64_MAX);
    }
    /* Filling it to the brim moves each byte only once, however short the source's reads. */
    return unused_bytes(window) < SCAN_LOOKAHEAD ? huff_read_buffer_fill(window, SCAN_CAPACITY)
                                                 : HUFF_OK;
}

field_cursor huff_scan_bytes(const scanner *scan, uint64_t position)
{
    const size_t left = (size_t)(scan->window.offset - min_u64(position, scan->window.offset));
    return (field_cursor){scan->storage + scan->window.end - left, left, HUFF_OK};
}

bool huff_scan_item(const scanner *scan, uint64_t position, scan_item *item)
{
    field_cursor cursor = huff_scan_bytes(scan, position);
    const size_t visible = cursor.left;
    *item = (scan_item){.start = position};
    /* Tags count up from 1, and the magic's first byte has its top bit set. */
    if (visible > 0 && cursor.next[0] >= 0x80) {
        item->kind = ITEM_FRAME_HEADER;
        item->header = huff_frame_header_take(&cursor);
    } else {
        item->record = huff_record_take(&cursor);
        item->kind = item->record.tag == TAG_END_MARK ? ITEM_END_MARK : ITEM_CHUNK;
    }
    item->body = position + (visible - cursor.left);
    item->end = item->body + item->record.payload_size;
    if (cursor.status == HUFF_OK && item->kind == ITEM_END_MARK) {
        item->end += huff_closing_measure(cursor.next, cursor.left, item->record.offset);
        item->is_closed = item->end > item->body;
    }
    return cursor.status == HUFF_OK;
}

bool huff_scan_next(const scanner *scan, const scan_item *item, scan_item *next)
{
    if (!huff_scan_item(scan, item->end, next)) {
        return false;
    }
    if (item->kind == ITEM_END_MARK) {
        return item->is_closed && next->kind == ITEM_FRAME_HEADER;
    }
    return (next->kind == ITEM_CHUNK || next->is_closed) &&
           next->record.offset == offset_after(item);
}

/* It gives the frame's offset, which is 0, and lies after any place that is sought. */
static const reader_mark NO_MARK = {.offset = INT64_MAX};

huff_status huff_scan_expand(scanner *scan, const scan_item *chunk)
{
    const field_cursor payload = huff_scan_bytes(scan, chunk->body);
    if (payload.left < chunk->record.payload_size) {
        return HUFF_ERROR_TRUNCATED;
    }
    const huff_table *const table = scan->own.table;
    const chunk_in_hand in_hand = {&chunk->record, table != NULL ? &table->code : NULL,
                                   payload.next, payload.left - chunk->record.payload_size};
    /* With no mark to start from, the way back would be sought in the input's first frame. */
    const huff_status status =
        chunk->record.tag == TAG_LONG_CHUNK && scan->own.map->count == 0
            ? HUFF_ERROR_DAMAGED
            : huff_view_expand(&scan->view, &in_hand, &scan->own, &NO_MARK, scan->content);
    if (scan->failure == HUFF_OK && is_about_base(status)) {
        scan->fault = scan->view.fault;
    }
    if (scan->failure == HUFF_OK && (status == HUFF_ERROR_BASE_READ ||
                                     status == HUFF_ERROR_MEMORY || status == HUFF_ERROR_READ)) {
        scan->failure = status;
    }
    return status;
}

huff_status huff_scan_try(scanner *scan, const scan_item *chunk, bool is_linked)
{
    uint64_t *const allowance = &scan->allowance[is_linked];
    const uint64_t cost = (uint64_t)chunk->record.size + chunk->record.payload_size;
    if (cost > *allowance) {
        return HUFF_ERROR_DAMAGED;
    }
    const huff_status status = huff_scan_expand(scan, chunk);
    *allowance -= status == HUFF_OK ? 0 : cost;
    return status;
}

bool huff_scan_ends_frame(const scanner *scan, const scan_item *mark)
{
    if (!mark->is_closed || mark->record.offset == 0 || mark->record.crc == 0) {
        return false;
    }
    if (has_index(mark)) {
        return true;
    }
    const field_cursor rest = huff_scan_bytes(scan, mark->end);
    const size_t checked = min_size(rest.left, SURE_PADDING);
    scan_item next;
    return mark->record.offset <= INDEX_MIN_STRIDE * CHUNK_MAX_SIZE &&
           (huff_scan_next(scan, mark, &next) || huff_count_zeros(rest.next, checked) == checked);
}

/* Follows the links from run->first, and returns how many there are. */
static size_t trace(const scanner *scan, scan_run *run)
{
    run->last = run->first;
    run->has_end_mark = run->first.kind == ITEM_END_MARK;
    run->is_long = false;
    size_t links = 0;
    for (scan_item next; !run->is_long && huff_scan_next(scan, &run->last, &next); links++) {
        run->last = next;
        run->has_end_mark |= next.kind == ITEM_END_MARK;
        run->is_long = next.start - run->first.start > CHUNK_MAX_SIZE;
    }
    return links;
}

static bool is_beyond_chance(scanner *scan, const scan_run *run, size_t links)
{
    if (run->first.kind == ITEM_FRAME_HEADER || run->last.kind == ITEM_FRAME_HEADER ||
        run->is_long || links >= SURE_LINKS ||
        (run->last.kind == ITEM_END_MARK && huff_scan_ends_frame(scan, &run->last))) {
        return true;
    }
    return run->first.kind == ITEM_CHUNK ? huff_scan_try(scan, &run->first, links > 0) == HUFF_OK
                                         : links > 0;
}

static bool starts_run(scanner *scan, uint64_t position, scan_run *run)
{
    if (!huff_scan_item(scan, position, &run->first)) {
        return false;
    }
    const size_t links = trace(scan, run);
    if (!is_beyond_chance(scan, run, links)) {
        return false;
    }
    /* If bytes are missing from the last chunk, the next run starts inside it. */
    const scan_item *const last = &run->last;
    const bool is_whole = last->kind != ITEM_CHUNK || links == 0 ||
                          (!run->is_long && huff_scan_try(scan, last, true) == HUFF_OK);
    run->resume = is_whole ? last->end : last->start + 1;
    return true;
}

bool huff_scan_find(scanner *scan, uint64_t from, uint64_t limit, scan_run *run)
{
    for (uint64_t position = from; position < min_u64(limit, scan->window.offset); position++) {
        if (starts_run(scan, position, run)) {
            return true;
        }
    }
    return false;
}
