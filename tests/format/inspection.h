#ifndef HUFF_TESTS_INSPECTION_H
#define HUFF_TESTS_INSPECTION_H

#include "oracle/oracle.h"

/* huff_inspect finds in a valid stream just what the oracle `met` in it, and words it as promised.
 */
void assert_inspection_agrees(const byte_array *stream, const oracle_report *met);

#endif
