/*
 * Finds the sound stretches of damaged .huf data. A frame header, a chunk or an end mark is an
 * item. An item links to the next if that starts where it ends, with the offset that it leads to.
 * Linked items make a run.
 */
#ifndef HUFF_SALVAGE_SCAN_H
#define HUFF_SALVAGE_SCAN_H

#include "content/view.h"
#include "stream/read_buffer.h"

enum {
    /* How far past the window's start a search may go. */
    SCAN_REACH = 3 * (CHUNK_MAX_SIZE + CHUNK_HEADER_MAX_SIZE),
    /* A run found at the last moment is traced for two more chunks, or a chunk and a closing. */
    SCAN_LOOKAHEAD = 2 * SCAN_REACH,
    SCAN_CAPACITY = 2 * SCAN_LOOKAHEAD
};

typedef enum item_kind { ITEM_FRAME_HEADER, ITEM_CHUNK, ITEM_END_MARK } item_kind;

/* Positions count from the start of the input. */
typedef struct scan_item {
    item_kind kind;
    bool is_closed; /* An end mark with a closing, which `end` then includes. */
    uint64_t start;
    uint64_t body; /* Of a chunk's payload, or of what follows an end mark. */
    uint64_t end;  /* It may lie past the end of the input. */
    frame_header header;
    frame_record record; /* All zeros in a frame header. */
} scan_item;

typedef struct scan_run {
    scan_item first;
    scan_item last;
    bool has_end_mark;
    bool is_long;    /* It cannot lie inside one payload, and was not traced to its end. */
    uint64_t resume; /* Where the next run can start. */
} scan_run;

typedef struct scanner {
    view_scratch scratch;
    alignas(KERNEL_BATCH) uint8_t content[CHUNK_MAX_SIZE]; /* Of the chunk last expanded. */
    uint8_t storage[SCAN_CAPACITY + KERNEL_MARGIN];
    read_buffer window;
    content own; /* The frame in hand, for chunks that refer back. Its map is the owner's. */
    huff_base_fault fault; /* Behind the latest error about the base. */
    /* How many bytes failed trials may still cost: of lone chunks, and of linked ones. */
    uint64_t allowance[2];
    huff_status failure; /* The first that is not the input's fault, such as an unreadable base. */
    content_view view;   /* The owner sets this up. */
} scanner;

/* Every chunk is tried with `table`, which may be NULL, since its frame's header may be lost. */
void huff_scan_start(scanner *scan, const huff_source *source, const huff_table *table);

/* Lets go of what lies before `position`, and reads ahead. It never moves back. */
huff_status huff_scan_slide(scanner *scan, uint64_t position);

/* What has been read from `position` on. */
field_cursor huff_scan_bytes(const scanner *scan, uint64_t position);

static inline bool is_input_end(const scanner *scan, uint64_t position)
{
    return scan->window.ended && position >= scan->window.offset;
}

/* The offset of the record that follows an item in its frame. */
static inline uint64_t offset_after(const scan_item *item)
{
    return item->record.offset + item->record.size;
}

static inline bool has_index(const scan_item *mark)
{
    return mark->end > mark->body + 1;
}

/* False if no item can start at `position`. */
bool huff_scan_item(const scanner *scan, uint64_t position, scan_item *item);

/* False if the item links to none. */
bool huff_scan_next(const scanner *scan, const scan_item *item, scan_item *next);

/* Whether an end mark is followed as a real one is: by an index, a frame, or the input's end. */
bool huff_scan_ends_frame(const scanner *scan, const scan_item *mark);

/* Expands a chunk into scan->content, and verifies it. */
huff_status huff_scan_expand(scanner *scan, const scan_item *chunk);

/*
 * The same, for what may be no chunk at all. Such trials can overlap, so their failures are held
 * to a cost in proportion to the input; beyond that, this gives HUFF_ERROR_DAMAGED untried.
 */
huff_status huff_scan_try(scanner *scan, const scan_item *chunk, bool is_linked);

/* Finds the first run that starts from `from` to before `limit`, and is too regular for chance. */
bool huff_scan_find(scanner *scan, uint64_t from, uint64_t limit, scan_run *run);

#endif
