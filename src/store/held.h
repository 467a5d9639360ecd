/* An object's file, held open, so that a writer that unlinks it does no harm. */
#ifndef HUFF_STORE_HELD_H
#define HUFF_STORE_HELD_H

#include "store/catalog.h"
#include "store/content.h"

/* While a family is being recoded, a new chain may rest on an old one. */
enum { MOST_HELD = 4 * MOST_CHAINED };

typedef struct held_object {
    file_content file;
    object_name name;
} held_object;

/* Close the file whatever the result. */
bool held_open(held_object *held, const catalog *all, const object *one);

huff_source held_source(held_object *held);

/* For messages. */
path_text held_path(const session *store, const held_object *held);

/* Records why a read failed. */
bool held_fail(session *store, const held_object *held);

#endif
