/*
 * libhuff: Huffman compression of buffers and streams. MIT licence.
 *
 * There are three ways in, and all write the same bytes:
 *
 *   one call    huff_compress, huff_decompress             whole buffers in memory
 *   buffers     huff_encode, huff_decode                   you feed pieces of any size
 *   callbacks   huff_encode_stream, huff_decode_stream     the library reads and writes
 *
 * What holds for every function:
 *
 * - It never prints, exits or opens a file, and there is no mutable global state.
 * - A context serves one call at a time. Different contexts may run on different threads.
 * - Input and output must not overlap. A buffer may be NULL when its size is 0; any other pointer
 *   may be NULL only where the comment says so.
 * - All of an output buffer's capacity may be used as working space. Only the bytes reported as
 *   written have meaning.
 * - A callback must return normally, and must not use the context that called it.
 * - It fits a thread with 64 KiB of stack, and leaves a callback at least 24 KiB of that. On the
 *   library's own threads, which have 1 MiB, a callback gets over 512 KiB.
 * - Compressed input may be hostile: it gives an error or a result, in bounded memory.
 * - The environment variable HUFF_CPU (portable, avx2, avx512 or neon) caps the instruction set.
 *   It is read when a context is made, and changes only the speed.
 */
#ifndef HUFF_H
#define HUFF_H

#include <stddef.h>
#include <stdint.h>

#define HUFF_VERSION "1.2.0"
#define HUFF_VERSION_NUMBER 10200 /* major * 10000 + minor * 100 + patch */

#if defined(__GNUC__)
#define HUFF_API __attribute__((visibility("default")))
#define HUFF_EXTENSION __extension__ /* For a C11 feature, in case the caller is C99. */
#else
#define HUFF_API
#define HUFF_EXTENSION
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* The numbers never change. Later releases may add errors, all below 64. */
typedef enum huff_status {
    HUFF_OK = 0,
    HUFF_AGAIN = 1, /* Not an error: huff_encode or huff_decode needs more room for output. */

    /* The call */
    HUFF_ERROR_ARGUMENT = 10,    /* A missing pointer, a bad option or a call out of turn. */
    HUFF_ERROR_FILTER = 11,      /* No filter has that name. */
    HUFF_ERROR_UNSUPPORTED = 12, /* The format cannot do this; see huff_format. */
    HUFF_ERROR_MEMORY = 13,
    HUFF_ERROR_CAPACITY = 14,      /* The result does not fit in the output buffer. */
    HUFF_ERROR_READ = 15,          /* The source's callback failed. */
    HUFF_ERROR_WRITE = 16,         /* The sink's callback failed. */
    HUFF_ERROR_TOO_LARGE = 17,     /* More input than the format can hold. */
    HUFF_ERROR_INPUT_CHANGED = 18, /* A source that is read twice gave different bytes. */
    HUFF_ERROR_RANGE = 19,         /* The range reaches past the end of the content. */
    HUFF_ERROR_READ_BACK = 20,     /* Long mode has to read earlier input again, and cannot. */

    /* The compressed data */
    HUFF_ERROR_FORMAT = 30,      /* It is not in the format asked for. */
    HUFF_ERROR_NEWER = 31,       /* It uses a value that is reserved for a later release. */
    HUFF_ERROR_TRUNCATED = 32,   /* It ends too early, or is empty. */
    HUFF_ERROR_DAMAGED = 33,     /* It breaks a rule of the format. */
    HUFF_ERROR_CHECKSUM = 34,    /* It decodes, but not to the bytes that were compressed. */
    HUFF_ERROR_CHUNK_ORDER = 35, /* A chunk is missing, repeated or out of place. */
    HUFF_ERROR_TRAILING = 36,    /* Bytes other than zeros follow the last frame. */

    /* Trained tables */
    HUFF_ERROR_TABLE_MISSING = 50, /* The data needs a table and the options give none. */
    HUFF_ERROR_TABLE_WRONG = 51,   /* The data needs a different table. */
    HUFF_ERROR_TABLE_DAMAGED = 52, /* The bytes given to huff_table_load are not a whole table. */

    /* Bases */
    HUFF_ERROR_BASE_MISSING = 55,    /* The data needs a base and the options give none. */
    HUFF_ERROR_BASE_WRONG = 56,      /* The data needs content that no part of the base has. */
    HUFF_ERROR_BASE_UNUSABLE = 57,   /* A part is .huf data that is damaged, or needs a table. */
    HUFF_ERROR_BASE_READ = 58,       /* A part's callback failed. */
    HUFF_ERROR_BASE_INCOMPLETE = 59, /* A part needs a part of its own, which the base lacks. */
    HUFF_ERROR_BASE_CIRCLE = 60,     /* Parts need each other, and none of them stands alone. */
    HUFF_ERROR_BASE_DEPTH = 61       /* A chain of parts is too long, or too tangled, to follow. */
} huff_status;

