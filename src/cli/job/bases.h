/* The files that --base names. A function that returns false has said why. */
#ifndef HUFF_CLI_JOB_BASES_H
#define HUFF_CLI_JOB_BASES_H

#include "cli/options.h"
#include "files/part_files.h"

/* All zeros means that there is none. */
typedef struct base_set {
    huff_base *base;
    part_files *files;
    size_t count;
    uint8_t *uses;   /* A huff_part_use for each, in the output that was compressed last. */
    uint8_t *needed; /* For each, whether the output of a source that awaits removal needs it. */
} base_set;

/* Call bases_close whatever the result. */
bool bases_open(base_set *set, const options *chosen);
void bases_close(base_set *set);

/* For compression. It warns of files in a folder that have to be left out. */
bool bases_prepare(const base_set *set);

/* The number of the part that a file is, or HUFF_NO_PART. */
size_t bases_find(const base_set *set, const struct stat *file);

/* The path of a part with that content, or NULL. */
const char *bases_path_of(const base_set *set, huff_part_id id);

/*
 * Whether the names of the parts that `uses` marks still lead to what was read. If not, the outputs
 * that need them are useless.
 */
bool bases_check_unchanged(const base_set *set, const uint8_t *uses);

/* For when the parts in use are about to hold the only copy of some content. */
bool bases_sync(const base_set *set);

#endif
