/* The kernels for records, for a level with spans of 16 bytes. Each span takes 16 records. */
#ifndef HUFF_KERNELS_VECTOR_RECORDS_H
#define HUFF_KERNELS_VECTOR_RECORDS_H

#include "kernels/vector.h"

_Static_assert(SPAN_SIZE == 16, "a square of bytes is 16 by 16");

/*
 * How many records the vectors take: none, or all that come before the last SPAN_SIZE bytes. The
 * last vector then overlaps the one before.
 */
static inline size_t records_in_vectors(size_t size, size_t count)
{
    const size_t spare = count < SPAN_SIZE ? (SPAN_SIZE + count - 1) / count : 0;
    return size >= spare + VECTOR_SIZE ? size - spare : 0;
}

/* Each perfect shuffle of `count` vectors moves one bit of a byte's place from vector to lane. */
static ALWAYS_INLINE void shuffle_rounds(vector rows[SPAN_SIZE], size_t count, size_t rounds)
{
#pragma GCC unroll 4
    for (size_t round = 0; round < rounds; round++) {
        vector next[SPAN_SIZE];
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
    const vector spread = (vector_lanes() % SPAN_SIZE) / (uint8_t)slot * (uint8_t)count +
                          (vector_lanes() % SPAN_SIZE) % (uint8_t)slot;
    vector rows[SPAN_SIZE];
#pragma GCC unroll 16
    for (size_t i = 0; i < slot; i++) {
        rows[i] = load_spans(src + i * (SPAN_SIZE / slot) * count, SPAN_SIZE * count);
        rows[i] = slot < SPAN_SIZE ? vector_permute(rows[i], spread) : rows[i];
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
    const size_t columns = min_size(count, SPAN_SIZE);
    for (size_t done = 0; done < whole; done += VECTOR_SIZE) {
        const size_t row = min_size(done, whole - VECTOR_SIZE);
        if (count <= 4) {
            split_square(planes, row, src + row * count, count, count, 4);
        } else if (count <= 8) {
            split_square(planes, row, src + row * count, count, count, 8);
        }
        /* The last square of a long record overlaps the one before. */
        for (size_t next = 0; count > 8 && next < count; next += SPAN_SIZE) {
            const size_t first = min_size(next, count - columns);
            split_square(planes + first, row, src + row * count + first, count, columns, SPAN_SIZE);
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
    vector rows[SPAN_SIZE];
#pragma GCC unroll 16
    for (size_t i = 0; i < slot; i++) {
        rows[i] = vector_load(planes[i < columns ? i : 0] + row);
    }
    shuffle_rounds(rows, slot, floor_log2(slot));
#pragma GCC unroll 2
    for (size_t span = 0; span < VECTOR_SIZE / SPAN_SIZE; span++, dst += SPAN_SIZE * count) {
#pragma GCC unroll 16
        for (size_t i = 0; i < slot; i++) {
            store_span(dst + i * (SPAN_SIZE / slot) * count,
                       slot < SPAN_SIZE ? vector_permute(rows[i], gather) : rows[i], span);
        }
    }
}

static ALWAYS_INLINE void join_records(uint8_t *dst, const uint8_t *const *planes, size_t count,
                                       size_t size)
{
    const size_t whole = records_in_vectors(size, count);
    const size_t columns = min_size(count, SPAN_SIZE);
    const size_t slot = count <= 4 ? 4 : 8;
    vector gather = (vector_lanes() % SPAN_SIZE);
    for (size_t record = 1; count < slot && record < SPAN_SIZE / slot; record++) {
        gather += (vector)((vector_lanes() % SPAN_SIZE) >= (uint8_t)(record * count)) &
                  (uint8_t)(slot - count);
    }
    gather &= SPAN_SIZE - 1;
    for (size_t done = 0; done < whole; done += VECTOR_SIZE) {
        const size_t row = min_size(done, whole - VECTOR_SIZE);
        if (count <= 4) {
            join_square(dst + row * count, planes, row, count, count, gather, 4);
        } else if (count <= 8) {
            join_square(dst + row * count, planes, row, count, count, gather, 8);
        }
        for (size_t next = 0; count > 8 && next < count; next += SPAN_SIZE) {
            const size_t first = min_size(next, count - columns);
            join_square(dst + row * count + first, planes + first, row, count, columns, gather,
                        SPAN_SIZE);
        }
    }
    for (size_t plane = 0; plane < count && whole < size; plane++) {
        for (size_t row = whole; row < size; row++) {
            dst[row * count + plane] = planes[plane][row];
        }
    }
}

#endif