/* These four return static strings. */
HUFF_API const char *huff_status_message(huff_status status); /* A phrase in lower case. */
HUFF_API const char *huff_version(void);                      /* Of the library that is running. */
HUFF_API const char *huff_cpu_level(void);                    /* In use, under HUFF_CPU. */
HUFF_API const char *huff_crc_library(void);                  /* "zlib", or "huff" for its own. */

/* The CRC-32 of gzip and PNG, which .huf data holds too. Start with a `crc` of 0, or pass the last
 * result to go on. `data` may be NULL if `size` is 0. */
HUFF_API uint32_t huff_checksum(uint32_t crc, const void *data, size_t size);

/*
 * Options
 */

/* The format to write, or to expect. Only .huf has ranges; the others ignore level, filter,
 * table, base and long mode. */
typedef enum huff_format {
    HUFF_FORMAT_HUF = 0,
    /*
     * Writes Huffman-only deflate. Reads gzip members of any kind, though not through huff_decode.
     * Bytes other than zeros after the last give HUFF_ERROR_TRAILING, once a sink has had all the
     * content; gzip itself only warns.
     */
    HUFF_FORMAT_GZIP = 1,
    /*
     * The file of Sedgewick and Wayne's Algorithms: no checksum, at most 2^31-1 bytes. Not through
     * huff_encode or huff_decode. Writing takes two passes, so a source needs read_at.
     */
    HUFF_FORMAT_ALGS4 = 2
} huff_format;

/* Levels 2 and 3 act as FAST, 4 to 7 as DEFAULT, and 8 as BEST. */
#define HUFF_LEVEL_FAST 1    /* With no filter, base or long mode, 1.0.0 can read it. */
#define HUFF_LEVEL_DEFAULT 5 /* Each chunk's filter is chosen from a sample. */
#define HUFF_LEVEL_BEST 9    /* Tries more filters, short repeats and smaller blocks. */

#define HUFF_MAX_THREADS 256 /* A larger number of threads acts as this. */

typedef struct huff_table huff_table;
typedef struct huff_base huff_base;

/*
 * Start from HUFF_OPTIONS_INIT. Zero or NULL in any other field means its default, and a NULL
 * huff_options pointer means all the defaults. A field that is ignored must still be valid. Later
 * releases add fields at the end only, and struct_size tells the library which of them the caller
 * knows. An older library refuses a field that it does not know with HUFF_ERROR_ARGUMENT, unless it
 * is zero.
 */
typedef struct huff_options {
    size_t struct_size;
    int32_t level;   /* 1 to 9. Ignored in expansion. */
    int32_t threads; /* The most to use, the caller's included; the default is 1. */
    /*
     * A type: "rgb", "rgba", a float ("bf16", "f16", "f32", "f64") or a sample ("s8", "s16", "s24",
     * "s32", "s64", or the same with "u"). One wider than a byte takes "be" for big-endian. A float
     * or a sample then takes "xN" for N channels, and any type takes "rowN" for rows of N pixels,
     * as in "s16bex2" and "rgbrow640". N is at least 2. Two rows, or two samples of all channels,
     * must fit in a chunk. A type acts as a layout (see below), but at HUFF_LEVEL_FAST it forces
     * its filter.
     *
     * These force theirs at any level: "none", "planes2", "planes4", "planes8", and "record2" to
     * "record256" for records of that many bytes. The default is "auto". Ignored in expansion.
     */
    const char *filter;
    const huff_table *table; /* Must outlive every context made with it. */
    int64_t format;          /* A huff_format, wide enough to leave no padding. */
    /*
     * Content that resembles this, and that expansion will need too. Must outlive every context
     * made with it. HUFF_LEVEL_FAST acts as DEFAULT when there is one.
     */
    const huff_base *base;
    const void *reserved; /* Must be NULL. It leaves no padding where pointers have 32 bits. */
    /*
     * 1 lets the input's own earlier content serve as a base too, at any distance. Compression and
     * expansion then read earlier input again, so they need a source with read_at, or one call that
     * is given all the input and enough room. Anything else gives HUFF_ERROR_READ_BACK. The input
     * must not change meanwhile. HUFF_LEVEL_FAST acts as DEFAULT. Expansion ignores this field.
     */
    int64_t long_mode;
} huff_options;

