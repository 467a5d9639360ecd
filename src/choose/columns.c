/* A column is one byte of every record. The scale is taken to be a float that starts the record. */
#include "choose/columns.h"

#include "code/entropy.h"
#include "common/sample.h"

enum {
    LEAST_LOOKS = 512, /* Enough to tell a column from its neighbours. */
    MOST_LOOKS = 2048,
    LOOKED_SIZE = 64 * 1024,
    CUT_LOOKS = 128,
    MAX_GROUPS = 2 * MAX_FIELDS,
    SCALE_COLUMN = 1,
    SIZE_BITS = 0x7F, /* Of the scale's top byte: all but its sign, */
    FRACTION_BITS = 3 /* and those that are nearest to its other byte. */
};

/* Adjacent columns, with the counts of their bytes in records of a small and of a large scale. */
typedef struct column_group {
    uint32_t halves[2][BYTE_VALUES];
    uint32_t width;
} column_group;

typedef struct column_survey {
    uint32_t looks;
    uint32_t small_looks; /* Those with a small scale come first. */
    uint32_t rows;
    uint32_t group_count;
    uint32_t starts[MOST_LOOKS];
    column_group groups[MAX_GROUPS + 1];
} column_survey;

_Static_assert(sizeof(column_survey) <= sizeof((estimator *)NULL)->totals, "it lives there");

static void spread_looks(uint32_t *starts, size_t looks, const record_split *split)
{
    const record_run *run = split->runs;
    const size_t stride = split->rows / looks;
    size_t run_start = run->gap;
    for (size_t look = 0, rows_before = 0; look < looks; look++) {
        const size_t row =
            look * split->rows / looks + sample_position(look, stride, 0) - look * stride;
        for (; row >= rows_before + run->rows; run++) {
            rows_before += run->rows;
            run_start += run->rows * split->layout.size + run[1].gap;
        }
        starts[look] = (uint32_t)(run_start + (row - rows_before) * split->layout.size);
    }
}

/* The cut that parts the scales most nearly in half. */
static uint8_t middle_cut(const uint8_t *scales, const uint32_t *starts, size_t looks)
{
    uint16_t counts[SIZE_BITS + 1] = {0};
    for (size_t look = 0; look < looks; look++) {
        counts[scales[starts[look]] & SIZE_BITS]++;
    }
    size_t cut = 1;
    for (size_t below = counts[0]; cut < SIZE_BITS && 2 * below + counts[cut] < looks;) {
        below += counts[cut++];
    }
    return (uint8_t)cut;
}

void huff_adjust_cuts(record_split *split, size_t lead, const uint8_t *src)
{
    uint32_t starts[CUT_LOOKS];
    spread_looks(starts, CUT_LOOKS, split);
    const uint8_t cut = middle_cut(src + lead, starts, CUT_LOOKS);
    for (record_field *each = split->layout.fields;
         each < split->layout.fields + split->layout.count; each++) {
        each->cuts.least[1] = each->key_mask == SIZE_BITS ? cut : each->cuts.least[1];
    }
}

static void choose_looks(column_survey *survey, const record_split *split, const uint8_t *src)
{
    const size_t wanted = LOOKED_SIZE / split->layout.size;
    survey->rows = (uint32_t)split->rows;
    survey->looks = (uint32_t)min_size(
        split->rows, wanted < LEAST_LOOKS ? LEAST_LOOKS : min_size(wanted, MOST_LOOKS));
    spread_looks(survey->starts, survey->looks, split);
    const uint8_t cut = middle_cut(src + SCALE_COLUMN, survey->starts, survey->looks);
    survey->small_looks = 0;
    for (size_t look = 0; look < survey->looks; look++) {
        const uint32_t start = survey->starts[look];
        if ((src[start + SCALE_COLUMN] & SIZE_BITS) < cut) {
            survey->starts[look] = survey->starts[survey->small_looks];
            survey->starts[survey->small_looks++] = start;
        }
    }
}

static void join(column_group *group, const column_group *other)
{
    for (size_t byte = 0; byte < BYTE_VALUES; byte++) {
        group->halves[0][byte] += other->halves[0][byte];
        group->halves[1][byte] += other->halves[1][byte];
    }
    group->width += other->width;
}

/* Whether two bytes match nearly as often when one is from each group, as when both are from one.
 */
static bool are_alike(const column_group *a, const column_group *b, uint64_t looks)
{
    uint64_t within_a = 0;
    uint64_t within_b = 0;
    uint64_t across = 0;
    for (size_t byte = 0; byte < BYTE_VALUES; byte++) {
        const uint64_t in_a = a->halves[0][byte] + a->halves[1][byte];
        const uint64_t in_b = b->halves[0][byte] + b->halves[1][byte];
        within_a += in_a * in_a - in_a;
        within_b += in_b * in_b - in_b;
        across += in_a * in_b;
    }
    const uint64_t chance = looks / 3; /* Two standard deviations, for two columns of noise. */
    const uint64_t within = within_a / a->width / a->width + within_b / b->width / b->width;
    return within - within / 32 <= 2 * across / a->width / b->width + chance;
}

