/*
 * Two runs at once over the parts of one base could each compress its file against the other's,
 * and both would be lost. So such runs take turns, by a lock on a folder of the base.
 */
#ifndef HUFF_CLI_JOB_TURN_H
#define HUFF_CLI_JOB_TURN_H

#include "cli/job/bases.h"

/*
 * Waits for this run's turn, if it needs one, and returns a descriptor to close at its end. The
 * folder may have changed by then. Returns -1 if it needs none, or the folder cannot be locked.
 */
int turn_take(const base_set *set, const options *chosen);

#endif
