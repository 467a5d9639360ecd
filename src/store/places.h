/* Entries by name, and the things in them. */
#ifndef HUFF_STORE_PLACES_H
#define HUFF_STORE_PLACES_H

#include "store/session.h"

/* NAME or NAME/PATH, taken apart. */
typedef struct place_name {
    char entry[PATH_MAX];
    const char *path; /* Empty for the whole entry. */
} place_name;

bool place_parse(session *store, place_name *parsed, const char *place);
path_text place_of(const char *name, const char *path);

/* An entry that is not there fails with ENOENT. Call entry_free whatever the result. */
bool entry_load(session *store, const char *name, entry *result);

/* Makes it durable, in place of any that has the name. */
bool entry_save(session *store, const char *name, const entry *tree);

/* Loads the place's entry, and finds the item. NULL is a failure. Always call entry_free. */
const item *place_load(session *store, const char *place, bool follow_last, entry *tree);

/* The same, for what must be a file. */
const item *place_load_file(session *store, const char *place, entry *tree);

/* The mark that is set while the source of an entry is being removed. */
path_text removing_mark(const char *name);

#endif
