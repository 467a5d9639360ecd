/*
 * Tells a missing or wrong table or base from damage. Damage can make a chunk seem to need a table,
 * a frame's header may be lost, and a base may differ only in part, so a whole job is weighed.
 */
#ifndef HUFF_SALVAGE_NEEDS_H
#define HUFF_SALVAGE_NEEDS_H

#include "frame/expand.h"

typedef struct need_evidence {
    bool is_met;        /* A chunk that needs it has verified. */
    uint32_t failures;  /* Of chunks that need it. */
    huff_status status; /* Of the latest. */
} need_evidence;

/* Start one with the first two fields, and zero in the rest. */
typedef struct salvage_needs {
    const huff_table *table;
    edit_list *scratch;
    need_evidence of_table;
    need_evidence of_base;
    bool has_verified;
} salvage_needs;

/*
 * Takes note of what came of expanding a chunk. `header` is NULL if its frame's is lost. Returns an
 * error once there is no doubt.
 */
huff_status huff_needs_note(salvage_needs *needs, const frame_header *header,
                            const frame_record *chunk, const uint8_t *payload, huff_status result);

/* The verdict at the end of the input. */
huff_status huff_needs_conclude(const salvage_needs *needs);

#endif