/* clang-format off */
#define HUFF_OPTIONS_INIT {sizeof(huff_options), 0, 0, NULL, NULL, HUFF_FORMAT_HUF, NULL, NULL, 0}
/* clang-format on */

/*
 * Layouts. What a caller knows of an array suggests ways to code it that a search might miss, above
 * all in short pieces. A wrong layout costs only a little time. None is stored, and expansion needs
 * none. HUFF_LEVEL_FAST, a filter that is forced, and the other formats ignore it.
 */

typedef enum huff_element_kind {
    HUFF_ELEMENT_RECORD = 0,  /* Anything else of a fixed width: a struct, or a padded string. */
    HUFF_ELEMENT_INTEGER = 1, /* Signed or not. */
    HUFF_ELEMENT_FLOAT = 2    /* With the sign on top, then the exponent. A complex is two. */
} huff_element_kind;

/* Start from HUFF_LAYOUT_INIT. It grows as huff_options does. */
typedef struct huff_layout {
    size_t struct_size;
    const uint64_t *shape; /* Each axis's length, slowest first. The first does not matter. */
    uint32_t rank;         /* How many axes. With 0, `shape` may be NULL. */
    uint32_t kind;         /* A huff_element_kind. */
    uint32_t width;        /* Of an element, in bytes: at least 1. */
    uint32_t big_endian;   /* 0 or 1. */
} huff_layout;

/* clang-format off */
#define HUFF_LAYOUT_INIT {sizeof(huff_layout), NULL, 0, HUFF_ELEMENT_RECORD, 1, 0}
/* clang-format on */

/*
 * One call. After a failure, *written is 0.
 */

/*
 * A capacity that is always enough to compress `size` bytes to .huf, or 0 if it overflows size_t.
 * For the other formats, add 512. Each HUFF_FLUSH can add a chunk's header, of up to 20 bytes.
 */
HUFF_API size_t huff_compress_bound(size_t size);

/* Compresses src to one frame. */
HUFF_API huff_status huff_compress(void *dst, size_t capacity, size_t *written, const void *src,
                                   size_t size, const huff_options *options);

/* The same, for an array that starts at src. `layout` may be NULL. */
HUFF_API huff_status huff_compress_array(void *dst, size_t capacity, size_t *written,
                                         const void *src, size_t size, const huff_layout *layout,
                                         const huff_options *options);

/* Expands and verifies all of src: one or more frames, and any zero bytes after them. */
HUFF_API huff_status huff_decompress(void *dst, size_t capacity, size_t *written, const void *src,
                                     size_t size, const huff_options *options);

/* Expands exactly `length` bytes of the content, from `offset` on, into dst. */
HUFF_API huff_status huff_decompress_range(void *dst, const void *src, size_t size, uint64_t offset,
                                           size_t length, const huff_options *options);

/*
 * The size that .huf data expands to, from its headers alone. A few bytes can honestly claim a
 * megabyte, so set your own limit before you allocate for a stranger's data.
 */
HUFF_API huff_status huff_content_size(uint64_t *content_size, const void *src, size_t size);

/*
 * Contexts. One keeps its memory and threads from use to use, and once it has handled a job it
 * allocates nothing for another like it. Threads start only when there is work for them; if the
 * system refuses one, the rest do the work. They block all signals. After fork, the child
 * may use or free a context that no call was using, and it starts new threads if it needs them.
 */

