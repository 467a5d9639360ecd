/* A slow, plain decoder of .huf that follows docs/format.md and shares no code with the library. */
#ifndef HUFF_TESTS_ORACLE_H
#define HUFF_TESTS_ORACLE_H

#include "support/support.h"

#define MAX_CHUNK 262144
#define MAX_NESTED_MAPS 4
#define MAX_ENTRIES 65536 /* In a palette. */
#define MAX_REPEATS 65536
#define MOST_PARTS 8 /* That the oracle takes. */

enum {
    CODED_CHUNK = 1,
    STORED_CHUNK,
    END_MARK,
    BASE_CHUNK,
    PART_CHUNK,
    EDITED_CHUNK,
    LONG_CHUNK,
    TAGS
};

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
    BASE_MISSING,
    BASE_WRONG,
    /* The rest are faults of the table or the base, whatever the stream. */
    TABLE_DAMAGED,
    BASE_UNUSABLE
} oracle_cause;

typedef enum block_kind {
    STORED,
    REPEAT,
    BY_SYMBOL,
    BY_NODE,
    TABLE_BY_SYMBOL,
    TABLE_BY_NODE,
    MAP,
    BLOCK_KINDS
} block_kind;

/* The kinds of payload. Those of arrays are the kinds of filter. */
enum {
    UNFILTERED,
    AS_IT_IS,
    ROTATED,
    LEVEL,
    SLOPING,
    SHAPED,
    PALETTE,
    REPEATS,
    FIELDS,
    MULTIPLES,
    MASK,
    CLASSES,
    PAYLOAD_KINDS
};
enum { OF_INTEGERS, TIMES_A_UNIT, OVER_A_UNIT, OPERATIONS };
enum { FILTER_KINDS = SHAPED + 1 };

enum {
    NO_PREDICTOR,
    LEVEL_PREDICTOR,
    SLOPE_PREDICTOR,
    SMOOTH_PREDICTOR,
    BASE_PREDICTOR,
    PREDICTORS
};

typedef struct filter_fields {
    uint8_t kind;
    uint8_t width;
    uint16_t planes; /* 1 to 256. */
    uint8_t distance;
    uint8_t skip;
    uint8_t big_endian;
    /* The rest are 0 unless the kind is SHAPED. */
    uint8_t order;
    uint8_t predictor;
    uint8_t has_differenced;
    uint32_t reach;
    uint8_t differenced[32];
} filter_fields;

/* A block with a trie of its own. */
typedef struct oracle_code {
    uint64_t counts[256];
    uint64_t code_bits; /* Without the trie and the padding. */
} oracle_code;

/* What the decoder met. Start from {0}; the counts add up over calls. */
typedef struct oracle_report {
    void (*visit_code)(const oracle_code *code); /* Set by the caller, or NULL. */
    bool trusts_names; /* Set by the caller: a named window's check is not compared. */
    size_t frames;
    size_t stored_chunks;
    size_t coded_chunks;
    size_t base_chunks; /* These count as coded too. */
    size_t tags[TAGS];
    size_t copies;
    size_t edits;
    uint64_t latest_base_position;
    size_t widest_stride;               /* 0 if no frame had an index. */
    size_t filters[FILTER_KINDS][9][2]; /* By kind, width and big-endian. */
    filter_fields latest_filter;
    size_t payloads[PAYLOAD_KINDS]; /* With those inside others. */
    size_t shapes[4][PREDICTORS];   /* Shaped filters, by order and predictor. */
    size_t differenced_planes;
    size_t most_planes;
    size_t palettes[9][3]; /* By the width of an entry, and of an index. */
    size_t palettes_of_literals;
    size_t reused_distances;
    size_t overlapping_repeats;
    size_t short_repeats;             /* Of under 8 bytes. */
    size_t largest_repeat_numbers[3]; /* The gap, the length and the distance. */
    size_t rotations[8];              /* Of shaped filters, by their bits. */
    size_t latest_record_length;
    size_t most_fields;
    size_t most_runs;
    size_t fields_by_classes[5];
    size_t planes_by_classes[5];        /* Against a base. */
    size_t multiples[OPERATIONS][9][2]; /* By operation, width and big-endian. */
    size_t corrections;
    size_t inner_masks;
    size_t masks[9]; /* By width. */
    size_t blocks[BLOCK_KINDS];
    size_t most_nested_maps;
    size_t deepest_leaf;
    /* Those in use, by width and by their last exit: a leaf, or a group of width 1, or wider. */
    size_t groups[9][3];
    size_t wrong_check_position; /* After CHECKSUM: where the CRC is in the stream, */
    uint32_t right_check;        /* and what it should be. */
} oracle_report;

/*
 * Appends the content of each chunk that passes its check. `table` and `base` are files, or NULL.
 * Returns the cause of the first broken rule. Not for use on two threads at once.
 */
oracle_cause oracle_decode(byte_array *content, oracle_report *report, const byte_array *stream,
                           const byte_array *table, const byte_array *base);

/* The same, with a base of several files. */
oracle_cause oracle_decode_with_parts(byte_array *content, oracle_report *report,
                                      const byte_array *stream, const byte_array *table,
                                      const byte_array *files, size_t count);

#endif