static bool group_columns(column_survey *survey, size_t length, const uint8_t *src)
{
    survey->group_count = 0;
    for (size_t column = 0; column < length && survey->group_count <= MAX_GROUPS; column++) {
        column_group *const next = &survey->groups[survey->group_count];
        *next = (column_group){.width = 1};
        for (size_t half = 0, look = 0; half < 2; half++) {
            for (; look < (half == 0 ? survey->small_looks : survey->looks); look++) {
                next->halves[half][src[survey->starts[look] + column]]++;
            }
        }
        if (column > SCALE_COLUMN + 1 && are_alike(next - 1, next, survey->looks)) {
            join(next - 1, next);
        } else {
            survey->group_count++;
        }
    }
    return survey->group_count <= MAX_GROUPS;
}

static uint32_t bits_of(const column_survey *survey, const uint32_t counts[BYTE_VALUES])
{
    uint64_t looked = 0;
    for (size_t byte = 0; byte < BYTE_VALUES; byte++) {
        looked += counts[byte];
    }
    return huff_estimate_from_sample(counts, (uint32_t)(looked * survey->rows / survey->looks));
}

static uint32_t bits_as_one(const column_survey *survey, const column_group *groups, size_t count)
{
    uint32_t counts[BYTE_VALUES] = {0};
    for (const column_group *group = groups; group < groups + count; group++) {
        for (size_t byte = 0; byte < BYTE_VALUES; byte++) {
            counts[byte] += group->halves[0][byte] + group->halves[1][byte];
        }
    }
    return bits_of(survey, counts);
}

static int64_t cost_of_joining(const column_survey *survey, const column_group *pair)
{
    return (int64_t)bits_as_one(survey, pair, 2) - bits_as_one(survey, pair, 1) -
           bits_as_one(survey, pair + 1, 1);
}

/* Joins neighbours that do not repay a trie each, and more if there are too many. */
static void join_groups(column_survey *survey)
{
    for (;;) {
        column_group *const end = survey->groups + survey->group_count;
        column_group *cheapest = NULL;
        int64_t lowest = survey->group_count > MAX_FIELDS ? INT64_MAX : 1;
        for (column_group *pair = survey->groups + SCALE_COLUMN + 1; pair + 1 < end; pair++) {
            const int64_t cost = cost_of_joining(survey, pair);
            cheapest = cost < lowest ? pair : cheapest;
            lowest = cost < lowest ? cost : lowest;
        }
        if (cheapest == NULL) {
            return;
        }
        join(cheapest, cheapest + 1);
        memmove(cheapest + 1, cheapest + 2, (size_t)(end - cheapest - 2) * sizeof *end);
        survey->group_count--;
    }
}

/* A scale that was worked out from a coarser float takes only some values, which these bits tell.
 */
static uint32_t bits_by_fraction(const column_survey *survey, const uint8_t *src)
{
    uint32_t counts[FRACTION_BITS + 1][BYTE_VALUES] = {{0}};
    for (size_t look = 0; look < survey->looks; look++) {
        const uint8_t *const record = src + survey->starts[look];
        counts[record[SCALE_COLUMN] & FRACTION_BITS][record[0]]++;
    }
    uint32_t bits = 0;
    for (size_t which = 0; which <= FRACTION_BITS; which++) {
        bits += bits_of(survey, counts[which]);
    }
    return bits;
}

/* Returns the field's bits. Classes take time, so they must save more than a little. */
static uint32_t make_field(record_field *field, const column_survey *survey, size_t number,
                           const uint8_t *src)
{
    const column_group *const group = &survey->groups[number];
    *field = (record_field){(uint16_t)group->width, 0, ONE_CLASS};
    uint32_t bits = bits_as_one(survey, group, 1);
    const uint32_t price = survey->rows / 16;
    const uint32_t by_size = bits_of(survey, group->halves[0]) + bits_of(survey, group->halves[1]);
    if (number != SCALE_COLUMN && by_size + price < bits) {
        *field = (record_field){field->width, SIZE_BITS, {2, {0, 1}}};
        bits = by_size;
    }
    const uint32_t by_fraction = number == 0 ? bits_by_fraction(survey, src) : bits;
    if (by_fraction + price < bits) {
        *field = (record_field){field->width, FRACTION_BITS, {4, {0, 1, 2, 3}}};
        bits = by_fraction;
    }
    return bits;
}

bool huff_choose_fields(fields_choice *choice, estimator *estimates, const record_split *split,
                        const uint8_t *src)
{
    column_survey *const survey = (column_survey *)estimates->totals;
    choose_looks(survey, split, src);
    if (!group_columns(survey, split->layout.size, src)) {
        return false;
    }
    join_groups(survey);
    const uint64_t plain = bits_as_one(survey, survey->groups, survey->group_count);

    /* If the scale is one byte, the column before it ends the last record. */
    column_group *const last = &survey->groups[survey->group_count - 1];
    const size_t skipped = last->width > 1 && are_alike(last, survey->groups, survey->looks);
    if (skipped > 0) {
        join(last, survey->groups);
    }
    choice->lead = (uint16_t)(SCALE_COLUMN - skipped);
    choice->layout = (record_layout){
        split->layout.size, (uint8_t)(survey->group_count - skipped), (uint8_t)choice->lead, {{0}}};
    uint64_t bits = 0;
    for (size_t field = 0; field < choice->layout.count; field++) {
        bits += make_field(&choice->layout.fields[field], survey, field + skipped, src);
    }
    choice->cost = (uint32_t)(256 * bits / split->rows);
    choice->saving = (uint32_t)(256 * (plain - min_u64(bits, plain)) / split->rows);
    return choice->saving > 0;
}
