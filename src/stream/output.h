/* Bytes going out, to the caller's memory or a sink. */
#ifndef HUFF_STREAM_OUTPUT_H
#define HUFF_STREAM_OUTPUT_H

#include <stdbool.h>

#include "huff.h"

typedef struct frame_output {
    bool to_memory;
    const huff_sink *sink; /* Otherwise; NULL discards. */
    uint8_t *next;
    size_t left;
    /* The memory not yet promised to a job. Only the thread that is fetching uses these two. */
    uint8_t *unreserved;
    size_t unreserved_size;
    /* What did not fit. It stays in its job's buffer, so no job may start until it has gone. */
    const uint8_t *pending;
    size_t pending_size;
} frame_output;

/* Takes back all promises. No job may be under way. */
void huff_output_settle(frame_output *output);

/*
 * Promises a job `size` bytes of the memory, and sets *place to them, or to NULL for a sink.
 * Returns false if they do not fit, and then that job must be the last of its run.
 */
bool huff_output_reserve(frame_output *output, size_t size, uint8_t **place);

/* Bytes that are already in their place are not copied. */
huff_status huff_output_write(frame_output *output, const uint8_t *data, size_t size);

#endif