typedef struct huff_encoder huff_encoder;
typedef struct huff_decoder huff_decoder;

/* The options are copied. After a failure, the context pointer is set to NULL. */
HUFF_API huff_status huff_encoder_create(huff_encoder **encoder, const huff_options *options);
HUFF_API huff_status huff_decoder_create(huff_decoder **decoder, const huff_options *options);

/* Drop any unfinished work and any error. */
HUFF_API void huff_encoder_reset(huff_encoder *encoder);
HUFF_API void huff_decoder_reset(huff_decoder *decoder);

/*
 * Gives the layout of each job from now on, in place of any that the filter's name gave; NULL goes
 * back to that. It is copied. Amid a job, this is HUFF_ERROR_ARGUMENT and changes nothing.
 */
HUFF_API huff_status huff_encoder_set_layout(huff_encoder *encoder, const huff_layout *layout);

/* 1 if expanding what the latest job wrote will need the base, or else 0. */
HUFF_API int huff_encoder_used_base(const huff_encoder *encoder);

/* NULL is allowed. */
HUFF_API void huff_encoder_free(huff_encoder *encoder);
HUFF_API void huff_decoder_free(huff_decoder *decoder);

/*
 * Streaming through buffers
 */

/* A call moves each pointer past the bytes it used, and lowers the size to match. */
typedef struct huff_buffers {
    const uint8_t *in;
    size_t in_size;
    uint8_t *out;
    size_t out_size;
} huff_buffers;

typedef enum huff_action {
    HUFF_CONTINUE = 0, /* More input will follow. */
    HUFF_FLUSH = 1,    /* The same, but the output so far must expand to all the input so far. */
    HUFF_FINISH = 2    /* This is the last input. Afterwards the context is ready for a new job. */
} huff_action;

/*
 * Takes input and gives output, in buffers of any size. No pointer is kept after the call.
 *
 *   HUFF_OK     All the input is taken and the action is done.
 *   HUFF_AGAIN  The output is full. Make room, and call again with the input that is left and the
 *               same action.
 *   an error    Every later call returns it too, until the context is reset.
 *
 * The compressed bytes depend only on the content, the level, filter, layout, table, base and long
 * mode, and where you flush. Threads help when one call is given several chunks (256 KiB each), and
 * room for them.
 */
HUFF_API huff_status huff_encode(huff_encoder *encoder, huff_buffers *buffers, huff_action action);

/*
 * As huff_encode. A chunk's bytes are given out as soon as its checksum holds and not before, so
 * HUFF_FLUSH changes nothing. Only HUFF_OK from HUFF_FINISH shows that nothing was cut off.
 */
HUFF_API huff_status huff_decode(huff_decoder *decoder, huff_buffers *buffers, huff_action action);

/*
 * Streaming through callbacks: the fastest way for files and pipes, since reading, coding and
 * writing overlap. With more than one thread, callbacks run on any of them, so keep errno in your
 * context if you need it. A read and a write may run at once.
 */

/*
 * Set read or read_at. Each returns how many bytes it gave, from 1 to `size`; or 0 at the end of
 * the input; or -1 on failure. Calls of read come one at a time; calls of read_at may overlap.
 */
typedef struct huff_source {
    void *context;
    ptrdiff_t (*read)(void *context, void *buffer, size_t size);
    ptrdiff_t (*read_at)(void *context, void *buffer, size_t size, uint64_t offset);
    uint64_t size; /* With read_at: the expected length. Any wrong one, or 0, costs only time. */
    /*
     * Optional. When a job fails, another thread may be waiting in read, and the job cannot end
     * until that returns. This is then called, and should make that read and any later one fail.
     */
    void (*cancel)(void *context);
} huff_source;

/* write takes all the bytes and returns 0, or fails with -1. Calls come in order, one at a time. */
typedef struct huff_sink {
    void *context;
    int (*write)(void *context, const void *data, size_t size);
} huff_sink;

/*
 * Each does one whole job, and resets the context before and after it. A compression that fails
 * writes no end mark. In expansion, a NULL sink verifies the data and discards it.
 */
