/* Sound files, the places of their chunks, ways to damage them, and what salvage makes of that. */
#ifndef HUFF_TESTS_UNIT_DAMAGE_H
#define HUFF_TESTS_UNIT_DAMAGE_H

#include "support/content.h"

enum { MAX_CHUNKS = 1024, MAX_LOSSES = 256 };

typedef struct chunk_place {
    size_t start; /* In the file, as are the next two. */
    size_t body;
    size_t end;
    size_t offset; /* In the content. */
    size_t size;
} chunk_place;

typedef struct sample {
    byte_array content;
    byte_array file;
    size_t chunks;
    chunk_place places[MAX_CHUNKS];
} sample;

/* Takes over the content. It flushes after every `piece` bytes, unless that is 0. */
sample *sample_of(byte_array content, size_t piece, const huff_options *options);
void sample_free(sample *made);

/* A copy in which `added` bytes of noise take the place of `removed` bytes. */
byte_array spliced(const byte_array *file, size_t position, size_t removed, size_t added);

typedef struct loss {
    uint64_t offset;
    uint64_t length;
} loss;

typedef struct salvaged {
    huff_status status;
    byte_array output;
    size_t loss_count;
    loss losses[MAX_LOSSES];
} salvaged;

/* Frees the file. */
salvaged salvage(byte_array file, const huff_options *options);

/*
 * Asserts that the output is the content, but for zeros in the reported losses and an end that is
 * reported lost. Frees it, and returns how many bytes are lost.
 */
size_t assert_true_to(const salvaged *result, const byte_array *content);

#endif
