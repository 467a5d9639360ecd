/*
 * A greedy walk. It follows the window for as long as most bytes agree, since a changed byte is
 * cheaper as a difference than as an edit. Where it loses the way, it looks the next bytes up among
 * anchors: places in the window, 16 bytes apart.
 */
#include "match/align.h"

enum { ANCHOR_SIZE = 16, LEAST_MATCH = 32, THOROUGH = 512 };

typedef struct aligner {
    const anchor_table *anchors;
    const uint8_t *window;
    size_t window_size;
    const uint8_t *src;
    size_t size;
} aligner;

/* A place in the chunk, and the one in the window that goes with it. */
typedef struct place_pair {
    size_t in_chunk;
    size_t in_window;
} place_pair;

static size_t anchor_hash(const uint8_t *bytes)
{
    const uint64_t mixed = load_le(bytes, 8) * 0x9E3779B97F4A7C15U + load_le(bytes + 8, 8);
    return (size_t)(mixed * 0xD6E8FEB86659FD93U >> (64 - ANCHOR_BITS));
}

static size_t room_at(const aligner *work, place_pair at)
{
    return at.in_chunk > work->size || at.in_window > work->window_size
               ? 0
               : min_size(work->size - at.in_chunk, work->window_size - at.in_window);
}

static size_t equal_run(const aligner *work, place_pair at, size_t most)
{
    most = min_size(most, room_at(work, at));
    size_t run = 0;
    for (; run + 8 <= most; run += 8) {
        const uint64_t differing = load_le(work->src + at.in_chunk + run, 8) ^
                                   load_le(work->window + at.in_window + run, 8);
        if (differing != 0) {
            return run + (size_t)__builtin_ctzll(differing) / 8;
        }
    }
    while (run < most && work->src[at.in_chunk + run] == work->window[at.in_window + run]) {
        run++;
    }
    return run;
}

/* How many bytes to keep: up to the last equal one before a stretch that mostly differs. */
static size_t follow(const aligner *work, place_pair at)
{
    enum { EQUAL_GAIN = 1, CHANGE_LOSS = 2, PATIENCE = 24 };
    const size_t room = room_at(work, at);
    size_t kept = equal_run(work, at, room);
    int debt = 0;
    for (size_t next = kept; next < room && debt < PATIENCE;) {
        const size_t run =
            equal_run(work, (place_pair){at.in_chunk + next + 1, at.in_window + next + 1}, room);
        next += 1 + run;
        debt += CHANGE_LOSS - EQUAL_GAIN * (int)min_size(run, 2 * PATIENCE);
        if (debt < 0 && run >= 4) {
            kept = next;
            debt = 0;
        }
    }
    return kept;
}

/* The first match from `from` on, or the chunk's end. The longer it looks, the more it skips. */
static place_pair find_match(const aligner *work, size_t from)
{
    for (size_t place = from; place + LEAST_MATCH <= work->size; place++) {
        if ((place - from) % ANCHOR_SIZE == 0 && place - from >= THOROUGH) {
            place =
                min_size(place + (place - from) / THOROUGH * ANCHOR_SIZE, work->size - LEAST_MATCH);
        }
        place_pair at = {place, work->anchors->places[anchor_hash(work->src + place)]};
        const size_t run = equal_run(work, at, LEAST_MATCH);
        while (run >= ANCHOR_SIZE && at.in_chunk > from && at.in_window > 0 &&
               work->src[at.in_chunk - 1] == work->window[at.in_window - 1]) {
            at.in_chunk--;
            at.in_window--;
        }
        if (run + (place - at.in_chunk) >= LEAST_MATCH) {
            return at;
        }
    }
    return (place_pair){work->size, 0};
}

/* Edits that are all alike cost next to nothing, so a byte that is equal by chance is let go. */
static bool repeats(const aligner *work, const window_edit *last, place_pair at, size_t kept,
                    place_pair *next)
{
    enum { CHANCE = 8 };
    *next = (place_pair){at.in_chunk + last->kept + last->inserted,
                         at.in_window + last->kept + (size_t)(ptrdiff_t)last->skipped};
    return last->kept > 0 && last->kept <= kept && kept - last->kept <= CHANCE &&
           equal_run(work, *next, LEAST_MATCH) == LEAST_MATCH;
}

/* Moves the window's start to the first byte that is used. The first edit only leads there. */
static void trim(edit_list *list, alignment *used, size_t first_place)
{
    list->edits[0].skipped = (int32_t)(first_place - used->start);
    if (list->edits[0].inserted == 0 && list->edits[0].skipped == 0) {
        memmove(list->edits, list->edits + 1, --list->count * sizeof *list->edits);
    }
}

bool huff_align(edit_list *list, alignment *used, anchor_table *anchors, const uint8_t *window,
                size_t window_size, const uint8_t *src, size_t size)
{
    memset(anchors, 0, sizeof *anchors);
    for (size_t place = 0; place + ANCHOR_SIZE <= window_size; place += ANCHOR_SIZE) {
        anchors->places[anchor_hash(window + place)] = (uint32_t)place;
    }
    const aligner work = {anchors, window, window_size, src, size};
    const place_pair first = find_match(&work, 0);
    *used = (alignment){first.in_window, first.in_window};
    list->count = list->literal_size = 0;
    huff_edits_add(list, 0, first.in_chunk, 0);
    for (place_pair at = first, next; at.in_chunk < size; at = next) {
        size_t kept = follow(&work, at);
        const window_edit *const last = &list->edits[list->count - 1];
        if (repeats(&work, last, at, kept, &next)) {
            kept = last->kept;
        } else {
            next = find_match(&work, at.in_chunk + kept);
        }
        if (next.in_chunk == size || list->count == MAX_EDITS - 1) {
            next = (place_pair){size, at.in_window + kept};
        }
        used->start = min_size(used->start, at.in_window);
        used->end = (size_t)max_u64(used->end, at.in_window + kept);
        huff_edits_add(list, kept, next.in_chunk - at.in_chunk - kept,
                       (ptrdiff_t)(next.in_window - at.in_window - kept));
    }
    trim(list, used, first.in_window);
    return list->literal_size < size - size / 4;
}
