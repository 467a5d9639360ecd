/*
 * The Sardinas-Patterson test. Two readings of the same bits start with different symbols, and one
 * runs ahead of the other by a dangling suffix. The code is ambiguous if that can become empty.
 */
#ifndef HUFF_EXPLAIN_AMBIGUITY_H
#define HUFF_EXPLAIN_AMBIGUITY_H

#include "code.h"

typedef struct dangling_suffix {
    const char *bits;
    size_t round;                 /* The first, from 1, in which it turns up. */
    struct dangling_suffix *next; /* The next one found. Rounds never go down. */
} dangling_suffix;

typedef struct ambiguity {
    const dangling_suffix *suffixes; /* Each once, up to the round that settles the question. */
    bool found;
    reading readings[2]; /* Of a shortest ambiguous bit string. */
} ambiguity;

ambiguity find_ambiguity(const codebook *code);

#endif
