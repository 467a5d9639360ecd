/*
 * Bytes coming in, from the caller's memory or a source. Here and in the layers that use this,
 * HUFF_AGAIN means that the memory is used up and more will come in a later call.
 */
#ifndef HUFF_STREAM_INPUT_H
#define HUFF_STREAM_INPUT_H

#include <stdbool.h>

#include "common/fields.h"

/* The most that can be asked for at once. */
enum { INPUT_MAX_HELD = 256 * 1024 };

/* Enough for an input that has read_at, and that only headers are taken from. */
enum { INPUT_HELD_FOR_HEADERS = 24 * 1024 };

typedef struct frame_input {
    const huff_source *source; /* Or NULL, for the memory below. */
    const uint8_t *next;
    size_t left;
    bool ended;        /* Nothing follows what is held and in memory. */
    uint64_t position; /* Of the first byte not yet used. */
    size_t read_ahead;
    size_t start; /* held[start..end) comes before the memory, or the rest of the source. */
    size_t end;
    uint8_t *held;
} frame_input;

/* `held` has room for one of those two numbers of bytes. */
void huff_input_start(frame_input *input, const huff_source *source, uint8_t *held);

/* With a source: false if what remains is known to be only a small part of a chunk. */
bool huff_input_may_be_long(const frame_input *input);

/* The bytes that can be parsed now. */
field_cursor huff_input_peek(const frame_input *input);
void huff_input_advance(frame_input *input, size_t size);

/* After a peek has shown too few, shows more. HUFF_ERROR_TRUNCATED if there are no more. */
huff_status huff_input_extend(frame_input *input);

/* A run of the input. With read_at, part of it may be left for another thread to read. */
typedef struct input_claim {
    const uint8_t *data;
    size_t size;
    size_t following; /* How much more input lies straight after it in memory. */
    uint8_t *unread;  /* Where the last `unread_size` bytes belong. */
    size_t unread_size;
    uint64_t unread_position;
} input_claim;

/*
 * Takes `size` bytes, or fewer if the input ends. They stay in the caller's memory if `margin`
 * bytes follow them there, and otherwise go to `buffer`, with `margin` zeros after them.
 */
huff_status huff_input_claim(frame_input *input, input_claim *claim, uint8_t *buffer, size_t size,
                             size_t margin);

/* Reads what a claim left unread, and lowers its size if the source has shrunk. On any thread. */
huff_status huff_claim_complete(input_claim *claim, const huff_source *source);

/* These two need a source, and the second needs read_at. */
huff_status huff_input_skip(frame_input *input, size_t size);
void huff_input_seek(frame_input *input, uint64_t position);

#endif
