/*
 * The running totals of a frame, and the end mark and index that they lead to. Writer and reader
 * keep the same ledger, so a reader checks the index by making it again.
 */
#ifndef HUFF_FRAME_LEDGER_H
#define HUFF_FRAME_LEDGER_H

#include "frame/records.h"

enum {
    INDEX_MIN_STRIDE = 16, /* Frames of no more chunks than this have no index. */
    INDEX_MAX_ENTRIES = 255,
    INDEX_ENTRY_SIZE = 8 + 8 + 4,
    INDEX_FOOTER_SIZE = 8 + 8 + 8 + 4 + 1,
    CLOSING_MAX_SIZE = INDEX_MAX_ENTRIES * INDEX_ENTRY_SIZE + INDEX_FOOTER_SIZE,
    END_MAX_SIZE = CHUNK_HEADER_MAX_SIZE + CLOSING_MAX_SIZE
};

/* A place between two records. */
typedef struct frame_mark {
    uint64_t offset;   /* In the frame's content. */
    uint64_t position; /* From the frame's first byte. */
    uint32_t crc;      /* Of the content before it. */
} frame_mark;

typedef struct frame_ledger {
    frame_mark now;
    uint64_t chunks;
    uint64_t stride;
    frame_mark entries[INDEX_MAX_ENTRIES]; /* Entry i is just before chunk (i + 1) * stride. */
} frame_ledger;

void huff_ledger_start(frame_ledger *ledger, size_t header_size);

/* Enters a chunk, which takes `stored_size` bytes with its header. */
void huff_ledger_add(frame_ledger *ledger, uint32_t size, uint32_t crc, size_t stored_size);

static inline frame_record end_mark_of(const frame_ledger *ledger)
{
    return (frame_record){TAG_END_MARK, ledger->now.offset, 0, 0, ledger->now.crc};
}

/* How many bytes follow the end mark of a frame of this many chunks. */
size_t huff_closing_size(uint64_t chunks);

/* Writes what follows the end mark: a closing byte, after an index if the frame is long. */
uint8_t *huff_ledger_put_closing(uint8_t *dst, const frame_ledger *ledger);

/*
 * Without a ledger: the size of the closing that `data` starts with, in a frame of that much
 * content, or 0 if it starts with none.
 */
size_t huff_closing_measure(const uint8_t *data, size_t size, uint64_t content_size);

/*
 * Rebuilds a ledger from the index that ends at data[size], with now.position as the frame's whole
 * length. Returns false if no sound index ends there.
 */
bool huff_ledger_from_index(frame_ledger *ledger, const uint8_t *data, size_t size);

size_t huff_ledger_entries(const frame_ledger *ledger);

/* Goes on after that many chunks. The entries for them, and so the index, mean nothing. */
void huff_ledger_resume(frame_ledger *ledger, frame_mark now, uint64_t chunks);

#endif
