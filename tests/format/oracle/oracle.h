/* A slow, plain decoder of .huf that follows docs/format.md and shares no code with the library. */
#ifndef HUFF_TESTS_ORACLE_H
#define HUFF_TESTS_ORACLE_H

#include "support/support.h"

#define MAX_CHUNK 262144

typedef enum oracle_cause {
    ACCEPTED,
    NOT_THIS_FORMAT,
    NEWER,
    TRUNCATED,
    CHECKSUM,
    CHUNK_ORDER,
    TRAILING,
    DAMAGED,
    TABLE_MISSING,
    TABLE_WRONG,
    TABLE_DAMAGED
} oracle_cause;

typedef enum block_kind {
    STORED,
    REPEAT,
    BY_SYMBOL,
    BY_NODE,
    TABLE_BY_SYMBOL,
    TABLE_BY_NODE,
    BLOCK_KINDS
} block_kind;

enum { UNFILTERED, AS_IT_IS, ROTATED, LEVEL, SLOPING, FILTER_KINDS };

typedef struct filter_fields {
    uint8_t kind;
    uint8_t width;
    uint8_t planes;
    uint8_t distance;
    uint8_t skip;
    uint8_t big_endian;
} filter_fields;

/* A block with a trie of its own. */
typedef struct oracle_code {
    uint64_t counts[256];
    uint64_t code_bits; /* Without the trie and the padding. */
} oracle_code;

/* What the decoder met. Start from {0}; the counts add up over calls. */
typedef struct oracle_report {
    void (*visit_code)(const oracle_code *code); /* Set by the caller, or NULL. */
    size_t frames;
    size_t stored_chunks;
    size_t coded_chunks;
    size_t widest_stride;               /* 0 if no frame had an index. */
    size_t filters[FILTER_KINDS][9][2]; /* By kind, width and big-endian. */
    size_t blocks[BLOCK_KINDS];
    size_t deepest_leaf;
    /* Those in use, by width and by their last exit: a leaf, or a group of width 1, or wider. */
    size_t groups[9][3];
    size_t wrong_check_position; /* After CHECKSUM: where the CRC is in the stream, */
    uint32_t right_check;        /* and what it should be. */
} oracle_report;

/*
 * Appends the content of each chunk that passes its check. `table` is a table file, or NULL.
 * Returns the cause of the first broken rule. Not for use on two threads at once.
 */
oracle_cause oracle_decode(byte_array *content, oracle_report *report, const byte_array *stream,
                           const byte_array *table);

#endif
