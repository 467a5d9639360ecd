/*
 * Finding the lengths of records and rows. A few short probes are held against all that lies before
 * them, and the distances at which they match best stand out.
 */
#ifndef HUFF_CHOOSE_STRIDES_H
#define HUFF_CHOOSE_STRIDES_H

#include "choose/estimate.h"

/* In bytes, or 0. */
typedef struct stride_match {
    size_t shortest;
    size_t best; /* A multiple of that, which is the same unless it matches clearly better. */
} stride_match;

/*
 * The length, up to `most`, of a record or a set of channels; or none unless the bytes match
 * clearly better there than at the `known` distance.
 */
stride_match huff_find_stride(const array_sample *sample, size_t known, size_t margin);

/* In pixels, or 0. */
typedef struct row_lengths {
    size_t of_picture;
    size_t of_channels; /* A short row, of channels that resemble each other. */
} row_lengths;

/* Pixels have `stride` bytes, and are judged by the one at `phase`. */
row_lengths huff_find_rows(const array_sample *sample, size_t stride, size_t phase, size_t longest);

#endif
