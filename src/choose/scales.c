#include "choose/scales.h"

enum {
    GROUP = 8,       /* The steps from record to record that are judged together. */
    WORST_STEP = 31, /* Any larger step counts as this, so that one outlier spoils no group. */
    CALM_GROUP = 96, /* Noise stays within this sum about once in a thousand times. */
    SURE_GROUPS = 3, /* So this many calm groups in a row are no accident. */
    SURE_ROWS = SURE_GROUPS * GROUP + 1,
    FAIRLY_CALM = 20, /* As a mean step. That of noise is 27. */
    LANES = 16,
    LONGEST_ODD = 64, /* Longer records are aligned. */
    HOP_SIZE = 1024,  /* Within a run, this much is taken on trust between groups. */
    NOWHERE = LONGEST_SCALED
};

/* Twice the distance to the same byte of the next record. The top bit, a sign, is left out. */
static ALWAYS_INLINE uint8_t step_from(const uint8_t *byte, size_t length)
{
    const uint8_t up = (uint8_t)(2 * (byte[length] - byte[0]));
    const uint8_t down = (uint8_t)-up;
    const uint8_t step = up < down ? up : down;
    return step < WORST_STEP ? step : WORST_STEP;
}

static ALWAYS_INLINE bool is_calm(const uint8_t *byte, size_t length)
{
    uint8_t sum = 0;
#pragma GCC unroll 8
    for (size_t row = 0; row < GROUP; row++) {
        sum += step_from(byte + row * length, length);
    }
    return sum <= CALM_GROUP;
}

static size_t room_to_judge(size_t length)
{
    return SURE_ROWS * length + LANES;
}

/* Where the scale's top byte is, among the first `length`. A few may be calm: then it is the first
 * of those. */
static size_t find_scale(const uint8_t *src, size_t length)
{
    uint8_t marks[LONGEST_SCALED];
    const size_t judged = round_up(length, LANES);
    for (size_t i = 0; i < judged; i++) {
        marks[i] = is_calm(src + i, length);
    }
    uint16_t calm[LONGEST_SCALED / 8 + 1];
    size_t count = 0;
    for (const uint8_t *mark = memchr(marks, 1, length); mark != NULL;
         mark = memchr(mark + 1, 1, (size_t)(marks + length - mark - 1))) {
        const uint8_t *const byte = src + (mark - marks);
        if (is_calm(byte + GROUP * length, length) && is_calm(byte + 2 * GROUP * length, length)) {
            if (count > length / 8 || (length % 4 == 0 && is_calm(byte, 4))) {
                return NOWHERE; /* These are plain numbers, or nothing changes at all. */
            }
            calm[count++] = (uint16_t)(mark - marks);
        }
    }
    size_t first = NOWHERE;
    for (size_t i = 0, widest = 0; i < count; i++) {
        const size_t gap =
            i == 0 ? calm[0] + length - calm[count - 1] : (size_t)calm[i] - calm[i - 1];
        first = gap > widest ? calm[i] : first;
        widest = gap > widest ? gap : widest;
    }
    /* A record may have two scales, of which the first is the less calm. */
    const size_t earlier = (first + length - 2) % length;
    size_t sum = 0;
    for (size_t row = 0; row + 1 < SURE_ROWS && count > 0; row++) {
        sum += step_from(src + earlier + row * length, length);
    }
    return count > 0 && sum < FAIRLY_CALM * (SURE_ROWS - 1) ? earlier : first;
}

size_t huff_find_record_length(const uint8_t *src, size_t size, size_t longest)
{
    /* The filters deal with shorter ones. */
    for (size_t length = MAX_PLANES + 1; length <= longest && room_to_judge(length) <= size;
         length += length < LONGEST_ODD ? 1 : 2) {
        if (find_scale(src, length) != NOWHERE) {
            return length;
        }
    }
    return 0;
}

/* From one scale of a run to its last, which must come before `end`. */
static const uint8_t *last_scale(const uint8_t *scale, const uint8_t *end, size_t length)
{
    const uint8_t *const first = scale;
    const size_t group = GROUP * length;
    for (size_t hop = HOP_SIZE / length * length;; scale += group) {
        const size_t left = (size_t)(end - scale);
        if (left > hop + group && is_calm(scale + hop, length)) {
            scale += hop;
        } else if (left <= group || !is_calm(scale, length)) {
            break;
        }
    }
    while (scale > first && step_from(scale - length, length) == WORST_STEP) {
        scale -= length;
    }
    while ((size_t)(end - scale) > length && step_from(scale, length) < WORST_STEP) {
        scale += length;
    }
    return scale;
}

/* Runs that are in step and not far apart are one, with a few odd scales in it. */
static bool add_run(record_split *split, size_t gap, size_t rows)
{
    const size_t length = split->layout.size;
    const bool is_full = split->run_count == MAX_RUNS;
    if (split->run_count > 0 && gap % length == 0 && (gap <= SURE_ROWS * length || is_full)) {
        rows += gap / length;
        split->runs[split->run_count - 1].rows += (uint32_t)rows;
    } else if (!is_full) {
        split->runs[split->run_count++] = (record_run){(uint32_t)gap, (uint32_t)rows};
    } else {
        return false;
    }
    split->rows += rows;
    return true;
}

void huff_find_runs(record_split *split, size_t lead, const uint8_t *src, size_t size)
{
    const size_t length = split->layout.size;
    split->run_count = split->rows = 0;
    size_t done = 0; /* Where the last run ends. */
    for (size_t at = lead; at + room_to_judge(length) <= size;) {
        const size_t phase = find_scale(src + at, length);
        if (phase == NOWHERE) {
            at += SURE_ROWS * length;
            continue;
        }
        size_t first = at + phase;
        const uint8_t *const last = last_scale(src + first, src + size + 1 + lead - length, length);
        while (first >= done + lead + length &&
               step_from(src + first - length, length) < WORST_STEP) {
            first -= length;
        }
        const size_t rows = ((size_t)(last - src) - first) / length + 1;
        if (!add_run(split, first - lead - done, rows)) {
            return;
        }
        done = first - lead + rows * length;
        at = done + lead;
    }
}
