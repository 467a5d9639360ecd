/*
 * The sample is sorted. The smallest gaps in it are a few units each, so Euclid's algorithm finds
 * the unit before rounding errors can grow, and ever larger gaps then make it more precise. All of
 * it is done in integers, so that machines agree. pcodec gave the idea of tracking the errors.
 */
#include "choose/units.h"

#include "kernels/binary64.h"

enum {
    LEAST_GAPS = 12,  /* With fewer values than this, a palette does better. */
    GAPS_A_GUESS = 4, /* They have no common factor but the unit in 92% of cases. */
    GUESSES = 3,
    ANCHORS = 4,     /* How many points at each end are tried as the exact ones. */
    POINT_BITS = 61, /* Of the largest float, as a point. */
    MOST_SCALE = 400 /* Keeps units and offsets well within the format's range. */
};

typedef struct sorted_list {
    size_t count;
    int64_t at[MOST_UNIT_LOOKS];
} sorted_list;

static void insert(sorted_list *list, int64_t value)
{
    size_t place = list->count++;
    for (; place > 0 && list->at[place - 1] > value; place--) {
        list->at[place] = list->at[place - 1];
    }
    list->at[place] = value;
}

/* The elements on one line: each is its point times 2^scale. */
typedef struct point_set {
    sorted_list points;
    int32_t scale;
    uint64_t error; /* How far rounding may have changed a gap. */
} point_set;

static uint64_t magnitude_of(int64_t value)
{
    return value < 0 ? 0 - (uint64_t)value : (uint64_t)value;
}

static uint64_t element_at(const uint8_t *elements, size_t i, size_t width)
{
    return width == 4 ? load_le(elements + 4 * i, 4) : load_le(elements + 8 * i, 8);
}

static int64_t signed_at(const uint8_t *elements, size_t i, size_t width)
{
    return width == 4 ? (int32_t)element_at(elements, i, 4) : (int64_t)element_at(elements, i, 8);
}

/* The outermost sixteenths are left out, since strays are often far from the rest. */
static void trim(sorted_list *list)
{
    const size_t left_out = list->count / 16;
    list->count -= 2 * left_out;
    memmove(list->at, list->at + left_out, list->count * sizeof *list->at);
}

static bool place_integers(point_set *set, const unit_sample *sample)
{
    for (size_t i = 0; i < sample->count; i++) {
        insert(&set->points, signed_at(sample->elements, i, sample->width));
    }
    trim(&set->points);
    return set->points.count > LEAST_GAPS &&
           (uint64_t)set->points.at[set->points.count - 1] - (uint64_t)set->points.at[0] <=
               INT64_MAX / 2;
}

static bool place_floats(point_set *set, const unit_sample *sample)
{
    const int32_t fraction_bits = sample->width == 4 ? 23 : 52;
    const uint64_t sign = (uint64_t)1 << (8 * sample->width - 1);
    sorted_list *const list = &set->points;
    for (size_t i = 0; i < sample->count; i++) {
        const uint64_t bits = element_at(sample->elements, i, sample->width);
        if (is_finite_float(bits, sample->width)) {
            insert(list, bits < sign ? (int64_t)bits : -(int64_t)(bits - sign));
        }
    }
    if (list->count <= LEAST_GAPS) {
        return false;
    }
    trim(list);
    const int32_t top =
        (int32_t)((-list->at[0] > list->at[list->count - 1] ? -list->at[0]
                                                            : list->at[list->count - 1]) >>
                  fraction_bits);
    const uint64_t hidden = (uint64_t)1 << fraction_bits;
    for (int64_t *point = list->at; point < list->at + list->count; point++) {
        const uint64_t bits = magnitude_of(*point);
        const int32_t drop = top - (int32_t)(bits >> fraction_bits);
        const uint64_t raised = (bits % hidden + hidden) << (POINT_BITS - 1 - fraction_bits);
        const int64_t size = bits < hidden || drop >= POINT_BITS ? 0 : (int64_t)(raised >> drop);
        *point = *point < 0 ? -size : size;
    }
    set->scale = top - (sample->width == 4 ? 127 : 1023) - (POINT_BITS - 1);
    set->error = (uint64_t)3 << (POINT_BITS - 2 - fraction_bits); /* 1.5 in the last place. */
    return set->scale > -MOST_SCALE && set->scale < MOST_SCALE;
}

/* A length that is known to within `error`. */
typedef struct length {
    uint64_t size;
    uint64_t error;
} length;

