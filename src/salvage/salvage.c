/* Follows the links as a decoder does. Where they break, it finds a run that the judge accepts. */
#include "salvage/salvage.h"

#include <stdlib.h>

#include "frame/checksum.h"
#include "frame/table.h"
#include "salvage/judge.h"
#include "salvage/needs.h"
#include "salvage/patchwork.h"
#include "stream/io.h"

enum {
    RECENT_CHUNKS = 64,
    LEAST_JOIN_SIZE = 20 /* An end mark, a closing, a frame header and a chunk's header. */
};

/* What is known of the frame in hand. */
typedef struct frame_state {
    bool has_header;
    bool has_gap;      /* So the ledger's CRC means nothing. */
    bool was_rejoined; /* Its links have broken at least once. */
    frame_header header;
    bool is_long;
    uint64_t latest_end; /* Where the chunk taken last ends, or 0. */
    uint64_t short_chunks;
    uint32_t latest_size; /* Of the chunk taken last, or 0. */
    uint32_t recent_crcs[RECENT_CHUNKS];
} frame_state;

struct salvager {
    void *allocation;
    const huff_table *table;
    bool has_base;
    break_point next;      /* Kept up to date, whether or not the links will break there. */
    uint64_t search_start; /* If they do. */
    bool has_found_any;
    frame_state frame;
    frame_ledger ledger;
    frame_map map;
    patchwork out;
    salvage_needs needs;
    run_judge judge;
    scanner scan;
};

salvager *huff_salvager_create(const kernel_table *kernels, const huff_options *options)
{
    uint8_t *const bytes = malloc(sizeof(salvager) + alignof(salvager));
    if (bytes == NULL) {
        return NULL;
    }
    salvager *const state = (salvager *)(bytes + (0 - (uintptr_t)bytes) % alignof(salvager));
    state->allocation = bytes;
    state->table = options->table;
    state->has_base = options->base != NULL;
    huff_map_init(&state->map, MARKS_FOR_A_FILE);
    state->scan.own = (content){.map = &state->map, .part = HUFF_NO_PART};
    state->scan.fault = no_fault();
    huff_view_init(&state->scan.view, kernels, options->base, &state->scan.scratch);
    return state;
}

void huff_salvager_free(salvager *state)
{
    if (state != NULL) {
        huff_view_release(&state->scan.view);
        huff_map_destroy(&state->map);
        free(state->allocation);
    }
}

huff_base_fault huff_salvager_fault(const salvager *state)
{
    return state->scan.fault;
}

static void forget_marks(salvager *state)
{
    huff_map_clear(&state->map, false);
    state->scan.own.job++;
}

/* Chunks that refer back find their way by hopping from the first chunk after each break. */
static void mark_chunk(salvager *state, const scan_item *chunk)
{
    const frame_header header = {state->table != NULL, true,
                                 state->table != NULL ? huff_table_id(state->table) : 0};
    if (state->frame.latest_end == 0 && chunk->record.offset > 0) {
        huff_map_note_after_damage(&state->map, &(reader_mark){chunk->start, .header = header});
    }
    if (chunk->start != state->frame.latest_end) {
        huff_map_note_after_damage(
            &state->map,
            &(reader_mark){chunk->start, 0, chunk->record.offset, state->ledger.chunks, 0, header});
    }
    state->frame.latest_end = chunk->end;
    state->frame.is_long |= chunk->record.tag == TAG_LONG_CHUNK;
}

static void expect_at(salvager *state, uint64_t position, bool in_frame)
{
    const frame_mark now = in_frame ? state->ledger.now : (frame_mark){0};
    state->next = (break_point){
        .in_frame = in_frame, .position = position, .offset = now.offset, .crc = now.crc};
    state->search_start = position;
}

static void start_frame(salvager *state, const scan_item *item)
{
    state->frame = (frame_state){.has_header = item->kind == ITEM_FRAME_HEADER,
                                 .header = item->header,
                                 .is_long = item->header.is_long};
    forget_marks(state);
    huff_ledger_start(&state->ledger, 0);
}

/* One link is not enough to prove a chunk's sizes: a block's header can pass for a chunk's. */
static bool is_vouched_for(const scanner *scan, const scan_item *chunk)
{
    scan_item next;
    scan_item after;
    return huff_scan_next(scan, chunk, &next) &&
           (next.kind == ITEM_END_MARK || huff_scan_next(scan, &next, &after));
}

