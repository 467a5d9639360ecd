/*
 * A sketch tells which contents resemble each other, and how closely, without reading them.
 *
 * Training changes every weight a little, but seldom which of two weights is the larger. So a place
 * is known by its rises: whether each byte is above the one 16 on. A sketch keeps the places whose
 * rises are nearest to one fixed pattern. Like content thus keeps the same places, wherever it lies
 * in whatever file. This is Broder's min-wise sampling, with rises in place of a hash.
 */
#ifndef HUFF_STORE_SKETCH_H
#define HUFF_STORE_SKETCH_H

#include "huff.h"

#include <stdbool.h>

enum {
    LEAST_SKETCHED = 32 * 1024, /* Smaller content has no base, and is none. */
    MOST_SPOTS = 4096,
    WHERE_MODULUS = 65521,
    WHOLE_SHARE = 65535
};

typedef struct spot {
    uint64_t rises;   /* The 64 that follow those of the rank. */
    uint64_t digests; /* Four bits for each of 16 runs of bytes, short and long. */
    uint32_t rank;    /* The first 32 rises, XOR the pattern. */
    uint16_t order;   /* Its place among the sketch's spots, going through the content. */
    uint16_t where;   /* Its offset, modulo WHERE_MODULUS. */
} spot;

typedef struct sketch {
    spot *spots; /* By rank, so that any number of the first ones is a sketch too. */
    uint32_t count;
    uint32_t distinct; /* How much of the content is not a far repeat, out of WHOLE_SHARE. */
} sketch;

/* The most that content of this size gets. */
uint32_t sketch_spots(uint64_t size);

typedef struct sketcher sketcher;

sketcher *sketcher_create(uint64_t size); /* NULL if memory runs out. */

/* Takes the content in order, in pieces of any size. */
void sketcher_feed(sketcher *maker, const uint8_t *bytes, size_t size);

/* `spots` has room for sketch_spots(size). */
sketch sketcher_finish(sketcher *maker, spot *spots);
void sketcher_free(sketcher *maker); /* NULL is allowed. */

/* Spots can match only if they have the same key. */
static inline uint32_t spot_key(const spot *place)
{
    return place->rank >> 4;
}

/*
 * About what the content near one spot would take if coded against that near the other, as a share
 * of what it takes alone: 0 if it is the same, and 1 if the spots do not match.
 */
double spot_cost(const spot *a, const spot *b);

#define NEAR_COST 0.2F /* Under this, most bytes are the same. */

/* How far apart two spots lie, modulo WHERE_MODULUS. */
static inline uint32_t spot_shift(const spot *a, const spot *b)
{
    return (uint32_t)(a->where + 2 * WHERE_MODULUS - b->where) % WHERE_MODULUS;
}

/*
 * How many matches have a shift that several share. That tells content that has moved from places
 * that are merely alike, as the rows of Adam's moments are. It sorts the shifts.
 */
size_t count_agreeing(uint16_t *shifts, size_t count);

#endif
