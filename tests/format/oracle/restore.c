/* Sums are taken in 64 bits. Only their lowest `width` bytes are used, which is what wraps them. */
#include "decoder.h"

uint64_t unzigzag(uint64_t r)
{
    return r % 2 == 0 ? r / 2 : 0 - (r / 2 + 1);
}

void undo_differences(uint8_t *plane, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        plane[i] = (uint8_t)(unzigzag(plane[i]) + (i > 0 ? plane[i - 1] : 0));
    }
}

static uint64_t rotated_right(uint64_t r, size_t bits, size_t width)
{
    return r >> bits | r << (8 * width - bits);
}

/* Where an element's byte of significance `k` lies. */
static size_t place_of(const filter_fields *f, size_t k)
{
    return f->big_endian ? f->width - 1 - k : k;
}

/* Each of the next two turns the residuals in x into elements. */
static void restore_plain(const filter_fields *f, uint64_t *x, size_t count)
{
    const size_t d = f->distance;
    for (size_t i = 0; i < count; i++) {
        if (f->kind == ROTATED) {
            x[i] = rotated_right(x[i], 1, f->width);
        } else if (f->kind == LEVEL) {
            x[i] = unzigzag(x[i]) + (i >= d ? x[i - d] : 0);
        } else if (f->kind == SLOPING) {
            x[i] = unzigzag(x[i]) + 2 * (i >= d ? x[i - d] : 0) - (i >= 2 * d ? x[i - 2 * d] : 0);
        }
    }
}

/* floor(t / 4), with t read as a signed number of `width` bytes. */
static uint64_t quarter(uint64_t t, size_t width)
{
    const uint64_t all = UINT64_MAX >> (64 - 8 * width);
    const bool negative = (t & all) > all / 2;
    return negative ? ~((~t & all) / 4) : (t & all) / 4;
}

static uint64_t predictor_for(const filter_fields *f, const uint64_t *x, size_t i,
                              const uint8_t *base)
{
    if (f->predictor == BASE_PREDICTOR) {
        uint64_t element = 0;
        for (size_t k = 0; k < f->width; k++) {
            element |= (uint64_t)base[i * f->width + place_of(f, k)] << 8 * k;
        }
        return element;
    }
    if (f->predictor == NO_PREDICTOR || i < f->reach) {
        return 0;
    }
    const size_t a = i - f->reach;
    const size_t d = f->distance;
    if (f->predictor == SLOPE_PREDICTOR && a >= f->reach) {
        return 2 * x[a] - x[a - f->reach];
    }
    if (f->predictor == SMOOTH_PREDICTOR && a >= d) {
        return x[a] + quarter(x[a - d] - 2 * x[a] + x[a + d] + 2, f->width);
    }
    return x[a];
}

static void restore_shaped(const filter_fields *f, uint64_t *x, size_t count, const uint8_t *base)
{
    if (f->order == 0 && f->predictor == NO_PREDICTOR) {
        for (size_t i = 0; i < count && f->width > 1; i++) {
            x[i] = rotated_right(x[i], 1U + f->distance, f->width);
        }
        return;
    }
    for (size_t i = 0; i < count; i++) {
        x[i] = unzigzag(x[i]);
    }
    for (size_t pass = 0; pass < f->order; pass++) {
        for (size_t i = f->distance; i < count; i++) {
            x[i] += x[i - f->distance];
        }
    }
    for (size_t i = 0; i < count; i++) {
        x[i] += predictor_for(f, x, i, base);
    }
}

void restore_elements(const filter_fields *f, uint8_t *rows, size_t size, const uint8_t *base)
{
    static uint64_t x[MAX_CHUNK];
    const size_t count = size / f->width;
    for (size_t i = 0; i < count; i++) {
        x[i] = lowest_byte_first(rows + i * f->width, f->width);
    }
    if (f->kind == SHAPED) {
        restore_shaped(f, x, count, base);
    } else {
        restore_plain(f, x, count);
    }
    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; k < f->width; k++) {
            rows[i * f->width + place_of(f, k)] = (uint8_t)(x[i] >> 8 * k);
        }
    }
}
