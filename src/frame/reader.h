/* Steps from chunk to chunk through joined frames, and checks everything but the payloads. */
#ifndef HUFF_FRAME_READER_H
#define HUFF_FRAME_READER_H

#include "frame/ledger.h"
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

typedef struct frame_reader {
    frame_input *input;
    reader_place place;
    uint64_t base;       /* How much content the frames before this one hold. */
    record_place latest; /* Of the record last read, or that could not be. */
    frame_header header;
    frame_record chunk;
    frame_ledger ledger;
} frame_reader;

void huff_reader_start(frame_reader *reader, frame_input *input);

huff_status huff_reader_next(frame_reader *reader, reader_event *event);

/*
 * With a source that has read_at, moves a reader that has just started to a place at or before
 * content byte `target`, as near as the indexes allow, and sets *content_size to UINT64_MAX. If
 * there is no such byte, it sets the size of all the content instead.
 */
huff_status huff_reader_seek(frame_reader *reader, uint64_t target, uint64_t *content_size);

#endif
