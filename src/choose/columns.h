/* Grouping the bytes of a record into fields, and giving those classes, by their own statistics. */
#ifndef HUFF_CHOOSE_COLUMNS_H
#define HUFF_CHOOSE_COLUMNS_H

#include "choose/estimate.h"
#include "filter/fields.h"

typedef struct fields_choice {
    record_layout layout; /* None if its size is 0. */
    uint16_t lead;        /* The bytes before the scale's top one. */
    /* In bits for 256 records: */
    uint32_t cost;
    uint32_t saving; /* Against plain bytes. */
} fields_choice;

/* For runs that were found with a lead of 1. Returns false if the bytes form no few fields. */
bool huff_choose_fields(fields_choice *choice, estimator *estimates, const record_split *split,
                        const uint8_t *src);

/* Moves the cuts that go by a scale's size to suit these runs. */
void huff_adjust_cuts(record_split *split, size_t lead, const uint8_t *src);

#endif
