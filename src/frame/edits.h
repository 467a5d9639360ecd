/*
 * Edits line a window of a part up with a chunk that has had bytes put in and taken out. They make
 * the base's bytes, which the chunk is then coded against as usual.
 */
#ifndef HUFF_FRAME_EDITS_H
#define HUFF_FRAME_EDITS_H

#include "chunk/payload.h"

enum { MAX_EDITS = 4096 };

/* Take `kept` bytes of the window, add `inserted` literals, and move on by `skipped` in it. */
typedef struct window_edit {
    uint32_t kept;
    uint32_t inserted;
    int32_t skipped;
    uint32_t times; /* That all this is done. */
} window_edit;

typedef struct edit_list {
    size_t count;
    size_t literal_size;
    window_edit edits[MAX_EDITS];
} edit_list;

/* Adds an edit that is done once. There must be room. */
void huff_edits_add(edit_list *list, size_t kept, size_t inserted, ptrdiff_t skipped);

/* Copies the literals out of the chunk's content. */
void huff_edits_gather(const edit_list *list, uint8_t *literals, const uint8_t *src);

/* Writes the base's bytes. */
void huff_edits_apply(const edit_list *list, uint8_t *dst, const uint8_t *window,
                      const uint8_t *literals);

/* Writes the list and its literals. Returns NULL if they do not fit before `end`. */
uint8_t *huff_edits_put(const edit_list *list, payload_writer *writer, uint8_t *dst,
                        const uint8_t *end, const uint8_t *literals);

/*
 * Takes a list that makes `size` bytes and stays within the window. Returns the payload of its
 * literals, which is empty if it has none.
 */
field_cursor huff_edits_take(edit_list *list, field_cursor *cursor, size_t size,
                             size_t window_size);

#endif
