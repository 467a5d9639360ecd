/*
 * Two runs at once over the parts of one base could each compress its file against the other's,
 * and both would be lost. So such runs take turns, by locks on the folders of the base.
 */
#ifndef HUFF_CLI_JOB_TURN_H
#define HUFF_CLI_JOB_TURN_H

#include "cli/job/bases.h"

enum { MOST_LOCKS = 32 }; /* Each keeps a descriptor open. */

/* All zeros means that none is held. */
typedef struct base_turn {
    size_t count;
    int locks[MOST_LOCKS];
} base_turn;

/* Waits for this run's turn, if it needs one. The folders may have changed by then. */
void turn_take(base_turn *turn, const base_set *set, const options *chosen);
void turn_end(base_turn *turn);

#endif
