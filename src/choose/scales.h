/*
 * Finding records that are nearly noise, such as blocks of quantised weights. Each has a scale,
 * whose top byte changes little from record to record, while most of its other bytes change a lot.
 */
#ifndef HUFF_CHOOSE_SCALES_H
#define HUFF_CHOOSE_SCALES_H

#include "filter/fields.h"

enum { LONGEST_SCALED = 1024 };

/* The length, up to `longest`, of such records at the start of src; or 0. */
size_t huff_find_record_length(const uint8_t *src, size_t size, size_t longest);

/* Sets the runs of records of the split's length, whose scale's top byte has `lead` bytes before
 * it. */
void huff_find_runs(record_split *split, size_t lead, const uint8_t *src, size_t size);

#endif
