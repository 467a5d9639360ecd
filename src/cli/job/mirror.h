/* The tree under --output-dir. `subpath` points into `path`, at the part that is mirrored. */
#ifndef HUFF_CLI_JOB_MIRROR_H
#define HUFF_CLI_JOB_MIRROR_H

#include "cli/names.h"
#include "cli/options.h"

/* Fails with ENAMETOOLONG. */
bool mirror_path(char mirrored[PATH_MAX], const options *chosen, const char *subpath);

/* Makes the folders that the file's output needs, and leaves them staged. */
bool mirror_stage_folders(const options *chosen, const char *path, const char *subpath);

bool mirror_empty_folder(const options *chosen, const char *path, const char *subpath);

#endif
