#include "builder.h"

/* Element i - back, or 0 if there is none. */
static uint64_t element_before(const filter_fields *f, const uint8_t *rows, size_t i, size_t back)
{
    uint64_t x = 0;
    for (size_t k = 0; k < f->width && i >= back; k++) {
        x = x << 8 | rows[(i - back) * f->width + (f->big_endian ? k : f->width - 1 - k)];
    }
    return x;
}

static uint64_t sign_bit(const filter_fields *f)
{
    return f->width < 8 ? ((uint64_t)1 << 8 * f->width) / 2 : (uint64_t)1 << 63;
}

/* Element i, less what its predictor foretells. */
static uint64_t unpredicted(const filter_fields *f, const uint8_t *rows, const uint8_t *base,
                            size_t i)
{
    const uint64_t x = element_before(f, rows, i, 0);
    if (f->predictor == NO_PREDICTOR || f->predictor == BASE_PREDICTOR) {
        return f->predictor == NO_PREDICTOR ? x : x - element_before(f, base, i, 0);
    }
    const size_t reach = f->reach;
    const uint64_t above = element_before(f, rows, i, reach);
    if (f->predictor == SLOPE_PREDICTOR && i >= 2 * reach) {
        return x - above - (above - element_before(f, rows, i, 2 * reach));
    }
    if (f->predictor == SMOOTH_PREDICTOR && i >= reach + f->distance) {
        const uint64_t bend = element_before(f, rows, i, reach + f->distance) +
                              element_before(f, rows, i, reach - f->distance) - 2 * above + 2;
        /* Adding half the range makes it unsigned, and adds an eighth of the range to its quarter.
         */
        const uint64_t raised = (bend + sign_bit(f)) & (2 * sign_bit(f) - 1);
        return x - above - (raised / 4 - sign_bit(f) / 4);
    }
    return x - above;
}

uint64_t residual(const filter_fields *f, const uint8_t *rows, const uint8_t *base, size_t i)
{
    static const int64_t binomials[4][4] = {{1}, {1, -1}, {1, -2, 1}, {1, -3, 3, -1}};
    const size_t order = f->kind == LEVEL ? 1 : f->kind == SLOPING ? 2 : f->order;
    uint64_t x = 0;
    for (size_t k = 0; k <= order && k * f->distance <= i; k++) {
        x += (uint64_t)binomials[order][k] * unpredicted(f, rows, base, i - k * f->distance);
    }
    const bool negative = (x & sign_bit(f)) != 0;
    if (order > 0 || f->predictor != NO_PREDICTOR) {
        return negative ? ~(x << 1) : x << 1;
    }
    for (size_t turn = 0; turn <= f->distance && (f->kind == ROTATED || f->width > 1); turn++) {
        x = x << 1 | ((x & sign_bit(f)) != 0);
    }
    return x;
}