static huff_status take_chunk(salvager *state, const scan_item *chunk)
{
    scanner *const scan = &state->scan;
    const frame_record *const record = &chunk->record;
    const bool is_linked = is_vouched_for(scan, chunk);
    const huff_status result =
        is_linked ? huff_scan_expand(scan, chunk) : huff_scan_try(scan, chunk, true);
    /* Without the header's word for it, the chunk may be part of a stored file, and is only lost.
     */
    if (result == HUFF_ERROR_READ_BACK && state->frame.header.is_long) {
        return result;
    }
    if (result == HUFF_OK || is_linked) {
        if (result == HUFF_OK) {
            huff_patchwork_write(&state->out, scan->content, record->size,
                                 (size_t)(chunk->end - chunk->start));
        } else {
            huff_patchwork_lose(&state->out, record->size);
            state->frame.has_gap = true;
        }
        mark_chunk(state, chunk);
        state->frame.recent_crcs[state->ledger.chunks % RECENT_CHUNKS] = record->crc;
        state->frame.short_chunks += record->size < CHUNK_MAX_SIZE;
        state->frame.latest_size = record->size;
        huff_ledger_add(&state->ledger, record->size, record->crc, 0);
        expect_at(state, chunk->end, true);
    } else {
        expect_at(state, chunk->start, true);
        state->next.torn = *chunk;
        state->next.crc = huff_crc32_join(state->next.crc, record->crc, record->size);
        state->search_start++;
    }
    const field_cursor payload = huff_scan_bytes(scan, chunk->body);
    return payload.left < record->payload_size
               ? HUFF_OK
               : huff_needs_note(&state->needs,
                                 state->frame.has_header ? &state->frame.header : NULL, record,
                                 payload.next, result);
}

static void take_end_mark(salvager *state, const scan_item *mark)
{
    /* Offsets that agree across a break may still belong to two frames. */
    if (state->frame.was_rejoined && !state->frame.has_gap &&
        !checksum_holds(state->ledger.now.crc, mark->record.crc)) {
        huff_patchwork_cut(&state->out);
    }
    if (has_index(mark)) {
        expect_at(state, mark->end, false);
    } else {
        /* The closing is one byte, or else damaged and perhaps shorter than it should be. */
        expect_at(state, mark->body + huff_closing_size(state->ledger.chunks), false);
        state->search_start = mark->body;
    }
}

static huff_status take(salvager *state, const scan_item *item)
{
    state->has_found_any = true;
    if (item->kind == ITEM_CHUNK) {
        return take_chunk(state, item);
    }
    if (item->kind == ITEM_END_MARK) {
        take_end_mark(state, item);
    } else {
        start_frame(state, item);
        expect_at(state, item->end, true);
        state->search_start = item->start + 1; /* A damaged flag may have made it too long. */
    }
    return HUFF_OK;
}

/* An end mark whose tag or offset is damaged is known by its checksum. */
static bool find_damaged_end_mark(const salvager *state, scan_item *mark)
{
    const frame_record expected = end_mark_of(&state->ledger);
    const size_t size = huff_record_size(&expected);
    const uint64_t start = state->next.position;
    const field_cursor bytes = huff_scan_bytes(&state->scan, start);
    *mark = (scan_item){ITEM_END_MARK, false, start, start + size, start + size, {0}, expected};
    return expected.crc != 0 && bytes.left >= size &&
           load_le(bytes.next + size - 4, 4) == expected.crc;
}

/* The item that the links lead to, if it is there. */
static bool find_expected(const salvager *state, scan_item *item)
{
    const break_point *const next = &state->next;
    if (next->torn.end > 0) {
        return false;
    }
    const bool is_item = huff_scan_item(&state->scan, next->position, item);
    if (!next->in_frame) {
        return is_item && item->kind == ITEM_FRAME_HEADER;
    }
    if (!is_item || item->kind == ITEM_FRAME_HEADER || item->record.offset != next->offset) {
        return find_damaged_end_mark(state, item);
    }
    /* One changed bit turns a chunk's tag into an end mark's. */
    return item->kind == ITEM_CHUNK || checksum_holds(next->crc, item->record.crc) ||
           (state->frame.has_gap ? item->is_closed : huff_scan_ends_frame(&state->scan, item));
}

