/* Whether an array's elements have so few values that a palette is worth making. */
#ifndef HUFF_CHOOSE_VARIETY_H
#define HUFF_CHOOSE_VARIETY_H

#include "choose/array.h"
#include "filter/palette.h"

/* Returns the most entries that could pay. Unless that is 0, it sets the elements' layout. */
size_t huff_choose_palette(element_layout *layout, const chunk_survey *survey,
                           const array_choice *choice, bool is_text);

#endif
