/* What a base's encoders share: which parts can be used, and their landmarks. It never changes. */
#ifndef HUFF_MATCH_SURVEY_H
#define HUFF_MATCH_SURVEY_H

#include "content/chain.h"
#include "match/landmarks.h"

typedef struct base_survey {
    const huff_base *base;
    part_link *links; /* One for each part, as is the next. */
    landmark_run *runs;
    landmark_table *table; /* NULL if no part is searched. */
    /* The parts that may be used directly, in an order that depends on their content alone. */
    size_t usable_count;
    uint32_t *usable;
} base_survey;

/* After a failure, *made is NULL. */
huff_status huff_survey_make(base_survey **made, const huff_base *base, huff_base_fault *fault);
void huff_survey_free(base_survey *survey); /* NULL is allowed. */

#endif
