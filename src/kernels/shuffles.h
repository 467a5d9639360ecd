/*
 * Byte shuffles for eight symbols through a fork, looked up by the fork's eight bits.
 * shuffles.cmake works them out.
 */
#ifndef HUFF_KERNELS_SHUFFLES_H
#define HUFF_KERNELS_SHUFFLES_H

#include <stdint.h>

typedef struct shuffle_tables {
    /*
     * partition_high[next 8 bits] sorts lanes 8 to 15: clear bits first, then set bits in reverse.
     * partition_low[first 8] then puts lanes 0 to 7 in the same order, on either side of those.
     */
    uint8_t partition_high[256][16];
    uint8_t partition_low[256][16];
    /*
     * merge_low[first 8 bits] + merge_high[next 8] gives, in each lane, r for "the right side's
     * byte r" or 255 - l for "the left side's byte l". A shuffle gives 0 for an index over 127.
     */
    uint8_t merge_low[256][16];
    uint8_t merge_high[256][16];
    /*
     * Masks that sort the 8 bytes of a word as partition_high does, by swapping bytes 1, 2 and then
     * 4 places apart. `front` marks where those with clear bits end up.
     */
    uint8_t swap1[256][8];
    uint8_t swap2[256][8];
    uint8_t swap4[256][8];
    uint8_t front[256][8];
    uint8_t ones[256];
} shuffle_tables;

extern const shuffle_tables huff_shuffles;

#endif
