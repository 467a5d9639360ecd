/* Sources that are parts of the base. Later files may read them, so --rm leaves them to the end. */
#ifndef HUFF_CLI_JOB_REMOVALS_H
#define HUFF_CLI_JOB_REMOVALS_H

#include "cli/job/input.h"

/* Start from {0}. */
typedef struct later_removals {
    struct removal *latest;
} later_removals;

/* Each returns false once it has said why. */
bool removals_add(later_removals *later, const input *in);
bool removals_finish(later_removals *later);

#endif
