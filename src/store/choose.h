/* Choosing the objects that some content is coded against, from sketches alone. */
#ifndef HUFF_STORE_CHOOSE_H
#define HUFF_STORE_CHOOSE_H

#include "store/catalog.h"

/* Every spot of every object, by its key. Start from {0}. */
typedef struct spot_index {
    uint32_t *heads;
    struct spot_link *links;
    size_t link_count;
    uint32_t indexed; /* How many objects. */
    float *scores;    /* For each object. All are 0 between calls. */
    uint32_t *scored;
} spot_index;

void spot_index_free(spot_index *index);

typedef struct base_request {
    const catalog *all;
    const object *objects; /* These two are the catalog's, or as they are planned. */
    const lineage *lineages;
    const object *content; /* Its size and its sketch. */
    uint32_t before;       /* A base has a lower index. */
    bool named_only;
    /* What coding it has shown, or 0: the load of its own file, and how often it reads a base. */
    double least_load;
    double scatter;
} base_request;

typedef struct base_choice {
    uint32_t count;
    uint32_t bases[MOST_BASES];
    double cost; /* As spot_cost gives it. */
} base_choice;

/* The choice keeps to the limits on depth and on the chain, and is likely to keep to the load. */
bool choose_bases(base_choice *choice, spot_index *index, const base_request *request);

/* The cost of some content against just these. NO_OBJECT among them is passed over. */
double cost_against(const catalog *all, const sketch *content, const uint32_t *bases, size_t count);

#endif
