/*
 * Which parts an input may use, above all if it is one of them. Its output may come to stand in
 * its place, so it must not use any that needs it, and no chain through it may grow too long.
 */
#ifndef HUFF_CLI_JOB_LINEAGE_H
#define HUFF_CLI_JOB_LINEAGE_H

#include "cli/job/bases.h"

typedef struct lineage lineage;

/* For a base that has been prepared. NULL if memory runs out. */
lineage *lineage_trace(const base_set *set);
void lineage_free(lineage *family); /* NULL is allowed. */

/*
 * Takes note of what the outputs of earlier runs need, where they are not parts themselves: those
 * beside a part, and those under `folder`, unless that is NULL. Only the first call does anything.
 * False if memory runs out.
 */
bool lineage_find_outputs(lineage *family, const char *folder);

/* Returns a byte for each part, valid until the next call. `input` may be HUFF_NO_PART. */
const uint8_t *lineage_allowed(lineage *family, size_t input);

/* Takes note that the input's output needs the parts in use. False if memory runs out. */
bool lineage_note(lineage *family, size_t input);

/* Takes note of how scattered the .huf file is that holds a part. */
void lineage_weigh(lineage *family, size_t part, const char *path);

#endif
