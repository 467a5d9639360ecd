/* Looking up 64 bytes at once in a table of 256, with AVX-512. */
#ifndef HUFF_KERNELS_AVX512_MAP_H
#define HUFF_KERNELS_AVX512_MAP_H

#include <immintrin.h>

#include "kernels/vector.h"

/* Indices 64 to 127 pick from b. */
static ALWAYS_INLINE vector permute_two(vector a, vector b, vector indices)
{
    return (vector)_mm512_permutex2var_epi8((__m512i)a, (__m512i)indices, (__m512i)b);
}

typedef struct byte_map {
    vector quarter[4];
} byte_map;

static ALWAYS_INLINE byte_map load_map(const uint8_t bytes[256])
{
    byte_map map;
    memcpy(&map, bytes, sizeof map);
    return map;
}

/* Two look-ups in 128 entries, and the index's top bit picks between them. */
static ALWAYS_INLINE vector map_bytes(const byte_map *map, vector indices)
{
    const vector low = permute_two(map->quarter[0], map->quarter[1], indices);
    const vector high = permute_two(map->quarter[2], map->quarter[3], indices);
    return (vector)_mm512_mask_blend_epi8(_mm512_movepi8_mask((__m512i)indices), (__m512i)low,
                                          (__m512i)high);
}

#endif
