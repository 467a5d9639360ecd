#include "match/tracks.h"

/* A lone landmark may be close by chance, so every track starts with a middling one. */
static bool is_closer(const track *a, const track *b)
{
    enum { DOUBT_HITS = 4, DOUBT_DISTANCE = 8 * DOUBT_HITS };
    return (uint64_t)(a->distance + DOUBT_DISTANCE) * (b->hits + DOUBT_HITS) <
           (uint64_t)(b->distance + DOUBT_DISTANCE) * (a->hits + DOUBT_HITS);
}

void huff_tracks_note(track_list *list, const track *hit)
{
    for (track *known = list->tracks; known < list->tracks + list->count; known++) {
        if (is_same_track(known, hit)) {
            known->last = hit->last;
            known->hits += hit->hits;
            known->distance += hit->distance;
            return;
        }
    }
    if (list->count < MAX_TRACKS) {
        list->tracks[list->count++] = *hit;
        return;
    }
    track *farthest = list->tracks;
    for (track *known = list->tracks; known < list->tracks + list->count; known++) {
        farthest = is_closer(farthest, known) ? known : farthest;
    }
    if (!is_closer(farthest, hit)) {
        *farthest = *hit;
    }
}

/* Each part that is used is one more to keep, so the leader stays unless it is clearly beaten. */
static track favoured(track known, const track *leader)
{
    known.distance -= is_same_track(&known, leader) ? known.distance / 32 : 0;
    return known;
}

void huff_tracks_rank(track_list *list, const track_list *earlier, const track *leader)
{
    for (size_t i = 0; i < list->count; i++) {
        track next = list->tracks[i];
        for (const track *old = earlier->tracks; old < earlier->tracks + earlier->count; old++) {
            if (is_same_track(old, &next)) {
                next.hits += old->hits / 2;
                next.distance += old->distance / 2;
            }
        }
        const track weighed = favoured(next, leader);
        size_t place = i;
        for (; place > 0; place--) {
            const track before = favoured(list->tracks[place - 1], leader);
            if (!is_closer(&weighed, &before)) {
                break;
            }
            list->tracks[place] = list->tracks[place - 1];
        }
        list->tracks[place] = next;
    }
}

bool huff_track_is_outdone(const track_list *list, size_t index)
{
    const track *const rival = &list->tracks[index];
    for (const track *closer = list->tracks; closer < rival; closer++) {
        const uint32_t slack = closer->stride + SITE_SIZE;
        if (closer->part != rival->part && closer->first <= rival->first + slack &&
            rival->last <= closer->last + slack && closer->from <= rival->first &&
            rival->last < closer->to) {
            return true;
        }
    }
    return false;
}