/* Passes a chunk that has just been taken and comes again, as when a transfer is resumed. */
static bool skip_repeat(salvager *state)
{
    scan_item item;
    if (!state->next.in_frame || !huff_scan_item(&state->scan, state->next.position, &item) ||
        item.kind != ITEM_CHUNK || item.record.offset >= state->next.offset) {
        return false;
    }
    bool is_recent = false;
    for (size_t i = 0; i < min_u64(state->ledger.chunks, RECENT_CHUNKS); i++) {
        is_recent |= state->frame.recent_crcs[i] == item.record.crc;
    }
    if (!is_recent || huff_scan_try(&state->scan, &item, true) != HUFF_OK) {
        return false;
    }
    state->frame.was_rejoined = true;
    expect_at(state, item.end, true);
    return true;
}

/* Whether more bytes lie between the break and `item` than `lost` bytes of content can explain. */
static bool hides_more(const break_point *broken, const scan_item *item, uint64_t lost)
{
    const uint64_t headers = FRAME_HEADER_MAX_SIZE + (lost > 0 ? CHUNK_HEADER_MAX_SIZE : 0);
    const uint64_t room = item->kind == ITEM_FRAME_HEADER ? 0 : lost + lost / 4 + headers;
    return item->start > broken->position && item->start - broken->position > room;
}

/*
 * Unless it is flushed or cut to fit a base, a frame has one short chunk: its last. So if the links
 * broke at or after such a chunk, a later offset of whole chunks is another frame's.
 */
static bool follows_last_chunk(const salvager *state, const scan_item *item)
{
    const break_point *const broken = &state->next;
    const uint32_t torn_size = broken->torn.record.size;
    const uint64_t end = broken->offset + torn_size;
    const bool is_only_short_one =
        torn_size > 0 ? state->frame.short_chunks == 0
                      : state->frame.short_chunks == 1 && state->frame.latest_size < CHUNK_MAX_SIZE;
    return is_only_short_one && end % CHUNK_MAX_SIZE != 0 && item->kind == ITEM_CHUNK &&
           item->record.offset > end && item->record.offset % CHUNK_MAX_SIZE == 0;
}

/*
 * Whether the gap has room for the end of one frame and the start of another, beyond the `lost`
 * bytes of content that its offsets imply. Inserted bytes look the same.
 */
static bool may_hide_a_join(const salvager *state, const scan_item *item, uint64_t lost)
{
    const break_point *const broken = &state->next;
    if (lost == 0 || item->start <= broken->position) {
        return false; /* With nothing lost, the end mark's checksum will tell. */
    }
    if (lost == broken->torn.record.size) {
        return item->start > broken->torn.end + LEAST_JOIN_SIZE;
    }
    /* At worst the lost chunks were stored, and as short as those on either side. */
    const uint32_t before = state->frame.latest_size;
    const uint32_t after = item->record.size;
    const uint64_t shortest =
        min_u64(before > 0 ? before : CHUNK_MAX_SIZE, after > 0 ? after : CHUNK_MAX_SIZE);
    const uint64_t gap = item->start - broken->position;
    return gap > lost && (gap - lost) / CHUNK_HEADER_MAX_SIZE > lost / shortest + 1;
}

/* An end mark so close to the break is probably the damage itself, unless an index bears it out. */
static bool is_misread_end_mark(const break_point *broken, const scan_item *item)
{
    return broken->in_frame && item->kind == ITEM_END_MARK && !has_index(item) &&
           item->start <= broken->position + VARINT_MAX_SIZE;
}

/* Accounts for all that is lost between the break and an accepted run. */
static void rejoin(salvager *state, const scan_item *item)
{
    const break_point *const broken = &state->next;
    const frame_record *const record = &item->record;
    if (is_misread_end_mark(broken, item)) {
        state->frame.has_gap = false; /* Its checksum alone will tell whether anything is lost. */
        state->frame.was_rejoined = true;
        return;
    }
    const bool replaces_torn = broken->torn.end > 0 && record->offset == broken->offset &&
                               record->crc != broken->torn.record.crc;
    const bool seems_ended = broken->in_frame && follows_last_chunk(state, item);
    const bool is_same_frame = broken->in_frame && item->kind != ITEM_FRAME_HEADER &&
                               record->offset >= broken->offset && !replaces_torn &&
                               (!seems_ended || state->has_base || state->frame.is_long);
    if (!is_same_frame) {
        if (broken->in_frame || hides_more(broken, item, record->offset)) {
            huff_patchwork_lose(&state->out, broken->torn.record.size);
            huff_patchwork_cut(&state->out);
        }
        start_frame(state, item);
    }
    const uint64_t lost = record->offset - state->ledger.now.offset;
    if (is_same_frame && item->kind == ITEM_CHUNK &&
        (seems_ended || may_hide_a_join(state, item, lost))) {
        huff_patchwork_cut(&state->out);
    }
    huff_patchwork_leap(&state->out, lost, item->start);
    /* Among small frames, the end mark may well be a later one's. */
    if (is_same_frame && item->kind == ITEM_END_MARK && record->crc != broken->crc &&
        hides_more(broken, item, lost)) {
        huff_patchwork_cut(&state->out);
    }
    state->ledger.now.offset = record->offset;
    state->frame.has_gap |= lost > 0;
    state->frame.was_rejoined = true;
}

