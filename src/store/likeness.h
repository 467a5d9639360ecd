/* From two sketches, what each stretch of some content would cost against another. */
#ifndef HUFF_STORE_LIKENESS_H
#define HUFF_STORE_LIKENESS_H

#include "store/sketch.h"

typedef struct stretch {
    float cost;    /* As spot_cost gives it. */
    bool is_match; /* Otherwise the cost is that of a match nearby, or 1. */
} stretch;

/*
 * Fills `map`, which has a stretch for each spot of `content`, by its order. Few spots match where
 * the numbers have moved far, so a match also speaks for the spots near it.
 */
void likeness_map(stretch *map, const sketch *content, const sketch *base);

/* Whether what the two share seems all to lie at the same offsets. */
bool likeness_is_aligned(const sketch *content, const sketch *base);

/* The mean of a map, or 1 of an empty one. */
double likeness_cost(const stretch *map, size_t count);

#endif