HUFF_API huff_status huff_encode_stream(huff_encoder *encoder, const huff_source *source,
                                        const huff_sink *sink);
HUFF_API huff_status huff_decode_stream(huff_decoder *decoder, const huff_source *source,
                                        const huff_sink *sink);

#define HUFF_TO_END UINT64_MAX

/*
 * Writes `length` bytes of the content from `offset` on, or the rest of it for HUFF_TO_END. Only
 * the chunks that hold them are decoded and verified. HUFF_ERROR_RANGE sets *content_size, unless
 * that is NULL, to the real size; with read_at, it comes before any output.
 */
HUFF_API huff_status huff_decode_range(huff_decoder *decoder, const huff_source *source,
                                       const huff_sink *sink, uint64_t offset, uint64_t length,
                                       uint64_t *content_size);

/* As huff_decode_range, but decodes straight into `length` bytes of memory, on all threads. */
HUFF_API huff_status huff_decode_range_into(huff_decoder *decoder, const huff_source *source,
                                            void *dst, uint64_t offset, size_t length);

/*
 * A map remembers the places that ranges have found in one run of .huf data, in at most 512 KiB, so
 * that later ones go straight there. Any number of decoders and threads may share one. If the data
 * changes or grows, use a new map. After a failure, *map is NULL.
 */
typedef struct huff_map huff_map;

HUFF_API huff_status huff_map_create(huff_map **map);
HUFF_API void huff_map_free(huff_map *map); /* NULL is allowed. */

/* The decoder's ranges use the map until another is set, or NULL. Call it between jobs. */
HUFF_API void huff_decoder_set_map(huff_decoder *decoder, huff_map *map);

/*
 * For a source with read_at whose reads are slow. Sets *position and *size to the compressed bytes
 * that a range will most likely read, so that you can fetch them at once. They reach from the last
 * known place before the range to the first after it. With a new map, or none, this call reads the
 * source's end and its start.
 */
HUFF_API huff_status huff_decoder_locate(huff_decoder *decoder, const huff_source *source,
                                         uint64_t offset, uint64_t length, uint64_t *position,
                                         uint64_t *size);

/*
 * Damaged .huf data
 */

/*
 * After a job has failed on .huf data: where in the input the record at fault starts, and how much
 * content comes before it. Neither depends on the number of threads. Both are 0 for the other
 * formats, and after huff_decoder_reset. Either pointer may be NULL.
 */
HUFF_API void huff_decoder_error_place(const huff_decoder *decoder, uint64_t *position,
                                       uint64_t *content_offset);

/*
 * Is told of each loss, in order. `length` bytes of the output from `offset` on are zeros that
 * stand for lost content. HUFF_TO_END means that content of unknown extent, or perhaps none, is
 * lost at `offset`, and that nothing stands for it. That is usually the end of the output. If more
 * follows, as after a joined frame whose end is lost, it starts at `offset`, which may be too
 * early.
 */
typedef void huff_loss_visitor(void *context, uint64_t offset, uint64_t length);

/*
 * Writes every chunk that verifies at its own offset, and zeros for the rest. It reads the source
 * on the caller's thread: once and in order, but for data in long mode. `sink` and `visit` may be
 * NULL.
 *
 * HUFF_OK means that it came to the end of the input, with or without losses. Input with nothing of
 * .huf in it gives the error that expanding it would, usually HUFF_ERROR_FORMAT. A table or base
 * that is missing or wrong gives its own error, and a read that fails ends the job.
 */
HUFF_API huff_status huff_decode_salvage(huff_decoder *decoder, const huff_source *source,
                                         const huff_sink *sink, huff_loss_visitor *visit,
                                         void *context);

/*
 * Looking at .huf data without decoding it
 */

typedef struct huff_summary {
    uint64_t compressed_size; /* With any trailing zeros. */
    uint64_t content_size;
    uint64_t frames;
    uint64_t chunks;
    uint64_t table_frames; /* How many frames need a trained table. */
    uint32_t table_id;     /* The table that the first of those needs. */
    uint32_t crc32;        /* Of all the content, as the headers give it. */
    HUFF_EXTENSION union {
        uint64_t reserved[4]; /* The last two are 0. Later releases may give them a meaning. */
        HUFF_EXTENSION struct {
            uint64_t base_chunks; /* How many chunks need a base. */
            uint64_t long_chunks; /* How many refer to earlier content of their own frame. */
        };
    };
} huff_summary;

