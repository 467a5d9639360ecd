/*
 * A sink that keeps back the end of the latest write. A frame that goes through it has no end mark
 * until it is released, so it can still be disowned after the encoder has finished.
 */
#ifndef HUFF_CLI_JOB_HOLDBACK_H
#define HUFF_CLI_JOB_HOLDBACK_H

#include "huff.h"

#include <stdbool.h>

/* Start with `next` alone. */
typedef struct holdback {
    huff_sink next;
    size_t size;
    uint8_t bytes[8 * 1024]; /* More than an end mark and the longest index. */
} holdback;

huff_sink holdback_sink(holdback *held);

/* False if the next sink fails. */
bool holdback_release(holdback *held);

#endif
