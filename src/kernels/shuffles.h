/* Byte shuffles for eight steps through a fork, looked up by the fork's eight bits. */
#ifndef HUFF_KERNELS_SHUFFLES_H
#define HUFF_KERNELS_SHUFFLES_H

#include <stdint.h>

/* Each entry is 16 indices: lane i is byte i % 8, counted from the lowest, of word i / 8. */
typedef struct shuffle_tables {
    /* Lanes 0 to 7: the places of the clear bits. Lanes 8 to 15: those of the set bits. */
    uint64_t partition[256][2];
    /*
     * merge_low[first 8 bits] + merge_high[next 8] gives, in each lane, r for "the right side's
     * byte r" or 255 - l for "the left side's byte l". A shuffle gives 0 for an index over 127.
     */
    uint64_t merge_low[256][2];
    uint64_t merge_high[256][2];
    /* From the left side's next 8 bytes followed by the right side's. */
    uint64_t merge_joined[256];
    uint8_t ones[256];
} shuffle_tables;

extern const shuffle_tables huff_shuffles;

#endif
