/* All the entries and objects of a store, as a reader sees them at one time. */
#ifndef HUFF_STORE_CENSUS_H
#define HUFF_STORE_CENSUS_H

#include "store/catalog.h"

/* Of an entry, only what counting and checking need. */
typedef struct census_file {
    const char *path;
    item_kind kind;
    uint64_t size;
    huff_part_id object;
} census_file;

typedef struct census_entry {
    const char *name;
    item_kind kind;
    const char *damage; /* Why it cannot be read, or NULL. */
    census_file *files; /* And links. */
    size_t count;
} census_entry;

typedef struct census {
    census_entry *entries;
    size_t count;
    catalog all; /* With is_named set. */
    arena memory;
} census;

/* Call census_free whatever the result. */
bool census_take(census *found, session *store);
void census_free(census *found);

/* NO_OBJECT for a link, or if the object is missing. */
uint32_t census_object(const census *found, const census_file *file);

#endif
