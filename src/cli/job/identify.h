/* Telling what an input is. */
#ifndef HUFF_CLI_JOB_IDENTIFY_H
#define HUFF_CLI_JOB_IDENTIFY_H

#include "cli/job/input.h"

typedef struct identity {
    bool readable; /* It begins as `format` does, or is too short to tell. */
    huff_format format;
} identity;

/* Peeks at an input that should be compressed. Returns false, and says why, if it cannot. */
bool identify(identity *found, const options *chosen, input *in);

/* For an input that is not readable: says what it is instead, and returns false. */
bool refuse_foreign(const options *chosen, const input *in);

#endif
