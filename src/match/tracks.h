/* Tracks: the ways in which the input has been seen to line up with parts, and how closely. */
#ifndef HUFF_MATCH_TRACKS_H
#define HUFF_MATCH_TRACKS_H

#include "match/landmarks.h"

enum { MAX_TRACKS = 64 };

typedef struct track {
    uint32_t part;
    uint64_t shift; /* What to add to an offset in the input to get one in the part. It wraps. */
    /* In the chunk in hand: where its first and last landmarks are, and how far apart sites are. */
    uint32_t first;
    uint32_t last;
    uint32_t stride;
    /* Of its landmarks, in sixteenths. Those of earlier chunks count for less and less. */
    uint32_t hits;
    uint32_t distance;
    /* How much of the chunk its part reaches, once the search is done. */
    uint32_t from;
    uint32_t to;
} track;

typedef struct track_list {
    size_t count;
    track tracks[MAX_TRACKS];
} track_list;

static inline bool is_same_track(const track *a, const track *b)
{
    return a->part == b->part && a->shift == b->shift;
}

/* Counts a landmark, given as a track of its own. A full list keeps the closest. */
void huff_tracks_note(track_list *list, const track *hit);

/* Adds what is known from earlier chunks, and sorts them, closest first. */
void huff_tracks_rank(track_list *list, const track_list *earlier, const track *leader);

/* Whether a closer track, in another part, covers as much of the chunk. */
bool huff_track_is_outdone(const track_list *list, size_t index);

#endif
