#include "salvage/judge.h"

/* The most bytes that a chunk's and a block's headers put into a stretch of stored content. */
enum { SEAM_SIZE = 64 };

void huff_judge_start(run_judge *judge)
{
    judge->searched = judge->barrier = 0;
    judge->oldest = judge->count = 0;
}

static scan_run *witness_at(run_judge *judge, size_t index)
{
    return &judge->witnesses[(judge->oldest + index) % JUDGE_MAX_WITNESSES];
}

static void gather_witnesses(run_judge *judge, scanner *scan, const scan_run *run)
{
    for (; judge->count > 0 && witness_at(judge, 0)->first.start < run->resume; judge->count--) {
        judge->oldest++;
    }
    const uint64_t limit = run->first.start + SCAN_REACH;
    judge->searched = judge->searched > run->resume ? judge->searched : run->resume;
    while (judge->barrier <= run->first.start && judge->searched < limit &&
           judge->count < JUDGE_MAX_WITNESSES) {
        scan_run *const found = witness_at(judge, judge->count);
        if (!huff_scan_find(scan, judge->searched, limit, found)) {
            judge->searched = limit;
            return;
        }
        judge->searched = found->resume;
        judge->barrier = found->is_long ? found->first.start : judge->barrier;
        judge->count += found->first.kind != ITEM_FRAME_HEADER;
    }
}

static bool is_near(uint64_t position, uint64_t from, uint64_t distance)
{
    return position > from && position - from <= distance;
}

/* Whether `next` interrupts a run: it splits a header, or the run goes on inside its payload. */
static bool interrupts(const scanner *scan, const scan_item *next, const scan_item *last)
{
    if (next->start < last->body || is_near(next->start, last->end, 1 + VARINT_MAX_SIZE)) {
        return next->record.offset != offset_after(last);
    }
    for (size_t shift = 1; next->start <= last->end && shift <= SEAM_SIZE; shift++) {
        scan_item moved;
        if (last->end + shift >= next->body && huff_scan_item(scan, last->end + shift, &moved) &&
            moved.kind != ITEM_FRAME_HEADER && moved.record.offset == offset_after(last)) {
            return true;
        }
    }
    return false;
}

/* Whether `next` follows a lost chunk that could hold the run, and cannot follow the run itself. */
static bool contradicts(const scanner *scan, const break_point *broken, const scan_item *next,
                        const scan_run *run)
{
    const uint64_t offset = next->record.offset;
    const bool run_fits_frame =
        run->first.kind != ITEM_FRAME_HEADER && run->first.record.offset >= broken->offset;
    const uint64_t lost_from = run_fits_frame ? broken->offset : 0;
    const bool has_room = offset > lost_from && offset - lost_from + CHUNK_HEADER_MAX_SIZE >=
                                                    next->start - run->first.start;
    /* Inserted bytes can make a chunk seem to hold more than its size. */
    const bool mends_break = broken->in_frame &&
                             offset == broken->offset + broken->torn.record.size &&
                             (next->kind == ITEM_CHUNK || next->record.crc == broken->crc);
    if (!has_room && !mends_break) {
        return false;
    }
    const bool next_fits_frame = broken->in_frame && offset >= broken->offset;
    return (next_fits_frame && !run_fits_frame) || run->has_end_mark ||
           offset_after(&run->last) > offset || interrupts(scan, next, &run->last);
}

/* A frame that follows a cut one ends with the input. One inside the cut chunk has no reason to. */
static bool lies_in_torn_chunk(const scanner *scan, const break_point *broken, const scan_run *run)
{
    return run->last.start < broken->torn.end &&
           !(run->last.is_closed && is_input_end(scan, run->last.end));
}

/*
 * A checksum does not cover the offset, so a lone chunk that touches a neighbour which it does not
 * fit may have a false one. Whole chunks may also be missing: then both sides touch.
 */
static bool has_doubtful_offset(run_judge *judge, const break_point *broken, const scan_run *run)
{
    if (run->first.kind != ITEM_CHUNK || run->last.start != run->first.start ||
        run->first.record.offset == broken->offset) {
        return false;
    }
    if (broken->in_frame && run->first.start == broken->position) {
        return judge->count == 0;
    }
    const scan_item *const next = &witness_at(judge, 0)->first;
    return judge->count > 0 && next->start == run->last.end &&
           next->record.offset > offset_after(&run->last);
}

bool huff_judge_accepts(run_judge *judge, scanner *scan, const break_point *broken,
                        const scan_run *run, uint64_t *resume)
{
    *resume = run->resume;
    if (run->is_long) {
        return true;
    }
    gather_witnesses(judge, scan, run);
    scan_run joined = *run;
    for (size_t i = 0; i < judge->count; i++) {
        const scan_run *const witness = witness_at(judge, i);
        if (contradicts(scan, broken, &witness->first, &joined)) {
            *resume = witness->first.start;
            return false;
        }
        /* A block's header cuts a stray in two, and the witness may contradict only the second. */
        if (!witness->is_long && is_near(witness->first.start, joined.last.end, SEAM_SIZE) &&
            witness->first.record.offset == offset_after(&joined.last)) {
            joined.last = witness->last;
            joined.has_end_mark |= witness->has_end_mark;
        }
    }
    return !has_doubtful_offset(judge, broken, run) && !lies_in_torn_chunk(scan, broken, run);
}
