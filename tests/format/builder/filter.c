#include "builder.h"

void list_filters(filter_fields filters[LEGAL_FILTERS])
{
    size_t count = 0;
    filters[count++] = (filter_fields){.kind = UNFILTERED, .width = 1, .planes = 1};
    for (uint8_t order = 0; order < 2; order++) {
        for (uint8_t planes = 1; planes <= 8; planes *= 2) {
            if (planes > 1) {
                filters[count++] = (filter_fields){AS_IT_IS, 1, planes, 0, 0, order};
            }
            for (uint8_t width = 1; width <= planes; width *= 2) {
                for (uint8_t skip = 0; skip < width; skip++) {
                    filters[count++] = (filter_fields){ROTATED, width, planes, 0, skip, order};
                    for (uint8_t d = 1; d <= 4; d++) {
                        filters[count++] = (filter_fields){LEVEL, width, planes, d, skip, order};
                        filters[count++] = (filter_fields){SLOPING, width, planes, d, skip, order};
                    }
                }
            }
        }
    }
    assert_int_equal(count, LEGAL_FILTERS);
}

/* Element i - back, or 0 if there is none. */
static uint64_t element_before(const filter_fields *f, const uint8_t *rows, size_t i, size_t back)
{
    uint64_t x = 0;
    for (size_t k = 0; k < f->width && i >= back; k++) {
        x = x << 8 | rows[(i - back) * f->width + (f->big_endian ? k : f->width - 1 - k)];
    }
    return x;
}

uint64_t residual(const filter_fields *f, const uint8_t *rows, size_t i)
{
    const uint64_t sign = (uint64_t)0x80 << 8 * (f->width - 1);
    uint64_t x = element_before(f, rows, i, 0);
    if (f->kind <= AS_IT_IS) {
        return x;
    }
    if (f->kind == ROTATED) {
        return x << 1 | ((x & sign) != 0);
    }
    const uint64_t near = element_before(f, rows, i, f->distance);
    x -= near;
    if (f->kind == SLOPING) {
        x -= near - element_before(f, rows, i, 2 * (size_t)f->distance);
    }
    return (x & sign) != 0 ? ~(x << 1) : x << 1;
}
