/*
 * Files as the parts of a base. They are opened when they are read, and few stay open, so there may
 * be any number. A function that fails leaves the reason in errno.
 */
#ifndef HUFF_FILES_PART_FILES_H
#define HUFF_FILES_PART_FILES_H

#include "huff.h"

#include <stdatomic.h>
#include <stdbool.h>
#include <sys/stat.h>

typedef struct part_files part_files;

typedef struct part_file {
    char *path;
    struct stat stat; /* When it was added. Opening it fails with ESTALE once that is untrue. */
    bool is_found;    /* In a folder, and not also named. Such a part is HUFF_PART_OPTIONAL. */
    atomic_int error; /* The errno of a failed read, on whichever thread. */

    part_files *owner;
    size_t part;
    /* Under the owner's lock. */
    int fd;
    size_t readers;
} part_file;

part_files *part_files_create(void); /* NULL if memory runs out. */

/* After the base has been freed. NULL is allowed. */
void part_files_free(part_files *files);

/*
 * Adds a file to `files` and to `base`, unless it is there already; or all the files under a
 * folder. There, links to files are followed, and what is no file or cannot be listed is passed
 * over. Fails with ESPIPE for anything but a regular file or a folder, and E2BIG past
 * HUFF_MAX_PARTS.
 */
bool part_files_add(part_files *files, huff_base *base, const char *path, uint32_t flags);

/* By the base's numbers. NULL for a part that is no file. */
part_file *part_files_at(const part_files *files, size_t part);

/* The part that a file is, under any of its names; or HUFF_NO_PART. */
size_t part_files_find(const part_files *files, const struct stat *file);

/* Whether its name still leads to what was added. If that has changed, errno is ESTALE. */
bool part_file_is_unchanged(const part_file *file);

/* For when it is about to hold the only copy of some content. */
bool part_file_sync(part_file *file);

#endif
