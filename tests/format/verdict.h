/* Holds the library to the oracle, through huff.h. A table or a base is its file, or NULL. */
#ifndef HUFF_TESTS_VERDICT_H
#define HUFF_TESTS_VERDICT_H

#include "oracle/oracle.h"

huff_status status_for(oracle_cause cause);

/* The ways to expand: each of the library's three interfaces at each CPU level that runs here. */
size_t count_ways(void);

/*
 * Returns the library's verdict, and asserts that an accepted stream gives `content`. `way` may be
 * any number, and wraps around.
 */
huff_status expand_one_way(size_t way, const byte_array *stream, const byte_array *table,
                           const byte_array *base, const byte_array *content);

/* In the oracle, and in the library every way. An accepted stream is inspected too. */
void assert_expands(const byte_array *stream, const byte_array *table, const byte_array *base,
                    const byte_array *content);
void assert_verdict(const char *name, const byte_array *stream, const byte_array *table,
                    const byte_array *base, oracle_cause expected);

#endif
