/* Which parts of a base lie beneath which. Only compression has to know that beforehand. */
#ifndef HUFF_CONTENT_CHAIN_H
#define HUFF_CONTENT_CHAIN_H

#include "content/base.h"

typedef struct part_link {
    huff_part_info info;
    huff_base_fault fault; /* Behind the info's status. */
    size_t *providers;     /* For each need: the shallowest part that meets it, or HUFF_NO_PART. */
} part_link;

/* Sets *links to one for each part. A part that cannot be expanded is no failure here. */
huff_status huff_chains_trace(part_link **links, const huff_base *base);
void huff_chains_free(part_link *links, size_t count);

/* `uses` has a huff_part_use for each part. Marks those that the used ones need. */
void huff_chains_mark_beneath(const part_link *links, size_t count, uint8_t *uses);

#endif
