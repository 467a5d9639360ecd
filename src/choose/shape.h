/*
 * Finding the lengths of records and rows. A few short probes are held against all that lies before
 * them, and the distances at which they match best stand out.
 */
#ifndef HUFF_CHOOSE_SHAPE_H
#define HUFF_CHOOSE_SHAPE_H

#include "choose/survey.h"

/*
 * The length in bytes, up to `most`, of a record or a set of channels; or 0 unless the bytes match
 * clearly better there than at the `known` distance.
 */
size_t huff_find_stride(const chunk_survey *survey, size_t known, size_t most);

/* The length of a row, in pixels of `stride` bytes, by the byte at `phase` in each. Or 0. */
size_t huff_find_row(const chunk_survey *survey, size_t stride, size_t phase);

/* The length of the lines of a text, with their ends, if they seem all alike. Or 0. */
size_t huff_find_line(const uint8_t *src, size_t size);

#endif
