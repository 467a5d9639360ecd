/* Giving each file of a source an object: one that has its content already, or a new one. */
#ifndef HUFF_STORE_INTAKE_H
#define HUFF_STORE_INTAKE_H

#include "store/cache.h"
#include "store/source.h"

/* The new objects are left staged. *stored is their size. */
bool intake_files(source_tree *source, cache *notes, uint64_t *stored);

#endif
