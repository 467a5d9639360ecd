/* The names in a folder. */
#ifndef HUFF_FILES_FOLDER_H
#define HUFF_FILES_FOLDER_H

#include <dirent.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct folder_listing {
    struct dirent **children; /* Without "." and "..", in the order of their names' bytes. */
    size_t count;
} folder_listing;

/* After true, call folder_listing_free. After false, errno has the reason. */
bool folder_list(folder_listing *listing, const char *path);
bool folder_list_open(folder_listing *listing, int folder);
void folder_listing_free(folder_listing *listing);

#endif
