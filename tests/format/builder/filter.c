#include "builder.h"

const filter_fields no_filter = {.kind = UNFILTERED, .width = 1, .planes = 1};

static filter_fields plain_filter(uint8_t kind, uint8_t width, uint8_t planes, uint8_t distance,
                                  uint8_t skip, uint8_t big_endian)
{
    return (filter_fields){.kind = kind,
                           .width = width,
                           .planes = planes,
                           .distance = distance,
                           .skip = skip,
                           .big_endian = big_endian};
}

void list_filters(filter_fields filters[LEGAL_FILTERS])
{
    size_t count = 0;
    filters[count++] = no_filter;
    for (uint8_t order = 0; order < 2; order++) {
        for (uint8_t planes = 1; planes <= 8; planes *= 2) {
            if (planes > 1) {
                filters[count++] = plain_filter(AS_IT_IS, 1, planes, 0, 0, order);
            }
            for (uint8_t width = 1; width <= planes; width *= 2) {
                for (uint8_t skip = 0; skip < width; skip++) {
                    filters[count++] = plain_filter(ROTATED, width, planes, 0, skip, order);
                    for (uint8_t d = 1; d <= 4; d++) {
                        filters[count++] = plain_filter(LEVEL, width, planes, d, skip, order);
                        filters[count++] = plain_filter(SLOPING, width, planes, d, skip, order);
                    }
                }
            }
        }
    }
    assert_int_equal(count, LEGAL_FILTERS);
}

filter_fields draw_shape(uint8_t order, uint8_t predictor, size_t size, uint64_t *seed)
{
    filter_fields f = {.kind = SHAPED, .order = order, .predictor = predictor};
    do {
        f.width = draw_width(seed);
    } while (f.width == 3 && (predictor == SMOOTH_PREDICTOR || order + predictor == 0));
    const size_t most_columns = random_below(seed, 8) == 0 ? 256 / f.width : 4;
    f.planes = (uint16_t)(f.width * (1 + random_below(seed, most_columns)));
    if (order > 0 || predictor == SMOOTH_PREDICTOR) {
        f.distance = (uint8_t)(1 + random_below(seed, 16 / f.width));
    } else if (predictor == NO_PREDICTOR && f.width > 1) {
        f.distance = (uint8_t)random_below(seed, 7);
    }
    f.skip = (uint8_t)random_below(seed, f.width);
    f.big_endian = (uint8_t)random_below(seed, 2);
    if (predictor != NO_PREDICTOR && predictor != BASE_PREDICTOR) {
        /* Often near, and now and then before the start for every element. */
        const size_t farthest = random_below(seed, 2) == 0 ? 20 : 1 + size / f.width / 2;
        f.reach = (uint32_t)(1 + random_below(seed, farthest));
        f.reach += predictor == SMOOTH_PREDICTOR ? f.distance : 0;
    }
    f.has_differenced = random_below(seed, 3) == 0;
    for (size_t i = 0; i < sizeof f.differenced && f.has_differenced; i++) {
        f.differenced[i] = (uint8_t)random_next(seed);
    }
    return f;
}

uint8_t draw_width(uint64_t *seed)
{
    static const uint8_t widths[] = {1, 2, 3, 4, 8};
    return widths[random_below(seed, COUNT_OF(widths))];
}

void put_filter(byte_array *out, const filter_fields *f)
{
    const uint8_t fields[] = {f->kind,     f->width,     (uint8_t)f->planes,
                              f->distance, f->skip,      f->big_endian,
                              f->order,    f->predictor, f->has_differenced};
    bytes_append(out, fields, f->kind == UNFILTERED ? 1 : f->kind == SHAPED ? 9 : 6);
    if (f->reach > 0) {
        put_varint(out, f->reach);
    }
    bytes_append(out, f->differenced, f->has_differenced ? (f->planes + 7U) / 8 : 0);
}
