/* The file or folder that is being added. */
#ifndef HUFF_STORE_SOURCE_H
#define HUFF_STORE_SOURCE_H

#include "store/arena.h"
#include "store/content.h"

/* What shows whether a name still stands for what was added. */
typedef struct origin {
    dev_t device;
    ino_t inode;
    bool is_followed; /* The name is a link, and the item is what that leads to. */
} origin;

typedef struct source_tree {
    session *store;
    char top[PATH_MAX];
    char real_top[PATH_MAX];
    entry tree; /* No file has an object yet. */
    origin *origins;
    size_t lists_lost; /* How many items had access control lists. */
    arena memory;
} source_tree;

/* Walks it, and reads no file. Call source_free whatever the result. */
bool source_scan(source_tree *source, session *store, const char *path);
void source_free(source_tree *source);

path_text source_path(const source_tree *source, const item *thing);

/*
 * Opens a file that must be as the walk found it, and narrows the item's mode if it has a list.
 * After true, call source_close, which fails if the file has changed or `is_done` is false.
 */
bool source_open(source_tree *source, item *thing, file_content *file);
bool source_close(source_tree *source, const item *thing, file_content *file, bool is_done);

/* Removes what the walk found, but nothing that has changed or appeared since. */
bool source_remove(source_tree *source);

#endif
