/* Writes .huf in any way that the format allows. It shares no code with the oracle. */
#ifndef HUFF_TESTS_BUILDER_H
#define HUFF_TESTS_BUILDER_H

#include "format/oracle/oracle.h"

/*
 * Fields
 */

void put_number(byte_array *out, uint64_t value, size_t width); /* Lowest byte first. */
uint64_t number_at(const uint8_t *bytes, size_t width);         /* The same. */
void set_u32(byte_array *out, size_t position, uint32_t value);
void put_varint(byte_array *out, uint64_t value);
uint32_t crc_of(const uint8_t *data, size_t size);
byte_array copy_of(const uint8_t *data, size_t size);

typedef struct bit_writer {
    byte_array *out;
    bool set_padding; /* Pad with ones. */
    size_t used;      /* Bits of the last byte. Set it to 0 to pad that byte and start another. */
} bit_writer;

void put_high_bit(bit_writer *writer, size_t bit); /* Fills each byte from its highest bit. */
void put_low_bit(bit_writer *writer, size_t bit);  /* From its lowest. */

/*
 * Tries
 */

typedef struct trie_leaf {
    uint8_t byte;
    uint8_t depth;
    uint8_t steps[255]; /* From the root: 0 for left, 1 for right. */
} trie_leaf;

/* The leaves from left to right. */
typedef struct leaf_list {
    trie_leaf at[256];
    size_t count;
} leaf_list;

typedef enum trie_shape {
    LEANS_LEFT,
    LEANS_RIGHT,
    BALANCED,
    BUSHY,   /* Random leaves are split. */
    STRINGY, /* Mostly the newest leaves are split. */
    CLUMPED, /* Random leaves become complete subtrees. */
    FANNED,  /* The last leaf does, again and again: each is a fan with a branch. */
    TRIE_SHAPES
} trie_shape;

/* The leaves get distinct bytes, in a random order. */
void grow_trie(leaf_list *trie, trie_shape shape, size_t leaves, uint64_t *seed);
/* A fan of `width`, whose last leaf becomes a complete subtree of `branch_height`, which may be 0.
 */
void grow_fan(leaf_list *trie, size_t width, size_t branch_height, uint64_t *seed);
/* 256 leaves. The first two are the deepest, at a depth of 9 or more. */
void grow_trie_to_depth(leaf_list *trie, size_t depth, uint64_t *seed);

void put_trie(bit_writer *writer, const leaf_list *trie);

/* The trie is written as it is, whether or not a table may have it. */
byte_array build_table(const leaf_list *trie, bool set_padding);

/*
 * Blocks and planes
 */

/* `symbols` holds numbers of leaves, not bytes, since two leaves may have the same byte. */
void put_coded_block(byte_array *payload, block_kind kind, const leaf_list *trie,
                     const byte_array *symbols, bool set_padding);

typedef enum block_mix {
    RUNS_AND_STORED, /* Long runs are repeat blocks. For content that is too large for the next. */
    ANY_BUT_MAPS,    /* Cut at random, into blocks of any kind that fits, under random tries. */
    ANY_BLOCKS,
    NESTED_MAPS /* One map, whose parts are maps as far down as they may be. */
} block_mix;

typedef struct block_style {
    block_mix mix;
    const leaf_list *table; /* NULL unless the frame names one. */
    uint64_t *seed;
} block_style;

extern const block_style plain_blocks; /* RUNS_AND_STORED, which needs no seed. */

void put_plane(byte_array *payload, const byte_array *plane, const block_style *style);

/*
 * Filters
 */

#define LEGAL_FILTERS 475

extern const filter_fields no_filter;

/* Lists every legal combination of the fields for the kinds below SHAPED, with UNFILTERED first. */
void list_filters(filter_fields filters[LEGAL_FILTERS]);

uint8_t draw_width(uint64_t *seed); /* Of a shaped filter, or a palette. */
/* A shaped filter for `size` bytes, with any legal values in its other fields. */
filter_fields draw_shape(uint8_t order, uint8_t predictor, size_t size, uint64_t *seed);

void put_filter(byte_array *out, const filter_fields *f);

