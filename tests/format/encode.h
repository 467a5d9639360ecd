/* Has the library write frames and tables. A table or a base is its file, or NULL. */
#ifndef HUFF_TESTS_ENCODE_H
#define HUFF_TESTS_ENCODE_H

#include "support/support.h"

/* Appends one frame to `stream`, with a flush after every `piece` bytes. */
void encode_frame(byte_array *stream, const byte_array *content, huff_options options,
                  const byte_array *table, const byte_array *base, size_t piece);

byte_array train_table(const byte_array *sample);

#endif
