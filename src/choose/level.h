/* How hard each level looks for a plan, and what the caller's options add to that. */
#ifndef HUFF_CHOOSE_LEVEL_H
#define HUFF_CHOOSE_LEVEL_H

#include "choose/layout.h"
#include "filter/names.h"

/* A shorter chunk would spend more time on a search than on being coded. */
enum { LEAST_SEARCHED = 24 * 1024 };

typedef struct level_rules {
    const struct level_rules *first; /* A row that has its turn first, so this is never larger. */
    uint32_t bidders;
    uint32_t least_searched; /* A shorter array gets only the quick bidders. */
    uint32_t piece_spacing;  /* The sample has a piece for each this many bytes, */
    uint32_t most_pieces;    /* up to this many. */
    uint32_t longest_row;    /* In elements. */
    uint32_t stage_price;    /* In bits for each KiB: what a pass over the array must save. */
    uint32_t reach;          /* How far behind the best, in 256ths, a bid is still followed up. */
    uint32_t finalists;      /* How many of the best bids are coded, if they are close. */
    uint32_t patience;       /* Divides the evidence that is asked for before a slow step. */
    uint32_t least_saving;   /* In 256ths. A block that coding shrinks by less is stored. */
    bool carries;
    bool writes_maps;
    bool splits_blocks;
} level_rules;

typedef struct plan_settings {
    const level_rules *level;
    bool is_forced;      /* Then the named filter is the only bidder. */
    filter_name named;   /* With a layout, if it is a type. */
    array_layout layout; /* The job's own, which takes the place of the name's. */
} plan_settings;

/* The level is FAST, DEFAULT or BEST. Returns false if no filter has the name, which may be NULL.
 */
bool huff_settings_init(plan_settings *settings, int32_t level, const char *filter);

#endif
