/* The names of parts, each once. Start from {0}, and free `ids`. */
#ifndef HUFF_CONTENT_ID_SET_H
#define HUFF_CONTENT_ID_SET_H

#include <stdbool.h>

#include "huff.h"

typedef struct id_set {
    huff_part_id *ids; /* In order. */
    size_t count;
} id_set;

bool huff_id_set_has(const id_set *set, huff_part_id id);

/* HUFF_ERROR_CAPACITY if it has HUFF_MAX_PARTS others. */
huff_status huff_id_set_add(id_set *set, huff_part_id id);

#endif
