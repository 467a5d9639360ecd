/* Sources that are parts of the base. Later files may read them, so --rm leaves them to the end. */
#ifndef HUFF_CLI_JOB_REMOVALS_H
#define HUFF_CLI_JOB_REMOVALS_H

#include "cli/job/bases.h"
#include "cli/job/input.h"

typedef struct later_removals {
    base_set *bases;
    struct removal *latest; /* NULL at the start. */
} later_removals;

/* Each returns false once it has said why. `in` is the source of the latest output. */
bool removals_add(later_removals *later, const input *in);
bool removals_finish(later_removals *later);

#endif
