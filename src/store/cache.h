/*
 * The cache holds what would take reading every object to find out: the bases of each, what
 * it costs to read, and its sketch. It is a log of records, each with a CRC. Whatever is missing
 * from it is made again, so failing to read or write it is no failure.
 */
#ifndef HUFF_STORE_CACHE_H
#define HUFF_STORE_CACHE_H

#include "store/catalog.h"

/* Another layout, or another kind of sketch, must take another name. */
#define CACHE_FILE "notes-1"

typedef struct cache {
    catalog *all;
    int fd;
    bool is_writable;
} cache;

/* Fills in the catalog from the cache. Call cache_close after it. */
void cache_open(cache *notes, catalog *all, bool is_writable);
void cache_close(cache *notes);

/* For a reader of this much content: if it is large, that spares reading all its headers. */
void cache_lend_lineages(catalog *all, uint64_t size);

/* Studies each object that can have a base if the cache lacks it, and settles all lineages. */
bool cache_complete_lineages(cache *notes);

/* Then this expands each that lacks a sketch. */
bool cache_complete_sketches(cache *notes);

void cache_add_lineage(cache *notes, uint32_t index);
void cache_add_sketch(cache *notes, uint32_t index);

/* Drops the records of objects that are not needed. */
void cache_compact(cache *notes);

#endif