/*
 * Of element i of the rows. Only the lowest `width` bytes have meaning. `base` lines up with the
 * rows, if the predictor needs it.
 */
uint64_t residual(const filter_fields *f, const uint8_t *rows, const uint8_t *base, size_t i);

/*
 * Payloads. Each function here takes over the content and the payloads that it is given by value.
 */

/* Content, and a payload that stands for it. */
typedef struct coded_content {
    byte_array content;
    byte_array payload;
    uint8_t tag; /* Or 0, for a coded chunk that refers to nothing. */
} coded_content;

typedef struct repeat_fields {
    size_t gap;
    size_t length;
    size_t distance; /* 0 for that of the repeat before. */
} repeat_fields;

coded_content code_array(byte_array content, const filter_fields *filter, const block_style *style);
coded_content code_against_base(byte_array content, const filter_fields *filter,
                                const byte_array *base, size_t position, const block_style *style);
/* The first `skip` of the `loose` bytes are the head, and the others the tail. */
coded_content code_palette(uint8_t width, uint8_t skip, byte_array loose, coded_content entries,
                           coded_content indices);
coded_content code_repeats(const repeat_fields *repeats, size_t count, coded_content literals,
                           const block_style *style);

/* Random content of roughly `size` bytes, with every choice that the format leaves made at random.
 */
coded_content draw_array(size_t size, const block_style *style);
coded_content draw_palette(size_t size, const block_style *style);
coded_content draw_repeats(size_t size, const block_style *style);
/* Of exactly `size` bytes, which the base must have. */
coded_content draw_against_base(size_t size, const byte_array *base, const block_style *style);

/* The same for the steps of release 1.2. Each draws what it holds from all the lower kinds. */
coded_content draw_records(size_t size, const block_style *style);
coded_content draw_multiples(size_t size, const block_style *style);
coded_content draw_mask(size_t size, const block_style *style);
coded_content draw_classes(size_t size, const byte_array *base, const block_style *style);
/* Of any kind below `kinds`. */
coded_content draw_payload(uint8_t kinds, size_t size, const block_style *style);

/* What the files that draw payloads share. */
coded_content under_any_filter(byte_array content, const block_style *style);
void put_base_fields(byte_array *payload, const byte_array *base, size_t position, size_t size);
void put_inner(byte_array *payload, coded_content inner); /* Appends its payload. */

/*
 * Frames
 */

/* Start from {0}. */
typedef struct stream_builder {
    byte_array stream;
    byte_array content;
    size_t frame_start;
    uint64_t frame_size;
    uint32_t frame_crc;
    byte_array entries; /* The index entry that each chunk of the frame would have. */
} stream_builder;

void begin_frame(stream_builder *builder, const byte_array *table); /* NULL for no table. */
/* With a NULL payload, the chunk is stored. */
void add_chunk(stream_builder *builder, const byte_array *content, const byte_array *payload);
void add_coded_chunk(stream_builder *builder, coded_content chunk); /* Frees it. */
/* An array, of ANY_BUT_MAPS up to 4 KiB and otherwise of RUNS_AND_STORED. */
void add_random_chunk(stream_builder *builder, const byte_array *content,
                      const filter_fields *filter, const leaf_list *table, uint64_t *seed);
/* A chunk of one coded block, with no filter. Its padding is ones if its size is odd. */
void add_block_chunk(stream_builder *builder, block_kind kind, const leaf_list *trie,
                     const byte_array *symbols);
/* A random chunk with tag 5, 6 or 7, whose window has `size` bytes of `from`, or all of it. */
void add_referring_chunk(stream_builder *builder, uint8_t tag, size_t size, const byte_array *from,
                         const block_style *style);
/* Makes the frame long, and adds chunks of up to `size` bytes that refer to what it has so far. */
void add_long_chunks(stream_builder *builder, size_t count, size_t size, const block_style *style);
void end_frame(stream_builder *builder);
/* With an index of the given stride, right or wrong; or with the byte 01, if that is 0. */
void end_frame_with_stride(stream_builder *builder, size_t stride);
void free_builder(stream_builder *builder);

#endif
