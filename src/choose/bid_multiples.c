/* Numbers that are whole multiples of a unit: decimals, scaled counts and coarse times. */
#include "choose/auction.h"
#include "choose/units.h"
#include "common/sample.h"

enum {
    USUAL_LOOKS = 64,
    LOOKS_IN_A_ROW = 4,   /* Neighbours give small gaps even where the numbers only rise. */
    ELEMENTS_A_LOOK = 32, /* So that looking costs a short array little. */
    LEAST_LOOKS = 16,
    MAX_LAYOUTS = 8
};

static void take_looks(unit_sample *looks, const array_sample *sample, element_layout layout,
                       size_t most)
{
    const size_t width = layout.width;
    const size_t count = (sample->size - layout.offset) / width;
    const size_t rows = min_size(most, count / ELEMENTS_A_LOOK) / LOOKS_IN_A_ROW;
    looks->width = width;
    looks->count = rows * LOOKS_IN_A_ROW;
    for (size_t i = 0; i < looks->count; i++) {
        const size_t at =
            sample_position(i / LOOKS_IN_A_ROW, count / rows, LOOKS_IN_A_ROW) + i % LOOKS_IN_A_ROW;
        const uint8_t *const element = sample->src + layout.offset + at * width;
        const uint64_t value = width == 4 ? load_le(element, 4) : load_le(element, 8);
        store_le(looks->elements + i * width,
                 layout.big_endian ? __builtin_bswap64(value) >> (64 - 8 * width) : value,
                 sizeof value);
    }
}

void huff_take_multiples_of(const plan_request *request, bid step, const uint8_t *src, size_t size)
{
    plan_space *const space = request->space;
    if (space->multiplied != step.steps) {
        const multiples_choice *const choice = &request->next->multiples[masks_in(step)];
        space->multiples.layout = choice->layout;
        space->multiples.rule = choice->rule;
        huff_multiples_make(&space->multiples, space->estimates.kernels, src, size);
        space->multiplied = step.steps;
        space->counts.recasts++;
    }
}

static void offer_multiples(auction *sale, multiples_choice choice)
{
    const plan_request *const request = sale->request;
    const element_multiples *const made = &request->space->multiples;
    const uint32_t width = choice.layout.width;
    const size_t count = shape_of(choice.layout.offset, width, sale->sample.size).rows;
    bid step = sale->before;
    step.steps |= STEP_MULTIPLES;
    request->next->multiples[masks_in(step)] = choice;
    huff_take_multiples_of(request, step, sale->sample.src, sale->sample.size);
    step.bits = 8 * MULTIPLES_FIELDS_SIZE;
    if (made->corrections.count > 0) {
        step.bits +=
            huff_bits_in_planes(request, made->corrections.bits, bytes_for_bits(count), 1) +
            huff_bits_in_planes(request, made->corrections.rest, made->corrections.count * width,
                                width);
    }
    array_layout quotients = sale->layout;
    quotients.width = width;
    quotients.kind = HUFF_ELEMENT_INTEGER;
    quotients.big_endian = false;
    huff_offer_inner(sale, step, made->quotients, count * width, quotients,
                     BID_LAYOUT | BID_STRIDES | BID_ROWS);
}

static bool try_layout(auction *sale, element_layout layout, bool are_floats, size_t most_looks)
{
    unit_sample looks;
    take_looks(&looks, &sale->sample, layout, most_looks);
    multiples_choice choice = {.layout = layout};
    if (looks.count < LEAST_LOOKS ||
        !huff_find_multiples(&choice.rule, sale->sample.estimates->kernels, &looks, are_floats)) {
        return false;
    }
    offer_multiples(sale, choice);
    return true;
}

static size_t add_layout(element_layout *layouts, size_t count, element_layout layout)
{
    bool is_new = layout.width == 4 || layout.width == 8;
    for (size_t i = 0; i < count; i++) {
        is_new &= memcmp(&layouts[i], &layout, sizeof layout) != 0;
    }
    layouts[count] = layout;
    return count + is_new;
}

/* Bit p is set if the bytes of phase p are nearly all 0, or the top ones of floats of a usual size.
 */
static uint32_t phases_of_exponents(const array_sample *sample)
{
    enum { LEAST_TOP = 0x30, TOPS = 0x20 };
    size_t usual[MAX_PLANES] = {0};
    size_t zero[MAX_PLANES] = {0};
    for (size_t piece = 0; piece < sample->pieces; piece++) {
        const uint8_t *const bytes = sample->src + sample->starts[piece];
        for (size_t phase = 0; phase < MAX_PLANES; phase++) {
            usual[phase] += (uint8_t)((bytes[phase] & 0x7F) - LEAST_TOP) < TOPS;
            zero[phase] += bytes[phase] == 0;
        }
    }
    uint32_t phases = 0;
    for (size_t phase = 0; phase < MAX_PLANES; phase++) {
        const bool fits =
            usual[phase] > zero[phase] && usual[phase] + zero[phase] >= sample->pieces * 7 / 8;
        phases |= (uint32_t)fits << phase;
    }
    return phases;
}

/*
 * The top bytes of such numbers may never change, and the low ones follow patterns, so the best
 * filter often has the wrong elements. Returns how many guesses there are.
 */
static size_t guess_layouts(element_layout layouts[MAX_LAYOUTS], auction *sale)
{
    size_t count = add_layout(layouts, 0, sale->told);
    if (sale->sample.size < sale->request->level->least_searched) {
        return count;
    }
    const element_transform how = sale->numbers.filter.how;
    const element_guess *const guess = huff_elements_of(&sale->elements, &sale->sample);
    const uint32_t tops = phases_of_exponents(&sale->sample);
    for (size_t big_endian = 0; big_endian < 2; big_endian++) {
        if (how.rotate > 0 && big_endian != how.big_endian) {
            continue;
        }
        for (size_t top = 0; top < MAX_PLANES && __builtin_popcount(tops) <= 2; top++) {
            const size_t width = (tops >> (top ^ 4) & 1) != 0 ? 4 : 8;
            count = (tops >> top & 1) != 0
                        ? add_layout(layouts, count, element_topped(width, big_endian, top))
                        : count;
        }
        count =
            add_layout(layouts, count,
                       element_topped(guess->period, big_endian, guess->integer_top[big_endian]));
    }
    return add_layout(layouts, count, element_of(&sale->numbers.filter));
}

void huff_bid_multiples(auction *sale)
{
    if (sale->is_settled) {
        const multiples_choice *const last =
            &sale->request->last->multiples[masks_in(sale->before)];
        if (last->layout.width > 0) {
            const bool are_floats = last->rule.operation != MULTIPLE_WHOLE;
            element_layout layout = last->layout;
            layout.offset = carried_offset(sale, layout.offset, layout.width);
            (void)(try_layout(sale, layout, are_floats, USUAL_LOOKS) ||
                   try_layout(sale, layout, are_floats, MOST_UNIT_LOOKS));
        }
        return;
    }
    element_layout layouts[MAX_LAYOUTS];
    const size_t count = sale->is_text ? 0 : guess_layouts(layouts, sale);
    const size_t looks = min_size(USUAL_LOOKS * sale->request->level->patience, MOST_UNIT_LOOKS);
    const bool may_be_integers = sale->numbers.filter.how.rotate == 0;
    for (size_t i = 0; i < count; i++) {
        if ((may_be_integers && try_layout(sale, layouts[i], false, looks)) ||
            try_layout(sale, layouts[i], true, looks)) {
            return;
        }
    }
}