/* How many units come nearest to `whole`, and how far they are from it. */
static uint64_t divide(length whole, length unit, length *left)
{
    const uint64_t times = (whole.size + unit.size / 2) / unit.size;
    *left = (length){magnitude_of((int64_t)(whole.size - times * unit.size)),
                     whole.error + times * unit.error};
    return times;
}

/* Whether the errors are too small for a length to seem a multiple by chance. */
static bool is_sharp(length left, length unit)
{
    return left.error < unit.size / 4 + (left.error == 0);
}

/* Returns how many units `whole` is, or 0 if it is no multiple. The unit may become more precise.
 */
static uint64_t measure(length *unit, length whole)
{
    length left;
    const uint64_t times = divide(whole, *unit, &left);
    if (times == 0 || left.size > left.error || !is_sharp(left, *unit)) {
        return 0;
    }
    if (whole.error / times + 1 < unit->error) {
        *unit = (length){whole.size / times, whole.error / times + 1};
    }
    return times;
}

/* Its size is 0 if the errors swamp it. */
static length common_unit(length unit, length whole)
{
    while (unit.size > 0 && measure(&unit, whole) == 0) {
        length left;
        divide(whole, unit, &left);
        whole = unit;
        unit = is_sharp(left, unit) ? left : (length){0, 0};
    }
    return unit;
}

/* Nearly all gaps must be multiples. Unless about half are odd, most have a larger unit. */
static bool fits_gaps(length *unit, const sorted_list *gaps, uint64_t error)
{
    size_t misfits = 0;
    size_t odd = 0;
    for (size_t i = 0; i < gaps->count && misfits <= gaps->count / 5; i++) {
        const uint64_t times = measure(unit, (length){(uint64_t)gaps->at[i], error});
        misfits += times == 0;
        odd += times % 2;
    }
    return misfits <= gaps->count / 5 && odd >= gaps->count * 5 / 16;
}

static length find_unit(const point_set *set)
{
    sorted_list gaps;
    gaps.count = 0;
    for (size_t i = 1; i < set->points.count; i++) {
        const int64_t gap = set->points.at[i] - set->points.at[i - 1];
        if ((uint64_t)gap > set->error) {
            insert(&gaps, gap);
        }
    }
    length best = {0, 0};
    for (size_t guess = 0; guess < GUESSES && gaps.count >= LEAST_GAPS; guess++) {
        const int64_t *const few = gaps.at + guess * GAPS_A_GUESS;
        length unit = {(uint64_t)few[0], set->error};
        for (size_t i = 1; i < GAPS_A_GUESS; i++) {
            unit = common_unit(unit, (length){(uint64_t)few[i], set->error});
        }
        if (unit.size > best.size + best.size / 2 + 1 && fits_gaps(&unit, &gaps, set->error)) {
            best = unit;
        }
    }
    return best;
}

/* The distinct points that are no strays, and how many units each is above the first. */
typedef struct unit_grid {
    size_t count;
    int64_t points[MOST_UNIT_LOOKS];
    int64_t steps[MOST_UNIT_LOOKS];
} unit_grid;

static void lay_grid(unit_grid *grid, const point_set *set, length unit)
{
    grid->count = 0;
    for (size_t i = 1; i < set->points.count; i++) {
        if (grid->count <= 1) {
            grid->points[0] = set->points.at[i - 1];
            grid->steps[0] = 0;
            grid->count = 1;
        }
        const size_t last = grid->count - 1;
        const uint64_t times = measure(
            &unit, (length){(uint64_t)(set->points.at[i] - grid->points[last]), set->error});
        if (times > 0) {
            grid->points[grid->count] = set->points.at[i];
            grid->steps[grid->count++] = grid->steps[last] + (int64_t)times;
        }
    }
}

/* The rule with the smallest corrections so far, and roughly the bits that those take. */
typedef struct rule_search {
    const kernel_table *kernels;
    const unit_sample *sample;
    multiple_rule best;
    size_t bits;
} rule_search;

static void try_rule(rule_search *search, multiple_operation operation, uint64_t unit,
                     uint64_t offset)
{
    const unit_sample *const sample = search->sample;
    multiple_rule rule = {(uint8_t)sample->width, (uint8_t)operation, unit, offset, 0, unit};
    if (search->bits == 0 || !huff_multiples_in_range(&rule)) {
        return;
    }
    if (operation == MULTIPLE_TIMES) {
        rule.inverse = huff_binary64_divide(BINARY64_ONE, unit);
    }
    uint8_t quotients[sizeof sample->elements];
    uint8_t corrections[sizeof sample->elements];
    search->kernels->steps->to_multiples(quotients, corrections, sample->elements, sample->count,
                                         &rule);
    size_t bits = 0;
    for (size_t i = 0; i < sample->count; i++) {
        const uint64_t correction = element_at(corrections, i, sample->width);
        bits += correction == 0 ? 0 : 3 + floor_log2(correction);
    }
    if (bits < search->bits) {
        search->bits = bits;
        search->best = rule;
    }
}

