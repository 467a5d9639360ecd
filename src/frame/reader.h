/* Steps from chunk to chunk through joined frames, and checks everything but the payloads. */
#ifndef HUFF_FRAME_READER_H
#define HUFF_FRAME_READER_H

#include "frame/ledger.h"
#include "frame/reference.h"
#include "stream/input.h"

typedef enum reader_place { BETWEEN_FRAMES, IN_FRAME, AT_CLOSING, IN_PADDING } reader_place;

typedef enum reader_event {
    FOUND_FRAME,     /* `header` describes it. */
    FOUND_CHUNK,     /* `chunk` describes it, and the caller must take or skip its payload. */
    FOUND_FRAME_END, /* The ledger has its totals. */
    FOUND_INPUT_END
} reader_event;

typedef struct record_place {
    uint64_t position;       /* In the input. */
    uint64_t content_offset; /* Counted from the start of the first frame. */
} record_place;

/* All that a reader needs to start just before a chunk. */
typedef struct reader_mark {
    uint64_t position;     /* In the input. */
    uint64_t frame_offset; /* How much content the frames before hold. */
    uint64_t offset;       /* The chunk's, in its frame. */
    uint64_t chunks;       /* Before it in its frame. */
    uint32_t crc;          /* Of those. */
    frame_header header;
} reader_mark;

static inline uint64_t content_offset_of(const reader_mark *mark)
{
    return mark->frame_offset + mark->offset;
}

typedef struct frame_reader {
    frame_input *input;
    reader_place place;
    bool has_skipped;      /* Chunks of this frame, so it cannot make the index again. */
    uint64_t frame_offset; /* How much content the frames before this one hold. */
    record_place latest;   /* Of the record last read, or that could not be. */
    frame_header header;
    frame_record chunk;
    reader_mark mark; /* Before that chunk. */
    frame_ledger ledger;
} frame_reader;

/* A reader with an input of its own, for going from header to header in a source with read_at. */
typedef struct header_walk {
    frame_input input;
    frame_reader reader;
    uint8_t held[INPUT_HELD_FOR_HEADERS];
} header_walk;

frame_reader *huff_walk_start(header_walk *walk, const huff_source *source);

void huff_reader_start(frame_reader *reader, frame_input *input);

huff_status huff_reader_next(frame_reader *reader, reader_event *event);

/* After FOUND_CHUNK, for a chunk that has one: reads its reference, and leaves the payload unused.
 */
huff_status huff_reader_reference(frame_reader *reader, chunk_reference *reference);

/* The source needs read_at. */
void huff_reader_resume(frame_reader *reader, const reader_mark *mark);

#endif