/* Valid during the visit only. Later releases may add fields at the end. */
typedef struct huff_chunk_info {
    uint64_t content_offset; /* Counted from the start of the first frame. */
    uint32_t content_size;
    uint32_t compressed_size; /* With the chunk's header. */
    uint32_t crc32;
    uint32_t delta_order; /* How many times the filter takes differences: 0, 1, or 2 for more. */
    const char *filter;   /* A name that huff_options accepts. */
    uint32_t stored_blocks;
    uint32_t repeat_blocks;    /* Of one repeated byte. */
    uint32_t by_symbol_blocks; /* Coded, codeword after codeword. */
    uint32_t by_node_blocks;   /* Coded, with the bits grouped by trie node. */
    uint32_t table_blocks;     /* How many of the coded blocks use the trained table. */
    uint32_t map_blocks;       /* Split in two by a bitmap. Their parts are counted above. */
    uint32_t uses_base;        /* 0 or 1. */
    const char *steps;         /* What was done to the content, in plain words: ASCII, one line. */
} huff_chunk_info;

typedef void huff_chunk_visitor(void *context, const huff_chunk_info *chunk);

/*
 * Checks the headers and sums them up; it needs no table. If `visit` is not NULL, it is called for
 * each chunk in order, which means reading all of the source.
 */
HUFF_API huff_status huff_inspect(huff_summary *summary, const huff_source *source,
                                  huff_chunk_visitor *visit, void *context);

/* How compressed data names a part of a base: by the size and the CRC-32 of its content. */
typedef struct huff_part_id {
    uint64_t size; /* 0 in data from release 1.1.0, which does not name its base. */
    uint32_t crc32;
    uint32_t reserved; /* 0 */
} huff_part_id;

typedef void huff_part_visitor(void *context, const huff_part_id *part);

/*
 * As huff_inspect. `visit_part` may be NULL too. It is told of each part that the data needs, in
 * the order of their first use, and only once unless there are over HUFF_MAX_PARTS.
 */
HUFF_API huff_status huff_inspect_parts(huff_summary *summary, const huff_source *source,
                                        huff_chunk_visitor *visit, huff_part_visitor *visit_part,
                                        void *context);

/* 1 if the frame that starts with these bytes was made in long mode, or else 0. Six are enough. */
HUFF_API int huff_is_long(const void *src, size_t size);

/*
 * Trained tables: a code agreed in advance, for messages too short to pay for their own.
 * A table never changes, so any number of contexts and threads may share one.
 */

#define HUFF_TABLE_SIZE 329 /* In bytes, when saved, of any table that huff_table_train makes. */

/* Adds the number of times that each byte value occurs in `data` to counts. */
HUFF_API void huff_count_bytes(uint64_t counts[256], const void *data, size_t size);

/* Every byte value gets a codeword, even with a count of 0. After a failure, *table is NULL. */
HUFF_API huff_status huff_table_train(huff_table **table, const uint64_t counts[256]);
HUFF_API huff_status huff_table_load(huff_table **table, const void *src, size_t size);

HUFF_API huff_status huff_table_save(void *dst, size_t capacity, size_t *written,
                                     const huff_table *table);

HUFF_API uint32_t huff_table_id(const huff_table *table); /* The checksum that frames name it by. */
HUFF_API void huff_table_free(huff_table *table);         /* NULL is allowed. */

/*
 * Bases: content that the new content resembles, such as the checkpoint before. A chunk is stored
 * as its difference from a stretch of the base wherever that is smaller. The two need not line up.
 *
 * A base is a list of parts. If a part's bytes are .huf data, their content is used, and they may
 * need other parts of the list. Compressed data names the parts that it uses by their content, so
 * any base that has them expands it, in whatever order and form.
 *
 * A part's bytes are not copied: they, or its source's context, must outlive the base and must not
 * change. Once its parts have been added, any number of contexts and threads may share a base.
 */

