#include "files/file_set.h"

#include <search.h>
#include <stdlib.h>

typedef struct identity {
    dev_t device;
    ino_t inode;
} identity;

static int compare(const void *left, const void *right)
{
    const identity *const a = left;
    const identity *const b = right;
    if (a->inode != b->inode) {
        return a->inode < b->inode ? -1 : 1;
    }
    return (a->device > b->device) - (a->device < b->device);
}

/* Each node of a tsearch tree begins with the pointer to its key. */
static identity *key_of(const void *node)
{
    return node != NULL ? *(identity *const *)node : NULL;
}

static identity *find(const file_set *set, const struct stat *file)
{
    const identity wanted = {file->st_dev, file->st_ino};
    return key_of(tfind(&wanted, &set->tree, compare));
}

static void drop(file_set *set, identity *key)
{
    tdelete(key, &set->tree, compare);
    free(key);
}

bool file_set_add(file_set *set, const struct stat *file)
{
    identity *const key = malloc(sizeof *key);
    if (key == NULL) {
        return false;
    }
    *key = (identity){file->st_dev, file->st_ino};
    const identity *const held = key_of(tsearch(key, &set->tree, compare));
    if (held != key) {
        free(key);
    }
    return held != NULL; /* NOLINT(clang-analyzer-unix.Malloc): the tree holds the key. */
}

bool file_set_has(const file_set *set, const struct stat *file)
{
    return find(set, file) != NULL;
}

void file_set_remove(file_set *set, const struct stat *file)
{
    identity *const key = find(set, file);
    if (key != NULL) {
        drop(set, key);
    }
}

void file_set_free(file_set *set)
{
    while (set->tree != NULL) {
        drop(set, key_of(set->tree));
    }
}
