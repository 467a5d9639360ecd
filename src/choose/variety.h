/* Whether an array's elements have so few values that a palette is worth making. */
#ifndef HUFF_CHOOSE_VARIETY_H
#define HUFF_CHOOSE_VARIETY_H

#include "choose/survey.h"
#include "filter/palette.h"

/* The most entries that could pay, or 0 if none would. Without a palette, the array costs `bits`.
 * With `trusts_gaps`, values that lie apart are enough, since their indices will not. */
size_t huff_palette_prospect(const chunk_survey *survey, element_layout layout, uint32_t bits,
                             bool trusts_gaps);

#endif
