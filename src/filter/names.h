/* The names that users give to filters. huff.h lists them. */
#ifndef HUFF_FILTER_NAMES_H
#define HUFF_FILTER_NAMES_H

#include "filter/filter.h"

enum { FILTER_NAME_SIZE = 12 };

/* A name leaves the offset and the order of a delta open; they are set to 0 and 1. */
bool huff_filter_from_name(chunk_filter *filter, const char *name);

/* The name of the nearest filter that has one. */
void huff_filter_name(char name[FILTER_NAME_SIZE], chunk_filter filter);

#endif
