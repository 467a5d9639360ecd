/* What restoring an object would read, worked out from the headers along its chain. */
#ifndef HUFF_STORE_REHEARSAL_H
#define HUFF_STORE_REHEARSAL_H

#include "store/catalog.h"

/*
 * `objects` are the catalog's, or those that are planned to take their places. A load that is far
 * above the limit is not followed to its end.
 */
bool rehearse(read_cost *cost, const catalog *all, const object *objects, const object *one);

#endif
