/* Weights are exact: whole numbers of one common unit, so that 0.1 + 0.2 ties with 0.3. */
#ifndef HUFF_EXPLAIN_WEIGHT_H
#define HUFF_EXPLAIN_WEIGHT_H

#include "text.h"

#include <stdint.h>

/*
 * The most that a denominator or a sum of weights can be. None of the codes compared averages over
 * 12 bits a symbol, so their totals fit in 64 bits too.
 */
#define MAX_WEIGHT UINT64_C(1000000000000000000)

typedef enum notation { NOTATION_DECIMAL, NOTATION_PERCENT, NOTATION_FRACTION } notation;

/* The unit is 1/denominator. Unless the notation is fractions, it has a finite decimal form. */
typedef struct weight_unit {
    uint64_t denominator;
    notation style;
} weight_unit;

typedef struct weight_value {
    uint64_t count;
    weight_unit unit;
} weight_value;

/* Reads 45, 0.45, 45% or 9/20. Returns NULL, or what is wrong. */
const char *parse_weight(weight_value *weight, span text);

/* These two return false if a number would pass MAX_WEIGHT. */
bool refine_unit(weight_unit *common, weight_unit other); /* Until it divides the other too. */
bool count_in_unit(uint64_t *count, weight_value weight, weight_unit common);

const char *weight_text(uint64_t count, weight_unit unit);  /* In the user's notation. */
const char *amount_text(uint64_t count, weight_unit unit);  /* The same, but never a percentage. */
const char *decimal_text(uint64_t count, weight_unit unit); /* Rounded only if it has no end. */

#endif
