/*
 * Which parts may hold a window, likeliest first. A name only orders them: the window's checks are
 * the judge, so plain bytes need not be read whole, and parts that share a name do no harm.
 */
#ifndef HUFF_CONTENT_PROVIDER_H
#define HUFF_CONTENT_PROVIDER_H

#include "content/base.h"

typedef enum provider_round {
    ROUND_SAME_SIZE, /* Bytes as they lie, which are quickest to read. */
    ROUND_SAME_ID,   /* .huf data. */
    ROUND_TWINS,     /* The same, where it needs its own content from elsewhere. */
    ROUND_ANY,       /* It may have grown or been damaged since, or may never have been named. */
    ROUND_NONE
} provider_round;

/* Start one with the first three fields, and zero in the rest. */
typedef struct provider_search {
    const huff_base *base;
    const chunk_reference *wanted;
    bool is_for_part; /* And not for the job's own input. */
    provider_round round;
    size_t next;
    size_t unreadable;  /* 1 more than the number of a part that could not be looked at, or 0. */
    huff_status status; /* Why not. */
} provider_search;

/* Returns false if there are no more. */
bool huff_provider_next(provider_search *search, content *found);

/* False if the window would lie past the end of what the search has found before. */
bool huff_provider_reaches(const provider_search *search, const content *known);

/* Says that a part's window had another CRC. */
void huff_provider_missed(const provider_search *search, const content *tried);

#endif
