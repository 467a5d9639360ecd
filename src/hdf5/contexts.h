/*
 * An encoder and a decoder that are kept from chunk to chunk. Any thread may take one, and gets a
 * new one if the kept one is in use or has other options.
 */
#ifndef HUFF_HDF5_CONTEXTS_H
#define HUFF_HDF5_CONTEXTS_H

#include <stdbool.h>

#include "huff.h"

typedef struct context {
    huff_options options;
    huff_encoder *encoder; /* One of these two is NULL. */
    huff_decoder *decoder;
} context;

huff_status take_encoder(context **taken, int32_t level, bool is_long);
huff_status take_decoder(context **taken);

/* NULL is allowed. */
void give_back(context *taken);

#endif
