/*
 * Landmarks are places in a sample of known content whose rises start in one pattern. All such
 * places in new content are looked up among them.
 */
#ifndef HUFF_MATCH_LANDMARKS_H
#define HUFF_MATCH_LANDMARKS_H

#include "match/rises.h"

enum { SITE_SIZE = 3072, LEAST_SITE_SIZE = SIGNATURE_SIZE + 64, LANDMARKS_A_SITE = 3 };

/* In place of a part's number: the input's own earlier content. */
#define OWN_CONTENT UINT32_MAX

typedef struct landmark {
    uint64_t offset;
    uint64_t check[CHECK_WORDS];
    /* A bit of a hash of each 8 bytes. It tells apart versions whose rises are all the same. */
    uint64_t print[CHECK_WORDS];
    uint32_t key;
    uint32_t part;
    uint32_t next; /* With the same key, in another part: 0, or 1 more than an index. */
} landmark;

typedef struct landmark_table {
    uint32_t by_key[1 << KEY_BITS]; /* 0, or 1 more than an index. */
    landmark landmarks[];
} landmark_table;

/* A part's landmarks, site by site. */
typedef struct landmark_run {
    size_t first;
    size_t count;
    uint64_t stride; /* From site to site. */
} landmark_run;

/* With no keys. NULL if memory runs out; otherwise free it. */
landmark_table *huff_landmarks_create(size_t capacity);

/* Adds to the run up to LANDMARKS_A_SITE from LEAST_SITE_SIZE to SITE_SIZE bytes at `offset`. */
void huff_landmarks_add(landmark_table *table, landmark_run *run, const kernel_table *kernels,
                        const uint8_t *src, size_t size, uint64_t offset);

/* Lets landmarks be found by key. A part's last with each key stands for its others. */
void huff_landmarks_enter(landmark_table *table, size_t first, size_t end, uint32_t part);

/* The index of the run's first landmark at or after `offset`, or of its end. */
size_t huff_landmarks_from(const landmark_table *table, const landmark_run *run, uint64_t offset);

enum { UNRELATED = -1 };

/* How far a place is from a landmark, which is 0 for the same bytes; or UNRELATED. */
int huff_landmark_distance(const landmark *known, const uint8_t *src, const uint8_t *rises,
                           size_t place);

#endif
