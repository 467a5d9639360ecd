/* Recoding what was coded against content that no entry has any more. */
#ifndef HUFF_STORE_REWORK_H
#define HUFF_STORE_REWORK_H

#include "store/cache.h"

/*
 * Looks at each family of objects that `removed` had a member of, or with NULL, at all. is_named
 * and is_needed must be set. New generations are published, and the old are left to be swept.
 */
bool rework_families(cache *notes, const entry *removed);

/* The size of an object if its cost were `cost`, by the sketches. `rate` is that of content alone.
 */
double estimate_stored(const catalog *all, uint32_t index, double cost, double rate);

#endif
