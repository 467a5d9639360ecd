/* The names that users give to filters. huff.h lists them. */
#ifndef HUFF_FILTER_NAMES_H
#define HUFF_FILTER_NAMES_H

#include "filter/filter.h"

enum { FILTER_NAME_SIZE = 32 };

enum { LAYOUT_STRIDES = 3 };

typedef struct array_layout {
    uint32_t width; /* Of an element or a record, in bytes. 0 if there is no layout. */
    huff_element_kind kind;
    bool big_endian;
    /* The bytes that the last axis spans, the last two, and so on. 0 from the first too long on. */
    uint32_t strides[LAYOUT_STRIDES];
} array_layout;

/* A name leaves open the offset, how a prediction is made, and which planes of a record are
 * differenced. */
typedef struct filter_name {
    chunk_filter filter; /* With the simplest of those. */
    bool is_record;
    array_layout layout; /* None unless the name is a type. */
} filter_name;

bool huff_filter_from_name(filter_name *named, const char *name);

/* The name of the nearest filter that has one. */
void huff_filter_name(char name[FILTER_NAME_SIZE], const chunk_filter *filter);

#endif
