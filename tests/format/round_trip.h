/* Has the oracle read what the encoder wrote. A table or a base is its file, or NULL. */
#ifndef HUFF_TESTS_ROUND_TRIP_H
#define HUFF_TESTS_ROUND_TRIP_H

#include "oracle/oracle.h"

/* Also asserts that every code is optimal, and that huff_inspect agrees. Returns what it met. */
oracle_report assert_oracle_reads(const byte_array *stream, const byte_array *table,
                                  const byte_array *base, const byte_array *content);

/* Encodes one frame, with a flush after every `piece` bytes, and does the above. */
oracle_report round_trip(const byte_array *content, int32_t level, const char *filter,
                         const byte_array *table, size_t piece);

#endif