/* Whether the bytes from the break, or from `from` if that is later, up to `end` are all zeros. */
static bool is_padding(const salvager *state, uint64_t from, uint64_t end)
{
    from = from > state->next.position ? from : state->next.position;
    const field_cursor bytes = huff_scan_bytes(&state->scan, from);
    const size_t size = (size_t)min_u64(bytes.left, end - min_u64(from, end));
    return huff_count_zeros(bytes.next, size) == size;
}

/* Finds the first item of the next run to accept, or else accounts for the end of the input. */
static huff_status search(salvager *state, scan_item *item, bool *is_found)
{
    scanner *const scan = &state->scan;
    bool ends_cleanly = !state->next.in_frame;
    huff_status status = HUFF_OK;
    for (uint64_t from = state->search_start; status == HUFF_OK && !is_input_end(scan, from);) {
        scan_run run;
        uint64_t resume = from + SCAN_REACH;
        if (huff_scan_find(scan, from, resume, &run)) {
            ends_cleanly = false;
            status = huff_scan_slide(scan, run.first.start);
            if (status == HUFF_OK &&
                huff_judge_accepts(&state->judge, scan, &state->next, &run, &resume)) {
                *item = run.first;
                *is_found = true;
                rejoin(state, item);
                return HUFF_OK;
            }
        }
        ends_cleanly = ends_cleanly && is_padding(state, from, resume);
        from = resume;
        status = status == HUFF_OK ? huff_scan_slide(scan, from) : status;
    }
    if (status == HUFF_OK && !ends_cleanly && state->has_found_any) {
        status = huff_needs_conclude(&state->needs);
        if (status == HUFF_OK) {
            huff_patchwork_cut(&state->out);
        }
    }
    return status;
}

/* Takes one item, or finds that there is no more. */
static huff_status advance(salvager *state, record_place *place, bool *is_found)
{
    scan_item item;
    *is_found = false;
    *place = (record_place){state->next.position, state->out.size};
    huff_status status = huff_scan_slide(&state->scan, state->search_start);
    if (status != HUFF_OK) {
        return status;
    }
    *is_found = find_expected(state, &item);
    if (!*is_found && state->next.torn.end == 0 && skip_repeat(state)) {
        *is_found = true;
        return HUFF_OK;
    }
    status = *is_found ? HUFF_OK : search(state, &item, is_found);
    if (status == HUFF_OK && *is_found) {
        *place = (record_place){item.start, state->out.size};
        status = take(state, &item);
    }
    return status;
}

huff_status huff_salvage(salvager *state, const huff_source *source, const huff_sink *sink,
                         huff_loss_visitor *visit, void *context, record_place *place)
{
    huff_scan_start(&state->scan, source, state->table);
    forget_marks(state);
    huff_judge_start(&state->judge);
    state->out = (patchwork){.sink = sink, .visit = visit, .context = context};
    state->needs =
        (salvage_needs){state->table, &state->scan.scratch.expansion.edits, .has_verified = false};
    state->has_found_any = false;
    expect_at(state, 0, false);

    huff_status status = huff_scan_slide(&state->scan, 0);
    field_cursor start = huff_scan_bytes(&state->scan, 0);
    huff_frame_header_take(&start);
    for (bool goes_on = true; status == HUFF_OK && goes_on;) {
        status = advance(state, place, &goes_on);
        status = status == HUFF_OK ? state->scan.failure : status;
        status = status == HUFF_OK ? state->out.status : status;
    }
    if (status == HUFF_OK) {
        status = state->has_found_any ? huff_needs_conclude(&state->needs) : start.status;
    }
    if (status == HUFF_OK) {
        huff_patchwork_flush(&state->out);
        status = state->out.status;
    }
    return status;
}
