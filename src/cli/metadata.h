/* The mode, owner and times of an output. */
#ifndef HUFF_CLI_METADATA_H
#define HUFF_CLI_METADATA_H

#include <stdbool.h>
#include <sys/stat.h>

/*
 * Makes the open file, now as in `file`, like `source` if that is a regular file, and otherwise
 * like any new file. An owner that cannot be set is no failure. A failure sets errno.
 */
bool set_metadata(int fd, const struct stat *file, const struct stat *source);

#endif
