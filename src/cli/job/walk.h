/* From the names on the command line to the files they stand for. */
#ifndef HUFF_CLI_JOB_WALK_H
#define HUFF_CLI_JOB_WALK_H

#include "cli/options.h"
#include "files/folder.h"

#include <sys/stat.h>

typedef struct entry {
    const char *path;    /* NULL for standard input, which has none of the other fields. */
    const char *subpath; /* The end of `path` that is mirrored under --output-dir. */
    struct stat stat;    /* Taken before the file was opened. */
    bool found;          /* By -r, and so a regular file; not named by the user. */
} entry;

typedef enum visit_result { VISIT_FAILED, VISIT_DONE, VISIT_SKIPPED } visit_result;

typedef visit_result entry_visitor(void *context, const entry *file);

/*
 * Visits every file, whatever fails on the way, and returns whether all went well. A folder is
 * listed in full, and sorted, before any of its files is visited.
 */
bool walk(const options *chosen, entry_visitor *visit, void *context);

/* A look ahead at the operands, and in their folders under -r. Failures are left for walk to tell.
 */
void walk_quietly(const options *chosen, file_visitor *visit, void *context);

#endif