static uint64_t real_of(int64_t point, int32_t scale)
{
    return huff_binary64_multiply(huff_binary64_from_integer(point), (uint64_t)(1023 + scale)
                                                                         << 52);
}

/* Decimals were made by dividing by a whole number, or by multiplying by its inverse. */
static void try_fractions(rule_search *search, uint64_t unit)
{
    int64_t whole = 0;
    if (binary64_round(huff_binary64_divide(BINARY64_ONE, unit), &whole) && whole > 0) {
        const uint64_t divisor = huff_binary64_from_integer(whole);
        try_rule(search, MULTIPLE_TIMES, huff_binary64_divide(BINARY64_ONE, divisor), 0);
        try_rule(search, MULTIPLE_OVER, divisor, 0);
    }
}

/* Tries the rules that go through two points of the grid, and those through one of them and 0. */
static void try_anchors(rule_search *search, const unit_grid *grid, int32_t scale, size_t low,
                        size_t high)
{
    const uint64_t unit =
        huff_binary64_divide(real_of(grid->points[high] - grid->points[low], scale),
                             huff_binary64_from_integer(grid->steps[high] - grid->steps[low]));
    const uint64_t far = real_of(
        -grid->points[low] > grid->points[high] ? -grid->points[low] : grid->points[high], scale);
    int64_t times = 0;
    if (binary64_round(huff_binary64_divide(far, unit), &times) && times > 0) {
        const uint64_t from_zero = huff_binary64_divide(far, huff_binary64_from_integer(times));
        try_rule(search, MULTIPLE_TIMES, from_zero, 0);
        try_fractions(search, from_zero);
        if (search->sample->width == 4) {
            try_rule(search, MULTIPLE_TIMES,
                     huff_binary64_from_binary32(huff_binary64_to_binary32(from_zero)), 0);
        }
    }
    try_fractions(search, unit);
    try_rule(search, MULTIPLE_TIMES, unit, real_of(grid->points[low], scale));
}

/* Puts the origin a little below the quotients, so that none is negative and few need more bytes.
 */
static void set_origin(multiple_rule *rule, const kernel_table *kernels, const unit_sample *sample)
{
    uint8_t quotients[sizeof sample->elements];
    uint8_t corrections[sizeof sample->elements];
    kernels->steps->to_multiples(quotients, corrections, sample->elements, sample->count, rule);
    sorted_list list = {0};
    for (size_t i = 0; i < sample->count; i++) {
        insert(&list, signed_at(quotients, i, sample->width));
    }
    trim(&list);
    const uint64_t least = (uint64_t)list.at[0];
    const uint64_t span = (uint64_t)list.at[list.count - 1] - least;
    const uint64_t room = (uint64_t)1 << (floor_log2(span + span / 2 + 1) / 8 + 1) * 8;
    rule->origin = least - min_u64(span, (room - span) / 2);
}

bool huff_find_multiples(multiple_rule *rule, const kernel_table *kernels,
                         const unit_sample *sample, bool are_floats)
{
    point_set set;
    set.points.count = 0;
    set.scale = 0;
    set.error = 0;
    if (!(are_floats ? place_floats : place_integers)(&set, sample)) {
        return false;
    }
    /* A power of two only shifts an integer, which gains next to nothing. */
    const length unit = find_unit(&set);
    if (unit.size == 0 || (!are_floats && (unit.size & (unit.size - 1)) == 0)) {
        return false;
    }
    unit_grid grid;
    lay_grid(&grid, &set, unit);
    if (grid.count < 2 * ANCHORS) {
        return false;
    }
    rule_search search = {kernels, sample, {0}, SIZE_MAX};
    for (size_t i = 0; are_floats && i < ANCHORS && search.bits > 0; i++) {
        try_anchors(&search, &grid, set.scale, i, grid.count - 1 - i);
    }
    *rule =
        are_floats
            ? search.best
            : (multiple_rule){(uint8_t)sample->width,
                              MULTIPLE_WHOLE,
                              unit.size,
                              (uint64_t)grid.points[0],
                              0,
                              huff_binary64_divide(BINARY64_ONE, real_of((int64_t)unit.size, 0))};
    if (rule->width > 0) {
        set_origin(rule, kernels, sample);
    }
    return rule->width > 0;
}
