#include "builder.h"

coded_content under_any_filter(byte_array content, const block_style *style)
{
    static filter_fields plain[LEGAL_FILTERS];
    if (plain[0].width == 0) {
        list_filters(plain);
    }
    uint64_t *const seed = style->seed;
    const size_t choice = random_below(seed, 4);
    filter_fields filter = plain[choice == 0 ? 0 : random_below(seed, LEGAL_FILTERS)];
    if (choice >= 2) {
        const uint8_t order = (uint8_t)random_below(seed, 4);
        const uint8_t predictor = (uint8_t)random_below(seed, BASE_PREDICTOR);
        filter = draw_shape(order, predictor, content.size, seed);
    }
    return code_array(content, &filter, style);
}

static byte_array draw_content(size_t size, uint64_t *seed)
{
    const uint32_t symbols = 2U << random_below(seed, 5);
    return make_skewed(size, symbols, random_next(seed));
}

coded_content draw_array(size_t size, const block_style *style)
{
    return under_any_filter(draw_content(size, style->seed), style);
}

coded_content draw_palette(size_t size, const block_style *style)
{
    uint64_t *const seed = style->seed;
    const uint8_t width = draw_width(seed);
    const size_t n = 1 + size / width;
    const size_t most = width == 1 && n > 256 ? 256 : n;
    size_t count = 1 + random_below(seed, most);
    count = random_below(seed, 2) == 0 ? count : 1 + count % 20;
    count = count < most ? count : most;

    byte_array indices = {0};
    for (size_t i = 0; i < n; i++) {
        put_number(&indices, random_below(seed, count), count > 256 ? 2 : 1);
    }
    const uint8_t skip = (uint8_t)random_below(seed, width);
    const byte_array loose = draw_content(skip + random_below(seed, width), seed);
    const coded_content entries = draw_array(count * width, style);
    return code_palette(width, skip, loose, entries, under_any_filter(indices, style));
}

/* From 0 to limit - 1, and more often small. */
static size_t draw_small(uint64_t *seed, size_t limit)
{
    const size_t range = (size_t)2 << random_below(seed, 10);
    return random_below(seed, range < limit ? range : limit);
}

coded_content draw_repeats(size_t size, const block_style *style)
{
    uint64_t *const seed = style->seed;
    const coded_content literals =
        (random_below(seed, 3) == 0 ? draw_palette : draw_array)(1 + size / 2, style);
    repeat_fields repeats[300];
    size_t count = 0;
    size_t used = 0;
    size_t copied = 0;
    do {
        const size_t least_gap = count == 0;
        repeat_fields *const next = &repeats[count];
        next->gap = least_gap + draw_small(seed, literals.content.size - used - least_gap + 1);
        next->length = 1 + draw_small(seed, 1 + size / 4);
        used += next->gap;
        const size_t choice = random_below(seed, 4);
        next->distance = choice == 0 ? used + copied : 1 + draw_small(seed, used + copied);
        next->distance = choice == 1 && count > 0 ? 0 : next->distance;
        copied += next->length;
    } while (++count < COUNT_OF(repeats) && copied < size / 2);
    return code_repeats(repeats, count, literals, style);
}

coded_content draw_against_base(size_t size, const byte_array *base, const block_style *style)
{
    uint64_t *const seed = style->seed;
    const size_t last = base->size - size;
    const size_t position = random_below(seed, 4) == 0 ? last : random_below(seed, last + 1);
    const byte_array content = copy_of(base->data + position, size);
    for (size_t changes = draw_small(seed, size + 1); changes > 0; changes--) {
        const size_t at = random_below(seed, size);
        content.data[at] = (uint8_t)random_next(seed);
    }
    const filter_fields filter =
        draw_shape((uint8_t)random_below(seed, 4), BASE_PREDICTOR, size, seed);
    return code_against_base(content, &filter, base, position, style);
}

coded_content draw_payload(uint8_t kinds, size_t size, const block_style *style)
{
    static coded_content (*const draws[])(size_t, const block_style *) = {
        draw_array, draw_palette, draw_repeats, draw_records, draw_multiples, draw_mask};
    return draws[random_below(style->seed, kinds - SHAPED)](size, style);
}
