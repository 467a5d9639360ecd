/* Writing objects: first in tmp, and once they are durable, under their names. */
#ifndef HUFF_STORE_STAGING_H
#define HUFF_STORE_STAGING_H

#include "store/cache.h"
#include "store/chain.h"
#include "store/choose.h"

/* What is kept from one object to the next. Start from {0}. */
typedef struct stager {
    spot_index index;
    /* Preparing bases means expanding them, and the shards of a model often have the same ones. */
    chain beneath;
    base_choice latest;
    uint32_t flags;
} stager;

void stager_free(stager *state);

/* Content to be coded. If its source fails, `explain` must record why. */
typedef struct coding_input {
    huff_source source;
    bool (*explain)(const struct coding_input *input);
    const char *subject;
} coding_input;

/*
 * Codes the content of `made` against the bases that it chooses, within the limits. It fills in the
 * rest of `made`, its bases and its cost, but puts nothing in the catalog. `request.content` is not
 * used.
 */
bool stage_object(catalog *all, stager *state, base_request request, const coding_input *input,
                  object *made, lineage *from);

/* Syncs the catalog's staged objects, renames them in order of serial, and syncs their folder. */
bool publish_objects(cache *notes);

/* Removes every staged file, whoever made it. */
bool discard_staged(session *store);

#endif
