/* Inputs and checks that the tests of the algs4 and gzip formats share. */
#ifndef HUFF_TESTS_FORMATS_SAMPLES_H
#define HUFF_TESTS_FORMATS_SAMPLES_H

#include <stdio.h>

#include "support/support.h"

typedef void sample_visitor(const byte_array *content, void *context);

/* Inputs at the limits of both formats, and on either side of each buffer and block size. */
void visit_edge_cases(sample_visitor *visit, void *context);

/* Each returns how many files it found, which is 0 without the shared folder. */
size_t visit_corpus(sample_visitor *visit, void *context);
size_t visit_algs4_pairs(void (*visit)(const byte_array *content, const byte_array *file));

byte_array read_all(FILE *file);
byte_array bytes_of(const char *text);

typedef enum bit_order { HIGHEST_FIRST, LOWEST_FIRST } bit_order;

/* Appends the 0s and 1s of `digits`, which may have spaces, and zeros to fill the last byte. */
void append_bits(byte_array *array, const char *digits, bit_order order);

huff_options options_for(huff_format format, int32_t threads);

/* Through one call, into no more room than huff.h promises is enough. */
byte_array compressed_as(huff_format format, int32_t threads, const byte_array *content);

/*
 * Asserts the same result from a source read whole, by offset, and a few bytes at a time.
 * `content` is what must have been written by then, or NULL if that does not matter.
 */
void assert_expands(huff_format format, const byte_array *file, huff_status status,
                    const byte_array *content);

/* Fails each call of the source in turn, then each call of the sink, and asserts the error. */
void assert_reports_failures(huff_format format, bool compress, const byte_array *input);

#endif
