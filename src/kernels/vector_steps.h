/* The kernels that make one byte or one bit of each element. Tails go to the portable ones. */
#ifndef HUFF_KERNELS_VECTOR_STEPS_H
#define HUFF_KERNELS_VECTOR_STEPS_H

#include "kernels/step_levels.h"
#include "kernels/vector.h"

/* A level defines this: the even bytes of a, and then those of b. */
static ALWAYS_INLINE vector even_bytes(vector a, vector b);

/* The lowest byte of each element in `width` vectors, which it overwrites. */
static ALWAYS_INLINE vector lowest_bytes(vector *elements, size_t width)
{
#pragma GCC unroll 3
    for (size_t left = width / 2; left > 0; left /= 2) {
#pragma GCC unroll 4
        for (size_t i = 0; i < left; i++) {
            elements[i] = even_bytes(elements[2 * i], elements[2 * i + 1]);
        }
    }
    return elements[0];
}

static ALWAYS_INLINE void take_keys_of(uint8_t *keys, const uint8_t *src, size_t count,
                                       size_t shift, size_t width)
{
    for (size_t done = 0; done < count; done += VECTOR_SIZE) {
        vector elements[sizeof(uint64_t)];
#pragma GCC unroll 8
        for (size_t i = 0; i < width; i++) {
            elements[i] =
                vector_shift_right(vector_load(src + done * width + i * VECTOR_SIZE), shift, width);
        }
        vector_store(keys + done, lowest_bytes(elements, width));
    }
}

static void take_keys(uint8_t *keys, const uint8_t *src, size_t count, size_t width, size_t shift)
{
    const size_t whole = count - count % VECTOR_SIZE;
    FOR_WIDE(width, take_keys_of, keys, src, whole, shift);
    huff_steps_portable.take_keys(keys + whole, src + whole * width, count - whole, width, shift);
}

static ALWAYS_INLINE vector every_element(uint64_t value, size_t width)
{
    return (vector)((vector64){0} + value * (UINT64_MAX / (UINT64_MAX >> (64 - 8 * width))));
}

/*
 * A level defines these for 64 elements. The first appends those that are not common, and moves
 * `rest` on. The second is the kernel spread_elements.
 */
static ALWAYS_INLINE uint64_t sift_batch(uint8_t **rest, const uint8_t *src, vector commons,
                                         size_t width);
static ALWAYS_INLINE size_t spread_batches(uint8_t *dst, const uint8_t *bits, const uint8_t *rest,
                                           size_t count, uint64_t common, size_t width);

#if VECTOR_SIZE < 64
/* Below AVX-512 nothing packs elements, so a level need only give a bit for each lane that is 0xFF.
 */
static ALWAYS_INLINE uint64_t lane_bits(vector lanes);

static ALWAYS_INLINE uint64_t sift_batch(uint8_t **rest, const uint8_t *src, vector commons,
                                         size_t width)
{
    uint64_t marks = UINT64_MAX;
#pragma GCC unroll 4
    for (size_t done = 0; done < 64; done += VECTOR_SIZE) {
        vector equal[sizeof(uint64_t)];
#pragma GCC unroll 8
        for (size_t i = 0; i < width; i++) {
            const vector elements = vector_load(src + done * width + i * VECTOR_SIZE);
            equal[i] = width == 2   ? (vector)((vector16)elements == (vector16)commons)
                       : width == 4 ? (vector)((vector32)elements == (vector32)commons)
                                    : (vector)((vector64)elements == (vector64)commons);
        }
        marks ^= lane_bits(lowest_bytes(equal, width)) << done;
    }
    *rest = keep_marked(*rest, src, marks, width);
    return marks;
}

static ALWAYS_INLINE size_t spread_batches(uint8_t *dst, const uint8_t *bits, const uint8_t *rest,
                                           size_t count, uint64_t common, size_t width)
{
    return spread_by_words(dst, bits, rest, count, common, width);
}
#endif

static ALWAYS_INLINE size_t sift_batches(uint8_t *bits, uint8_t *rest, const uint8_t *src,
                                         size_t count, uint64_t common, size_t width)
{
    const vector commons = every_element(common, width);
    uint8_t *next = rest;
    for (size_t done = 0; done < count; done += 64) {
        store_le(bits + done / 8, sift_batch(&next, src + done * width, commons, width), 8);
    }
    return (size_t)(next - rest) / width;
}

static size_t sift_elements(uint8_t *bits, uint8_t *rest, const uint8_t *src, size_t count,
                            size_t width, uint64_t common)
{
    const size_t whole = count - count % 64;
    const size_t kept = FOR_WIDE(width, sift_batches, bits, rest, src, whole, common);
    return kept + huff_steps_portable.sift_elements(bits + whole / 8, rest + kept * width,
                                                    src + whole * width, count - whole, width,
                                                    common);
}

static size_t spread_elements(uint8_t *dst, const uint8_t *bits, const uint8_t *rest, size_t count,
                              size_t width, uint64_t common)
{
    const size_t whole = count - count % 64;
    const size_t used = FOR_WIDE(width, spread_batches, dst, bits, rest, whole, common);
    return used + huff_steps_portable.spread_elements(dst + whole * width, bits + whole / 8,
                                                      rest + used * width, count - whole, width,
                                                      common);
}

#endif
