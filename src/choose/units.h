/* Finding the unit of which an array's elements are multiples, from the gaps between a few. */
#ifndef HUFF_CHOOSE_UNITS_H
#define HUFF_CHOOSE_UNITS_H

#include "filter/multiples.h"

enum { MOST_UNIT_LOOKS = 256 };

typedef struct unit_sample {
    size_t width; /* 4 or 8. */
    size_t count;
    uint8_t elements[MOST_UNIT_LOOKS * sizeof(uint64_t)]; /* Lowest byte first. */
} unit_sample;

/* Returns false unless nearly all the elements, read as floats or as integers, have a unit. */
bool huff_find_multiples(multiple_rule *rule, const kernel_table *kernels,
                         const unit_sample *sample, bool are_floats);

#endif
