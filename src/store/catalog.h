/* The objects of a store, and which of them each is coded against. */
#ifndef HUFF_STORE_CATALOG_H
#define HUFF_STORE_CATALOG_H

#include "store/arena.h"
#include "store/session.h"
#include "store/sketch.h"

#define NO_OBJECT UINT32_MAX

enum {
    MOST_DEPTH = 8,    /* Objects in a chain. */
    MOST_BASES = 96,   /* Of one object. */
    MOST_CHAINED = 128 /* Objects that one needs in all. A reader holds each of them open. */
};

/* A load is the bytes read for each byte restored. This leaves a margin below the promised 3. */
#define MOST_LOAD 2.75
#define HOPELESS_LOAD 16.0 /* How far it is above this makes no odds. */

/* All that the name of an object's file says. */
typedef struct object_name {
    huff_part_id id;     /* Of its content. No two objects share one. */
    uint64_t serial;     /* Its bases have lower ones. */
    uint32_t generation; /* How often it has been recoded. */
    uint32_t check;      /* The CRC of the file. */
} object_name;

typedef struct file_name {
    char text[80];
} file_name;

typedef struct object {
    object_name name;
    uint64_t stored; /* The file's size, once it is studied. */
    uint64_t staged; /* Its number in tmp, or 0 if it is among the objects. */
    sketch sketch;
    bool is_studied; /* Its bases are known. */
    bool is_garbled; /* Its headers are damaged, so it may have more. */
    bool is_sketched;
    bool is_named;  /* By an entry. */
    bool is_needed; /* It is named, or beneath one that is. */
    bool is_unlinked;
} object;

/* What restoring an object reads, of it and of all beneath it. It comes from a rehearsal. */
typedef struct read_cost {
    double load; /* On one thread. */
    /* Threads that need one chunk of a base each read it, and that would pass the limit. */
    bool needs_one_thread;
    bool is_known;
} read_cost;

typedef struct lineage {
    const uint32_t *bases; /* NO_OBJECT for one that is missing. */
    uint32_t base_count;
    read_cost cost;
    uint32_t seal; /* While the cache is read: that of the chain which `cost` was found for. */
    /* The rest is for writers, and comes from lineage_settle. */
    uint32_t depth; /* 1 if it has no base, and 0 if it or one beneath it is not sound. */
    uint32_t children;
} lineage;

/* An object is known by its index. They are in order of serial. */
typedef struct catalog {
    session *store;
    object *objects;
    lineage *lineages;
    uint32_t count;
    uint32_t *slots; /* A hash table of indices, by id. */
    size_t slot_count;
    object_name *superseded; /* Files that a later one of the same content has replaced. */
    size_t superseded_count;
    arena memory;
} catalog;

/* Reads only the names. Call catalog_free whatever the result. */
bool catalog_load(catalog *all, session *store);
void catalog_free(catalog *all);

static inline bool same_id(huff_part_id a, huff_part_id b)
{
    return a.size == b.size && a.crc32 == b.crc32;
}

static inline bool can_have_base(const object *one)
{
    return one->name.id.size >= LEAST_SKETCHED;
}

uint32_t catalog_find(const catalog *all, huff_part_id id);

/* Gives it the next serial, and returns its index. NO_OBJECT is a failure. */
uint32_t catalog_add(catalog *all, const object *made, lineage from);

/* Puts the next generation in an object's place. */
bool catalog_replace(catalog *all, uint32_t index, const object *made, lineage from);

file_name name_of(const object_name *name);
file_name staged_name(uint64_t number);

/* For messages. */
path_text object_path(const catalog *all, const object *one);

/* A descriptor, or -1 after a failure. */
int object_open(const catalog *all, const object *one);

/* Reads the file's size and its bases from its headers. Damage there is no failure. */
bool object_study(catalog *all, object *one, lineage *from);

/* The same for an object of the catalog, unless that has been done. */
bool catalog_study(catalog *all, uint32_t index);

/* Sets the depth of an object, and counts it as a child. */
void lineage_settle(const catalog *all, lineage *lineages, uint32_t index);

/* The highest load among the bases, which must all be there. */
double lineage_load_beneath(const lineage *lineages, const lineage *from);

/* A CRC of the names of an object and of all beneath it. It changes when any of them is recoded. */
uint32_t lineage_seal(const catalog *all, uint32_t index);

/* Adds an object to a list that lacks it. False if it is NO_OBJECT, or there is no room. */
bool chain_add(uint32_t *chain, size_t *count, size_t room, uint32_t index);

/* Whether the object keeps to the limits on depth, on the chain and on the load. */
bool lineage_is_within_limits(const lineage *lineages, const lineage *from);

#endif
