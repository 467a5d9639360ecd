/* Calls to the user's source and sink, with their results as statuses. */
#ifndef HUFF_STREAM_IO_H
#define HUFF_STREAM_IO_H

#include "huff.h"

/*
 * Reads up to `size` bytes, and keeps asking until it has at least `least`: fewer than that in *got
 * means the input has ended. `offset` is where they are, and matters only with read_at.
 */
huff_status huff_source_read(const huff_source *source, uint64_t offset, uint8_t *buffer,
                             size_t least, size_t size, size_t *got);

/* For bytes that must be there: HUFF_ERROR_READ if there are fewer. */
huff_status huff_source_read_all(const huff_source *source, uint64_t offset, uint8_t *buffer,
                                 size_t size);

/* Bytes in memory. They and this must outlive the source. */
typedef struct memory_run {
    const uint8_t *bytes;
    size_t size;
} memory_run;

huff_source huff_memory_source(memory_run *run);

/* A NULL sink discards the bytes. */
huff_status huff_sink_write(const huff_sink *sink, const uint8_t *data, size_t size);

/* How many zeros the bytes start with. */
size_t huff_count_zeros(const uint8_t *bytes, size_t size);

#endif
