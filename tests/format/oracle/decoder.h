/* What the parts of the oracle share. Each `require` in them is one rule of docs/format.md. */
#ifndef HUFF_TESTS_ORACLE_DECODER_H
#define HUFF_TESTS_ORACLE_DECODER_H

#include "oracle.h"

#define MAX_NODES 511 /* 256 leaves and the 255 nodes that join them. */

typedef struct node {
    struct node *child[2]; /* NULL in a leaf. */
    uint8_t byte;
    size_t depth;
    size_t width;  /* By node: of the fields in this node's group, if it has one. */
    size_t cursor; /* By node: the next bit of this node's group, counted from the body's start. */
} node;

typedef struct trie {
    node nodes[MAX_NODES]; /* In pre-order, so the root is first. */
    size_t size;
} trie;

/* What the index says of a chunk. */
typedef struct index_entry {
    uint64_t offset;
    uint64_t position;
    uint64_t check;
} index_entry;

typedef struct decoder {
    jmp_buf escape;
    oracle_cause cause;
    byte_array *content;
    oracle_report *report;
    bool has_table;
    uint64_t table_id;
    trie table;
    bool frame_uses_table;
    bool frame_is_long;
    byte_array refers_back;  /* In such a frame: for each byte, whether its chunk does. */
    const byte_array *parts; /* Their content, or NULL if there is no base. */
    size_t part_count;
    const uint8_t *stream_start;
    byte_array entries; /* An index_entry for every chunk of the frame so far. */
} decoder;

/* The stream, a payload or a body. They differ in what it means to run off the end. */
typedef struct input {
    decoder *decoder;
    const uint8_t *data;
    size_t size;
    size_t used;
    oracle_cause past_the_end;
} input;

static inline void require(const input *in, bool rule_holds, oracle_cause otherwise)
{
    if (!rule_holds) {
        in->decoder->cause = otherwise;
        longjmp(in->decoder->escape, 1);
    }
}

static inline void note_most(size_t *most, size_t value)
{
    if (value > *most) {
        *most = value;
    }
}

/* fields.c */
const uint8_t *read_bytes(input *in, uint64_t size);
input read_part(input *in, uint64_t size);
uint8_t read_u8(input *in);
uint64_t lowest_byte_first(const uint8_t *bytes, size_t width);
uint64_t read_u32(input *in);
uint64_t read_varint(input *in);
size_t read_size(input *in, size_t most);
uint32_t extend_crc(uint64_t crc, const uint8_t *data, size_t size);
void require_check(const input *in, const uint8_t *check, uint32_t crc);
size_t read_high_bit(const input *body, size_t *cursor);
size_t read_low_bit(const input *body, size_t *cursor);
void read_magic(input *in, const char magic[4], oracle_cause otherwise);
void read_version(input *in, oracle_cause if_zero);

/* trie.c */
bool is_leaf(const node *at);
void read_trie(const input *body, size_t *cursor, trie *code);

/* block.c */
void read_plane(input *payload, uint8_t *plane, size_t plane_size);

/* filter.c */
filter_fields read_filter(input *payload, uint8_t kind);

/* restore.c. `base` has the base's bytes for these rows, if the predictor needs them. */
uint64_t unzigzag(uint64_t r);
void undo_differences(uint8_t *plane, size_t size);
void restore_elements(const filter_fields *f, uint8_t *rows, size_t size, const uint8_t *base);

/* payload.c. It reads a payload whose kind must be less than `kinds`. */
void read_payload(input *payload, uint8_t kinds, uint8_t *content, size_t size);
uint8_t read_kind(input *payload);
/* Reads the head and the tail into the content. Returns the head's size, and sets the rows between.
 */
size_t read_ends(input *payload, uint8_t *content, size_t size, size_t skip, size_t row_size,
                 size_t *rows);

/* array.c, palette.c and repeats.c. Each starts after the kind. `base` may be NULL. */
void read_array(input *payload, uint8_t kind, uint8_t *content, size_t size, const uint8_t *base);
void read_palette(input *payload, uint8_t *content, size_t size);
void read_repeats(input *payload, uint8_t *content, size_t size);

/* classes.c */
typedef struct cuts {
    size_t classes;
    uint8_t at[3];
} cuts;

/* The members of all the classes, one class after another, and those that are still to be taken. */
typedef struct dealt_members {
    input classes[4];
} dealt_members;

cuts read_cuts(input *payload);
dealt_members read_class_planes(input *payload, cuts by, uint8_t *store, size_t members,
                                size_t width);
const uint8_t *next_member(dealt_members *dealt, cuts by, uint8_t key, size_t width);
void read_classes(input *payload, uint8_t *content, size_t size, const uint8_t *base);

/* records.c and masks.c. Each starts after the kind. */
void read_records(input *payload, uint8_t *content, size_t size);
void read_multiples(input *payload, uint8_t *content, size_t size);
void read_mask(input *payload, uint8_t *content, size_t size);

/* base.c and table.c */
void read_against_base(input *payload, uint8_t tag, uint64_t offset, uint8_t *content, size_t size);
void read_table(input *file);

#endif
