/* One part of a base. Each fact about it is found when first wanted, by whichever thread asks. */
#ifndef HUFF_CONTENT_PART_H
#define HUFF_CONTENT_PART_H

#include <stdatomic.h>

#include "content/content.h"
#include "content/id_set.h"
#include "stream/io.h"

typedef enum part_fact { KNOWS_FORM = 1, KNOWS_ID = 2, KNOWS_NEEDS = 4 } part_fact;

typedef struct base_part {
    size_t number;
    uint32_t flags;
    huff_source source;
    memory_run memory; /* The source's context, if the bytes are in memory. */
    frame_map map;
    atomic_size_t missed; /* In KiB: what has been read of it in vain, in search of other parts. */

    /* Held while a fact is found. Once its bit is set, a fact never changes. */
    pthread_mutex_t lock;
    atomic_uint known;
    bool is_packed;
    huff_part_id id;
    huff_status id_status;
    id_set needs;
    huff_status needs_status;
} base_part;

static inline bool knows(const base_part *part, part_fact fact)
{
    return (atomic_load_explicit(&part->known, memory_order_acquire) & fact) != 0;
}

/* With a NULL source, the part is `memory`. NULL if memory runs out. */
base_part *huff_part_create(size_t number, const huff_source *source, memory_run memory,
                            uint32_t flags);
void huff_part_free(base_part *part);

/*
 * Makes a fact known, and the form with it. Damage is remembered, and a failure to read is not.
 * The id of plain bytes takes a read of them all, and needs take one of each chunk's header.
 */
huff_status huff_part_learn(base_part *part, part_fact fact);

/* Its bytes, as they lie or expanded. */
content huff_part_content(base_part *part, bool is_expanded);

#endif
