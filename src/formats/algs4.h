/*
 * The file of Huffman.java in Sedgewick and Wayne's Algorithms: the pre-order trie, the number of
 * symbols, then their codewords. See docs/other-formats.md.
 */
#ifndef HUFF_FORMATS_ALGS4_H
#define HUFF_FORMATS_ALGS4_H

#include "huff.h"
#include "kernels/kernels.h"

/* The number of symbols is a Java int. */
enum { ALGS4_COUNT_BITS = 32, ALGS4_MAX_SIZE = INT32_MAX };

/*
 * Reads the source twice, so without read_at it gives HUFF_ERROR_UNSUPPORTED. The second pass stops
 * where the first did, and gives HUFF_ERROR_INPUT_CHANGED unless it finds the same counts.
 * HUFF_ERROR_TOO_LARGE comes before any output. What a failure leaves is never a whole file.
 */
huff_status huff_algs4_compress(const kernel_table *kernels, const huff_source *source,
                                const huff_sink *sink);

/* The trie and the buffers, kept from file to file. */
typedef struct algs4_reader algs4_reader;

/*
 * If *reader is NULL, it makes one; pass that to free(), even after a failure.
 *
 *   HUFF_ERROR_FORMAT     The trie has over 256 leaves, or two for one byte.
 *   HUFF_ERROR_DAMAGED    The count is negative, or a bit that fills the last byte is set.
 *   HUFF_ERROR_TRUNCATED  The bits run out.
 *   HUFF_ERROR_TRAILING   Bytes other than zeros follow.
 */
huff_status huff_algs4_expand(algs4_reader **reader, const huff_source *source,
                              const huff_sink *sink);

#endif
