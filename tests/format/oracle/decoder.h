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

/* fields.c */
const uint8_t *read_bytes(input *in, uint64_t size);
input read_part(input *in, uint64_t size);
uint8_t read_u8(input *in);
uint64_t lowest_byte_first(const uint8_t *bytes, size_t width);
uint64_t read_u32(input *in);
uint64_t read_varint(input *in);
size_t read_size(input *in, size_t most);
uint32_t extend_crc(uint64_t crc, const uint8_t *data, size_t size);
size_t read_high_bit(const input *body, size_t *cursor);
size_t read_low_bit(const input *body, size_t *cursor);
void read_magic(input *in, const char magic[4], oracle_cause otherwise);
void read_version(input *in, oracle_cause if_zero);

/* trie.c */
bool is_leaf(const node *at);
void read_trie(const input *body, size_t *cursor, trie *code);

/* block.c, payload.c and table.c */
void read_plane(input *payload, uint8_t *plane, size_t plane_size);
void read_payload(input *payload, uint8_t *content, size_t size);
void read_table(input *file);

#endif
