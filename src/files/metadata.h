/*
 * Who may use an output, and its times. Each function is given a file that only its owner can use,
 * and a failure, which sets errno, never leaves it open to more people than success would. An owner
 * or a group that cannot be set is no failure.
 */
#ifndef HUFF_FILES_METADATA_H
#define HUFF_FILES_METADATA_H

#include "files/system.h"

/* The owner, group, mode, access control list and times. A source with no descriptor has no list.
 */
bool make_like_file(open_file file, open_file source);

/* The group, mode and list of a folder, less the umask, and with all rights for the owner. */
bool make_like_folder(open_file folder, open_file source);

/* What the shell's > gives a new file at `path`, but no more for others than `limit` has. */
bool make_like_new(int fd, const char *path, mode_t limit);

#endif