#define HUFF_MAX_PARTS 65536
/* Data that needs no part has depth 0. Other data is one deeper than the deepest part it needs. */
#define HUFF_MAX_DEPTH 64
#define HUFF_NO_PART SIZE_MAX

/* Each of these three sets *base to NULL after a failure. */
HUFF_API huff_status huff_base_create(huff_base **base); /* With no parts yet. */

/* A base of one part, checked at once. One that needs another is HUFF_ERROR_BASE_UNUSABLE. */
HUFF_API huff_status huff_base_from_memory(huff_base **base, const void *data, size_t size);
HUFF_API huff_status huff_base_from_source(huff_base **base, const huff_source *source);

HUFF_API void huff_base_free(huff_base *base); /* NULL is allowed. */

/* A part's flags matter only to compression. */
#define HUFF_PART_OPTIONAL 1U /* If it cannot be read or expanded, do without it. */
#define HUFF_PART_SUPPORT 2U  /* Read it only for other parts that need it. */
#define HUFF_PART_ALIGNED 4U  /* It lines up with the input, so is not searched. Only 4 count. */

/*
 * Parts are numbered from 0 as they are added. Nothing is read until it is needed, so a source may
 * put off opening its file. A source needs read_at and its true size, and is copied. Too many
 * parts, or one added to a base that has been prepared, give HUFF_ERROR_ARGUMENT.
 */
HUFF_API huff_status huff_base_add_memory(huff_base *base, const void *data, size_t size,
                                          uint32_t flags);
HUFF_API huff_status huff_base_add_source(huff_base *base, const huff_source *source,
                                          uint32_t flags);
HUFF_API size_t huff_base_count(const huff_base *base);

/* What lies behind an error about a base. */
typedef struct huff_base_fault {
    size_t part;         /* The part at fault, or HUFF_NO_PART. */
    huff_part_id sought; /* What was not found, or zeros. */
} huff_base_fault;

/*
 * Reads a sample of every part, which expands most of a .huf part. The result stays in the base for
 * all its encoders, and later calls do nothing. huff_encoder_create does this too, so call it only
 * to choose the moment, or to learn the fault. `fault` may be NULL. Expansion needs none of it.
 */
HUFF_API huff_status huff_base_prepare(const huff_base *base, huff_base_fault *fault);

/* Valid as long as the base. Later releases may add fields at the end. */
typedef struct huff_part_info {
    huff_status status; /* Why compression does without it, or HUFF_OK. */
    uint32_t is_packed; /* 1 if it is .huf data, or else 0. */
    uint32_t depth;
    uint64_t content_size;
    const huff_part_id *needs; /* The parts that it uses itself. */
    size_t need_count;
} huff_part_info;

/* NULL unless the base has been prepared, and has such a part. */
HUFF_API const huff_part_info *huff_base_part(const huff_base *base, size_t part);

/* Gives the id that data would name a part by. The first call for a plain part reads all of it. */
HUFF_API huff_status huff_base_identify(const huff_base *base, size_t part, huff_part_id *id);

/*
 * `allowed` has a byte for each part, and is copied. From now on, jobs use only parts whose byte is
 * not 0. NULL allows all. Amid a job, this is HUFF_ERROR_ARGUMENT and changes nothing.
 */
HUFF_API huff_status huff_encoder_allow_parts(huff_encoder *encoder, const uint8_t *allowed);

typedef enum huff_part_use {
    HUFF_USE_NONE = 0,
    HUFF_USE_DIRECT = 1,
    HUFF_USE_BENEATH = 2 /* It is needed to expand a part that is used. */
} huff_part_use;

/* Sets a byte for each part to its huff_part_use in what the latest job wrote. */
HUFF_API void huff_encoder_used_parts(const huff_encoder *encoder, uint8_t *uses);

/* Of the latest job that failed with an error about its base. */
HUFF_API huff_base_fault huff_encoder_base_fault(const huff_encoder *encoder);
HUFF_API huff_base_fault huff_decoder_base_fault(const huff_decoder *decoder);

#ifdef __cplusplus
}
#endif

#endif
