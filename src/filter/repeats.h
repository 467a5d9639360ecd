/* Repeats: stretches that copy earlier ones are cut out, and listed apart from the literals left.
 */
#ifndef HUFF_FILTER_REPEATS_H
#define HUFF_FILTER_REPEATS_H

#include <stdalign.h>

#include "filter/filter.h"

/* Each repeat has three numbers of three bytes, and each of those bytes has a plane. */
enum { REPEAT_GAP = 0, REPEAT_LENGTH = 3, REPEAT_DISTANCE = 6, REPEAT_PLANES = 9 };

enum { SHORTEST_REPEAT = 6, MAX_REPEATS = 65536, REPEAT_TABLE_BITS = 16 };

typedef struct repeat_list {
    size_t count;
    size_t literal_size;
    size_t run_size; /* After cutting: how much of what was cut only repeats the element before. */
    alignas(KERNEL_BATCH) uint8_t literals[CHUNK_MAX_SIZE + KERNEL_MARGIN];
    /* The odd number of cache lines keeps the planes out of each other's cache sets. */
    uint8_t planes[REPEAT_PLANES][MAX_REPEATS + 3 * KERNEL_BATCH];
} repeat_list;

typedef struct repeat_rules {
    uint32_t least; /* The shortest worth cutting. From 12, only some places are tried. */
    uint32_t unit;  /* Lengths are multiples of this, so that the literals are still an array. */
} repeat_rules;

typedef struct repeat_table {
    uint32_t places[1 << REPEAT_TABLE_BITS];
} repeat_table;

typedef struct repeat_shares {
    uint32_t any;
    uint32_t lengthy; /* Of those that go on for 12 bytes more. */
} repeat_shares;

/*
 * Of a sample of places, the share in 256ths at which 12 bytes, other than a run, come again. The
 * first looks at one stretch. The second looks at strips of 1 KiB, at most one in each 2 KiB.
 */
uint32_t huff_repeats_probe_near(const uint8_t *src, size_t size);
repeat_shares huff_repeats_probe_far(const kernel_table *kernels, const uint8_t *src, size_t size,
                                     size_t strips);

void huff_repeats_cut(repeat_list *list, repeat_table *table, const kernel_table *kernels,
                      repeat_rules rules, const uint8_t *src, size_t size);

/* Returns false unless the list makes exactly `size` bytes, and reaches back no further than dst.
 */
bool huff_repeats_undo(const repeat_list *list, uint8_t *dst, size_t size);

#endif
