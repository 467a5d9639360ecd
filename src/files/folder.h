/* The names in a folder. */
#ifndef HUFF_FILES_FOLDER_H
#define HUFF_FILES_FOLDER_H

#include "files/path.h"

#include <dirent.h>
#include <stdbool.h>
#include <stddef.h>
#include <sys/stat.h>

typedef struct folder_listing {
    struct dirent **children; /* Without "." and "..", in the order of their names' bytes. */
    size_t count;
} folder_listing;

/* After true, call folder_listing_free. After false, errno has the reason. */
bool folder_list(folder_listing *listing, const char *path);
bool folder_list_open(folder_listing *listing, int folder);
void folder_listing_free(folder_listing *listing);

/* `file` is from lstat. Returning false ends the search. */
typedef bool file_visitor(void *context, const char *path, const struct stat *file);

/*
 * Visits all that is under a folder, at any depth, but for folders. It follows no link, and passes
 * over what it cannot read. False if `path` itself cannot be listed, memory runs out, or a visit
 * says so.
 */
bool folder_search(const char *path, file_visitor *visit, void *context);

#endif
