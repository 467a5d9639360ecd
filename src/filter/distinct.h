/* Finding an array's distinct elements, and putting them in order. */
#ifndef HUFF_FILTER_DISTINCT_H
#define HUFF_FILTER_DISTINCT_H

#include "filter/filter.h"

enum { MAX_DISTINCT = 40960, MAX_WIDE_ELEMENTS = CHUNK_MAX_SIZE / 3, DISTINCT_SLOTS = 32768 };

/* Elements as they lie in an array. */
typedef struct element_layout {
    uint8_t width;  /* 1, 2, 3, 4 or 8. */
    uint8_t offset; /* Below the width. */
    bool big_endian;
} element_layout;

/* A value's number is below 2^16. Elements of one or two bytes are their own numbers. */
typedef struct distinct_values {
    uint8_t numbers[2 * MAX_WIDE_ELEMENTS]; /* Of each wider element, lowest byte first. */
    uint8_t others[CHUNK_MAX_SIZE / 4 / 8]; /* For the caller: a bit for each element. */
    /* For each value in order, the place of an element that has it; or, if narrow, the value. */
    uint32_t places[MAX_WIDE_ELEMENTS + 1];
    union {
        uint8_t is_present[1 << 16];
        struct {
            uint32_t slots[DISTINCT_SLOTS];
            uint32_t waiting[MAX_WIDE_ELEMENTS + 1];
        } hash;
        uint64_t sorted[2][MAX_DISTINCT];
        uint8_t spare[2 << 16]; /* For the caller, afterwards. */
    } work;
} distinct_values;

/*
 * Returns how many values `count` elements have, and orders them as unsigned numbers. It gives up
 * with 0 if they are over `most`, which is at most MAX_DISTINCT, or are slow to tell apart.
 */
size_t huff_distinct(distinct_values *found, element_layout layout, const uint8_t *src,
                     size_t count, size_t most);

#endif
