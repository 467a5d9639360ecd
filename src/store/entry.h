/* An entry: a tree of folders, files and links, and the text that it is kept as. */
#ifndef HUFF_STORE_ENTRY_H
#define HUFF_STORE_ENTRY_H

#include "huff.h"

#include <stdbool.h>
#include <time.h>

typedef enum item_kind { ITEM_FOLDER = 'd', ITEM_FILE = 'f', ITEM_LINK = 'l' } item_kind;

typedef struct item {
    const char *path; /* From the top of the entry, which has an empty one. */
    item_kind kind;
    uint32_t mode;
    uint32_t owner;
    uint32_t group;
    struct timespec accessed;
    struct timespec modified;
    const char *target;  /* Of a link. */
    uint64_t size;       /* Of a file, */
    huff_part_id object; /* whose bytes this content starts with. */
} item;

/* Each folder comes just before what is in it, and names are in the order of their bytes. */
typedef struct entry {
    item *items;
    size_t count;
    char *text; /* What the items point into, or NULL if that is someone else's. */
} entry;

/*
 * Takes over `text`, which is from malloc, and works in place. No path of an entry that is accepted
 * leads out of it, lies under a link or comes twice. Call entry_free whatever the result.
 */
huff_status entry_parse(entry *result, char *text, size_t size);

/* The text is from malloc. NULL if memory ran out. */
char *entry_format(const entry *tree, size_t *size);

void entry_free(entry *tree);

/* Whether it can be one part of a path. */
bool is_plain_name(const char *name, size_t length);

/* The item with exactly this path, or NULL. */
const item *entry_find(const entry *tree, const char *path);

/* The same, but links are followed while they stay in the entry; the last part, only if asked. */
const item *entry_resolve(const entry *tree, const char *path, bool follow_last);

/* The first item after this one that is not within it. */
const item *entry_skip(const entry *tree, const item *first);

/* Of the files from `first` up to `end`. */
uint64_t items_size(const item *first, const item *end);

#endif
