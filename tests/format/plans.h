/* For a test that uses the library's own headers, whose names clash with the oracle's. */
#ifndef HUFF_TESTS_PLANS_H
#define HUFF_TESTS_PLANS_H

#include "support/support.h"

/* As a frame's only chunk, in the oracle and the library. `base` is the base's bytes, or NULL. */
void assert_payload_expands(const byte_array *payload, const byte_array *base,
                            const byte_array *content);

#endif
