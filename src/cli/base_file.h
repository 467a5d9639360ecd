/* The file that --base names. A function that returns false has said why. */
#ifndef HUFF_CLI_BASE_FILE_H
#define HUFF_CLI_BASE_FILE_H

#include "huff.h"

#include <stdatomic.h>
#include <stdbool.h>
#include <sys/stat.h>

/* All zeros means that there is none. */
typedef struct base_file {
    const char *path;
    huff_base *base;
    int fd;
    struct stat stat; /* When it was opened. */
    atomic_int error; /* The errno of a failed read, on whichever thread. */
} base_file;

/* The structure must not move afterwards. Call base_file_close whatever the result. */
bool base_file_open(base_file *file, const char *path);
void base_file_close(base_file *file);

bool is_base_file(const base_file *file, const struct stat *other);

/* Whether its name still leads to what was read. If not, an output made from it may be useless. */
bool base_file_check_unchanged(const base_file *file);

/* For when it is about to hold the only copy of some content. */
bool base_file_sync(const base_file *file);

/* Explains an error that the base is at fault for, and returns false. */
bool base_file_fail(const base_file *file, huff_status status);

#endif
