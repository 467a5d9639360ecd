/* The filter's number and parameters. Files hold them, so they are a format: see docs/arrays.md. */
#ifndef HUFF_HDF5_PARAMETERS_H
#define HUFF_HDF5_PARAMETERS_H

#include <stdbool.h>

#include "huff.h"

enum { FILTER_ID = 51285 }; /* From the range for private use. */

enum { MOST_AXES = 6 };
enum { MOST_VALUES = 8 + MOST_AXES }; /* h5py reads up to 16, and h5repack up to 20. */

typedef struct parameters {
    uint32_t level; /* 0 is the default. */
    /* What HDF5 may hand to the filter as one chunk, in bytes. */
    uint64_t size;
    bool is_size_exact; /* Otherwise it is the most. */
    /* The layout of a chunk, unless `width` is 0. */
    uint32_t kind;
    uint32_t width;
    bool is_big_endian;
    uint32_t rank;
    uint64_t shape[MOST_AXES];
} parameters;

/*
 * Returns NULL, or what is wrong. Values that are only a user's, a level or nothing, are valid too:
 * HDF5 does not let a filter complete them for elements of variable length.
 */
const char *parameters_read(parameters *self, const unsigned values[], size_t count);

/* Returns the count. */
size_t parameters_write(const parameters *self, unsigned values[MOST_VALUES]);

/* Appends a faster axis. Where there are too many, the two slowest become one. */
void parameters_add_axis(parameters *self, uint64_t length);

#endif
