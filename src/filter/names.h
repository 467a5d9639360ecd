/* The names that users give to filters. huff.h lists them. */
#ifndef HUFF_FILTER_NAMES_H
#define HUFF_FILTER_NAMES_H

#include "filter/filter.h"

enum { FILTER_NAME_SIZE = 32 };

/* A name leaves open the offset, how a prediction is made, and which planes of a record are
 * stepped. */
typedef struct filter_name {
    chunk_filter filter; /* With the simplest of those. */
    bool is_record;
} filter_name;

bool huff_filter_from_name(filter_name *named, const char *name);

/* The name of the nearest filter that has one. */
void huff_filter_name(char name[FILTER_NAME_SIZE], const chunk_filter *filter);

#endif
