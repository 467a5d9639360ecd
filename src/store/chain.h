/* Reading objects through those beneath them. */
#ifndef HUFF_STORE_CHAIN_H
#define HUFF_STORE_CHAIN_H

#include "store/held.h"

typedef struct chain {
    held_object *held; /* In the order of the base's parts. */
    size_t count;
    huff_base *base; /* NULL if there are none. */
} chain;

/* Only the objects given may be coded against, and they get the flags. Always call chain_close. */
bool chain_open(chain *beneath, catalog *all, const uint32_t *bases, size_t count, uint32_t flags);
void chain_close(chain *beneath);

/* Records a HUFF_ERROR_BASE_ status. */
bool chain_fail(const chain *beneath, session *store, huff_status status, huff_base_fault fault,
                const char *subject);

typedef struct object_reader {
    session *store;
    held_object own;
    chain beneath;
    huff_decoder *decoder;
    bool has_own_decoder;
    huff_map *map;
} object_reader;

typedef enum reader_use {
    FOR_STREAM, /* reader_expand */
    FOR_RANGES  /* reader_read, even after the catalog is gone. */
} reader_use;

/* `one` must have been studied, and `from` have its cost. Call reader_close whatever the result. */
bool reader_open_made(object_reader *reader, catalog *all, const object *one, lineage from,
                      reader_use use);
bool reader_open(object_reader *reader, catalog *all, huff_part_id id, reader_use use);
void reader_close(object_reader *reader);

/*
 * Verifies the content, and writes it to the sink, which may be NULL.
 * If the sink fails, this returns false and records nothing.
 */
bool reader_expand(object_reader *reader, const huff_sink *sink, uint32_t quarters);

/* It records nothing: pass an error to reader_fail. */
huff_status reader_read(object_reader *reader, void *dst, uint64_t offset, size_t size);
bool reader_fail(const object_reader *reader, huff_status status);

/* Whether the object's content is that of the file, with its padding. False is a failure. */
bool object_compare(catalog *all, huff_part_id id, file_content *file, const char *subject,
                    bool *is_same);

#endif
