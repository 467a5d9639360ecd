/* One level of a view: a window of one content, put together from its chunks. */
#ifndef HUFF_CONTENT_LEVEL_H
#define HUFF_CONTENT_LEVEL_H

#include "content/provider.h"
#include "content/view.h"

typedef struct expanded_chunk {
    content from;
    uint64_t offset;
    uint32_t size; /* 0 while it holds nothing. */
    uint32_t crc;
    bool refers_back;
    uint8_t *bytes;
} expanded_chunk;

typedef struct view_level {
    void *allocation;

    /* What is asked of it. */
    content from;
    uint64_t position;
    size_t size;
    bool is_back;            /* A window of the frame above, whose chunks must not refer back. */
    const reader_mark *hint; /* Or NULL. */

    /* How far it has come. */
    size_t done;
    const uint8_t *bytes;
    const expanded_chunk *whole; /* The chunk that the window is, or NULL. */

    /* The chunk that it is at. It may be waiting for the level below. */
    frame_record chunk;
    reader_mark mark;
    content marked; /* What the mark is in. It is often a good start for the next window too. */
    chunk_reference reference;

    /* If the level above asked by name: the search for a part, and its most telling failure. */
    const chunk_reference *wanted;
    provider_search search;
    bool is_hinted;  /* The hint has yet to be tried. */
    bool is_trusted; /* The part in hand is the hint, so its CRC is not compared. */
    uint32_t depth;  /* How many parts lie between here and the job's input. */
    huff_status failure;
    huff_base_fault fault;

    /* A window seldom lines up with chunks, so it takes two. */
    expanded_chunk chunks[2];
    size_t older;
    expanded_chunk lying; /* What `window` holds of bytes that were read as they lie. */
    alignas(KERNEL_BATCH) uint8_t expanded[2][CHUNK_MAX_SIZE];
    alignas(KERNEL_BATCH) uint8_t window[WINDOW_MAX_SIZE];
} view_level;

typedef struct view_state {
    size_t count;
    view_level *levels[MAX_LEVELS];
    /*
     * A part that has held a window under a name is nearly sure to hold the next, and the sum and
     * the chunk's own CRC tell if it does not. So that window's CRC is compared only after a
     * failure.
     */
    bool is_wary;
    bool has_trusted;
    uint64_t allowance; /* Of work, for the window that the caller asked for. */
    provider_hint hints[PROVIDER_HINTS];
    header_walk walk;
    /* A part whose stamp is the current one has failed, and nothing has succeeded since. */
    uint64_t stamp;
    uint64_t failed[];
} view_state;

/* NULL if memory runs out. Free its `allocation`. */
view_level *huff_level_create(void);

/*
 * Goes on with the window. HUFF_AGAIN means that `chunk` needs the window that `reference` names,
 * and then the next call must be huff_level_resume.
 */
huff_status huff_level_fill(const content_view *view, view_level *level);
huff_status huff_level_resume(const content_view *view, view_level *level, const uint8_t *window);

#endif
