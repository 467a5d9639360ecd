/* Multiples: each element is a whole number of units, plus an offset and an exact correction. */
#ifndef HUFF_FILTER_MULTIPLES_H
#define HUFF_FILTER_MULTIPLES_H

#include "filter/mask.h"

enum { MULTIPLES_FIELDS_SIZE = 5 + 3 * sizeof(uint64_t) }; /* In a payload, with its kind. */

typedef struct element_multiples {
    element_layout layout;
    multiple_rule rule;
    /* Lowest byte first. */
    alignas(KERNEL_BATCH) uint8_t quotients[CHUNK_MAX_SIZE + KERNEL_MARGIN];
    marked_elements corrections; /* Those that are not 0. */
} element_multiples;

/* Whether a float rule's unit and offset are in the range that keeps every result finite. */
bool huff_multiples_in_range(const multiple_rule *rule);

/* For an array of `size` bytes. The caller has set the layout and the rule. */
void huff_multiples_make(element_multiples *multiples, const kernel_table *kernels,
                         const uint8_t *src, size_t size);

/* Turns `count` quotients into elements, in place. `bits` is NULL if there are no corrections. */
void huff_multiples_undo(const kernel_table *kernels, const multiple_rule *rule, bool big_endian,
                         uint8_t *elements, size_t count, const uint8_t *bits,
                         const uint8_t *corrections);

#endif
