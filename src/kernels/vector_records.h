/* The kernels for records, for a level with 16-byte vectors. */
#ifndef HUFF_KERNELS_VECTOR_RECORDS_H
#define HUFF_KERNELS_VECTOR_RECORDS_H

#include "kernels/vector.h"

_Static_assert(VECTOR_SIZE == 16, "a square of bytes is 16 by 16");

/* How many records come before the last VECTOR_SIZE bytes, in whole vectors of each plane. */
static inline size_t records_in_vectors(size_t size, size_t count)
{
    const size_t spare = count < VECTOR_SIZE ? (VECTOR_SIZE + count - 1) / count : 0;
    return (size - min_size(size, spare)) / VECTOR_SIZE * VECTOR_SIZE;
}

/* Each perfect shuffle of `count` vectors moves one bit of a byte's place from vector to lane. */
static ALWAYS_INLINE void shuffle_rounds(vector rows[VECTOR_SIZE], size_t count, size_t rounds)
{
#pragma GCC unroll 4
    for (size_t round = 0; round < rounds; round++) {
        vector next[VECTOR_SIZE];
#pragma GCC unroll 8
        for (size_t i = 0; i < count / 2; i++) {
            vector_interleave(&next[2 * i], rows[i], rows[count / 2 + i]);
        }
#pragma GCC unroll 16
        for (size_t i = 0; i < count; i++) {
            rows[i] = next[i];
        }
    }
}

/* Takes `columns` bytes from each of 16 records. They are first spread out to `slot` bytes each. */
static ALWAYS_INLINE void split_square(uint8_t *const *planes, size_t row, const uint8_t *src,
                                       size_t count, size_t columns, size_t slot)
{
    const vector spread =
        vector_lanes() / (uint8_t)slot * (uint8_t)count + vector_lanes() % (uint8_t)slot;
    vector rows[VECTOR_SIZE];
#pragma GCC unroll 16
    for (size_t i = 0; i < slot; i++) {
        rows[i] = vector_load(src + i * (VECTOR_SIZE / slot) * count);
        rows[i] = slot < VECTOR_SIZE ? vector_permute(rows[i], spread) : rows[i];
    }
    shuffle_rounds(rows, slot, 4);
#pragma GCC unroll 16
    for (size_t i = 0; i < slot; i++) {
        if (i < columns) {
            vector_store(planes[i] + row, rows[i]);
        }
    }
}

static ALWAYS_INLINE void split_records(uint8_t *const *planes, size_t count, const uint8_t *src,
                                        size_t size)
{
    const size_t whole = records_in_vectors(size, count);
    const size_t columns = min_size(count, VECTOR_SIZE);
    for (size_t row = 0; row < whole; row += VECTOR_SIZE) {
        if (count <= 4) {
            split_square(planes, row, src + row * count, count, count, 4);
        } else if (count <= 8) {
            split_square(planes, row, src + row * count, count, count, 8);
        }
        /* The last square of a long record overlaps the one before. */
        for (size_t next = 0; count > 8 && next < count; next += VECTOR_SIZE) {
            const size_t first = min_size(next, count - columns);
            split_square(planes + first, row, src + row * count + first, count, columns,
                         VECTOR_SIZE);
        }
    }
    for (size_t plane = 0; plane < count && whole < size; plane++) {
        for (size_t row = whole; row < size; row++) {
            planes[plane][row] = src[row * count + plane];
        }
    }
}

/* What a store puts after its own records is overwritten by the next. */
static ALWAYS_INLINE void join_square(uint8_t *dst, const uint8_t *const *planes, size_t row,
                                      size_t count, size_t columns, vector gather, size_t slot)
{
    vector rows[VECTOR_SIZE];
#pragma GCC unroll 16
    for (size_t i = 0; i < slot; i++) {
        rows[i] = vector_load(planes[i < columns ? i : 0] + row);
    }
    shuffle_rounds(rows, slot, floor_log2(slot));
#pragma GCC unroll 16
    for (size_t i = 0; i < slot; i++) {
        vector_store(dst + i * (VECTOR_SIZE / slot) * count,
                     slot < VECTOR_SIZE ? vector_permute(rows[i], gather) : rows[i]);
    }
}

static ALWAYS_INLINE void join_records(uint8_t *dst, const uint8_t *const *planes, size_t count,
                                       size_t size)
{
    const size_t whole = records_in_vectors(size, count);
    const size_t columns = min_size(count, VECTOR_SIZE);
    const size_t slot = count <= 4 ? 4 : 8;
    vector gather = vector_lanes();
    for (size_t record = 1; count < slot && record < VECTOR_SIZE / slot; record++) {
        gather += (vector)(vector_lanes() >= (uint8_t)(record * count)) & (uint8_t)(slot - count);
    }
    gather &= VECTOR_SIZE - 1;
    for (size_t row = 0; row < whole; row += VECTOR_SIZE) {
        if (count <= 4) {
            join_square(dst + row * count, planes, row, count, count, gather, 4);
        } else if (count <= 8) {
            join_square(dst + row * count, planes, row, count, count, gather, 8);
        }
        for (size_t next = 0; count > 8 && next < count; next += VECTOR_SIZE) {
            const size_t first = min_size(next, count - columns);
            join_square(dst + row * count + first, planes + first, row, count, columns, gather,
                        VECTOR_SIZE);
        }
    }
    for (size_t plane = 0; plane < count && whole < size; plane++) {
        for (size_t row = whole; row < size; row++) {
            dst[row * count + plane] = planes[plane][row];
        }
    }
}

#endif
