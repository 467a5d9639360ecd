/*
 * Finding where new content lies in a base, though hardly any of its numbers are the same.
 *
 * Training changes every weight a little, but seldom which of two weights is the larger. So a place
 * is known by its rises: whether each byte is above the one 8 on. Landmarks are places in a sample
 * of the base whose rises start in one pattern. All such places in the new content are looked up.
 */
#ifndef HUFF_BASE_LANDMARKS_H
#define HUFF_BASE_LANDMARKS_H

#include "base/base.h"
#include "kernels/kernels.h"

enum { MAX_SHIFTS = 8 };

/* What to add to an offset in the content to get one in the base, likeliest first. They wrap. */
typedef struct shift_list {
    size_t count;
    uint64_t shifts[MAX_SHIFTS];
} shift_list;

typedef struct landmark_map landmark_map;

/* Reads a sample of the base. After a failure, *map is NULL. */
huff_status huff_landmarks_make(landmark_map **map, const huff_base *base,
                                const kernel_table *kernels);
void huff_landmarks_free(landmark_map *map);

/* Forgets where earlier content was. */
void huff_landmarks_restart(landmark_map *map);

/* Takes each chunk of the content in turn. It does not read the base. */
void huff_landmarks_locate(landmark_map *map, shift_list *found, const uint8_t *src, size_t size,
                           uint64_t offset);

#endif
