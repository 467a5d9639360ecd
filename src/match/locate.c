#include "match/locate.h"

#include <stdlib.h>

#include "filter/filter.h"
#include "match/tracks.h"

enum {
    GUESSES = 4, /* Parts that are tried at the same offsets, with no landmark to show for it. */
    SEARCH_INTERVAL = 8, /* In chunks: how often to look for a closer part than one that will do. */
    FIRST_SEARCHES = 4,
    SURE_HITS = 16 * 16, /* With fewer, the rivals of the closest part are tried too. */
    WIDE_LEADS = 6,      /* Each costs a read of a whole chunk. */
    MOST_RIVALS = 2,
    MOST_LOOK_UPS = 64 * 1024 /* Of landmarks, for one chunk. */
};

struct locator {
    const kernel_table *kernels;
    const base_survey *survey; /* Or NULL. */
    own_history *history;      /* Or NULL. */
    size_t guess_count;
    uint32_t guesses[GUESSES];

    /* The chunk in hand. */
    const uint8_t *src;
    size_t size;
    uint64_t offset;
    uint8_t rises[CHUNK_MAX_SIZE / 8 + KERNEL_MARGIN];
    track_list found;

    /* From the chunks before. */
    uint64_t chunks;
    size_t recent_count;
    track recent[2]; /* The leader, which the last chunk ended on, and the one before it. */
    track_list earlier;

    uint8_t is_allowed[];
};

locator *huff_locator_create(const kernel_table *kernels, const base_survey *survey, bool is_long)
{
    locator *const finder = calloc(1, sizeof *finder + (survey != NULL ? survey->base->count : 0));
    own_history *const history = finder != NULL && is_long ? huff_history_create() : NULL;
    if (finder == NULL || (is_long && history == NULL)) {
        free(finder);
        return NULL;
    }
    finder->kernels = kernels;
    finder->survey = survey;
    finder->history = history;
    huff_locator_allow(finder, NULL);
    return finder;
}

void huff_locator_free(locator *finder)
{
    if (finder != NULL) {
        huff_history_free(finder->history);
        free(finder);
    }
}

void huff_locator_allow(locator *finder, const uint8_t *allowed)
{
    for (size_t i = 0; finder->survey != NULL && i < finder->survey->base->count; i++) {
        finder->is_allowed[i] = allowed == NULL || allowed[i] != 0;
    }
}

static uint64_t size_of(const locator *finder, uint32_t part)
{
    return finder->survey->links[part].info.content_size;
}

static bool is_aligned(const locator *finder, uint32_t part)
{
    return (finder->survey->base->parts[part]->flags & HUFF_PART_ALIGNED) != 0;
}

/* Parts that are said to line up, and then those of most like size, as far as that is known. */
static uint64_t unlikeness(const locator *finder, uint32_t part)
{
    const uint64_t expected = finder->size < CHUNK_MAX_SIZE ? finder->size : INT64_MAX;
    const uint64_t size = size_of(finder, part);
    return is_aligned(finder, part) ? 0 : 1 + max_u64(size, expected) - min_u64(size, expected);
}

static void restart(locator *finder)
{
    finder->chunks = finder->guess_count = finder->recent_count = finder->earlier.count = 0;
    if (finder->history != NULL) {
        huff_history_clear(finder->history);
    }
    uint32_t *const guesses = finder->guesses;
    for (size_t i = 0; finder->survey != NULL && i < finder->survey->usable_count; i++) {
        const uint32_t part = finder->survey->usable[i];
        size_t place = finder->guess_count;
        while (place > 0 && unlikeness(finder, part) < unlikeness(finder, guesses[place - 1])) {
            place--;
        }
        if (finder->is_allowed[part] && place < GUESSES) {
            finder->guess_count += finder->guess_count < GUESSES;
            memmove(guesses + place + 1, guesses + place,
                    (finder->guess_count - 1 - place) * sizeof part);
            guesses[place] = part;
        }
    }
    if (finder->guess_count > 0) {
        finder->recent[finder->recent_count++] = (track){.part = guesses[0]};
    }
}

static const landmark_table *table_of(const locator *finder, uint32_t part)
{
    return part == OWN_CONTENT ? finder->history->table : finder->survey->table;
}

static const landmark_run *run_of(const locator *finder, uint32_t part)
{
    return part == OWN_CONTENT ? &finder->history->run : &finder->survey->runs[part];
}

/* Clips a track to what lies within its part, or within the root of its first landmark. */
static base_lead lead_of(const locator *finder, const track *along)
{
    base_lead lead = {along->part, finder->offset + along->shift, 0, 0};
    const content_range range = along->part == OWN_CONTENT
                                    ? huff_history_root(finder->history, lead.origin + along->first)
                                    : (content_range){0, size_of(finder, along->part)};
    const int64_t start = (int64_t)(range.start - lead.origin);
    const int64_t end = (int64_t)(range.end - lead.origin);
    if (end > 0) {
        lead.from = (uint32_t)min_u64(start > 0 ? (uint64_t)start : 0, finder->size);
        lead.to = (uint32_t)min_u64((uint64_t)end, finder->size);
    }
    return lead;
}

static void add_lead(lead_list *list, base_lead lead)
{
    bool is_new = lead.from < lead.to && list->count < MAX_LEADS;
    for (const base_lead *known = list->leads; known < list->leads + list->count; known++) {
        is_new &= known->part != lead.part || known->origin != lead.origin;
    }
    if (is_new) {
        list->leads[list->count++] = lead;
    }
}

typedef struct check_result {
    size_t matched;
    size_t failed;
    int distance;
} check_result;

/* Holds the chunk against one landmark at each site where the lead would put it. */
static check_result check_lead(locator *finder, const base_lead *lead)
{
    const landmark_table *const table = table_of(finder, lead->part);
    const landmark_run *const run = run_of(finder, lead->part);
    check_result result = {0};
    for (size_t next = huff_landmarks_from(table, run, lead->origin + lead->from + SITE_SIZE);
         next < run->first + run->count && (result.failed == 0 || result.matched == 0);
         next += LANDMARKS_A_SITE) {
        const uint64_t place = table->landmarks[next].offset - lead->origin;
        if (place > lead->to || lead->to - place < SIGNATURE_SIZE) {
            break;
        }
        find_rises(finder->kernels, finder->rises, finder->src + place, SIGNATURE_SIZE);
        const int distance =
            huff_landmark_distance(&table->landmarks[next], finder->src + place, finder->rises, 0);
        result.matched += distance != UNRELATED;
        result.failed += distance == UNRELATED;
        result.distance += distance != UNRELATED ? distance : 0;
    }
    return result;
}

static void look_up(locator *finder, const landmark_table *table, size_t place, uint32_t number,
                    size_t *allowance)
{
    for (; number != 0 && *allowance > 0; number = table->landmarks[number - 1].next) {
        const landmark *const known = &table->landmarks[number - 1];
        const int distance = known->part == OWN_CONTENT || finder->is_allowed[known->part]
                                 ? huff_landmark_distance(known, finder->src, finder->rises, place)
                                 : UNRELATED;
        --*allowance;
        if (distance != UNRELATED) {
            const uint64_t stride = min_u64(run_of(finder, known->part)->stride, CHUNK_MAX_SIZE);
            huff_tracks_note(&finder->found,
                             &(track){known->part, known->offset - (finder->offset + place),
                                      (uint32_t)place, (uint32_t)place, (uint32_t)stride, 16,
                                      16 * (uint32_t)distance, 0, 0});
        }
    }
}

/* Places are looked up in batches, a step at a time, so that their cache misses overlap. */
enum { BATCH_SIZE = 256 };

typedef struct place_batch {
    size_t count;
    uint32_t places[BATCH_SIZE + 66];
    uint32_t keys[BATCH_SIZE + 66];
} place_batch;

/* Takes places from byte 8k on that start with the pattern. Returns the k to go on from. */
static size_t gather_places(place_batch *batch, const locator *finder, size_t k)
{
    size_t count = 0;
    for (; count <= BATCH_SIZE && 8 * k + LEAST_SITE_SIZE <= finder->size; k += 8) {
        uint64_t marks = pattern_marks(finder->rises, k);
        /* A word seldom has more than three, and a loop of unknown length would be mispredicted. */
        do {
            for (size_t i = 0; i < 3; i++) {
                batch->places[count] =
                    (uint32_t)(8 * k) + (uint32_t)__builtin_ctzll(marks | 1ULL << 63);
                count += marks != 0;
                marks &= marks - 1;
            }
        } while (marks != 0);
    }
    for (size_t i = 0; i < count; i++) {
        batch->keys[i] = key_at(finder->rises, batch->places[i]);
    }
    batch->count = count;
    return k;
}

static void look_up_batch(locator *finder, const landmark_table *table, const place_batch *batch,
                          size_t *allowance)
{
    place_batch hits;
    size_t count = 0;
    for (size_t i = 0; i < batch->count; i++) {
        hits.places[count] = batch->places[i];
        hits.keys[count] = table->by_key[batch->keys[i]];
        count += hits.keys[count] != 0;
    }
    for (size_t i = 0; i < count; i++) {
        __builtin_prefetch(&table->landmarks[hits.keys[i] - 1].check[0]);
        __builtin_prefetch(&table->landmarks[hits.keys[i] - 1].next);
    }
    for (size_t i = 0; i < count; i++) {
        look_up(finder, table, hits.places[i], hits.keys[i], allowance);
    }
}

static void search(locator *finder)
{
    const landmark_table *const tables[] = {finder->history != NULL ? finder->history->table : NULL,
                                            finder->survey != NULL ? finder->survey->table : NULL};
    finder->found.count = 0;
    if (tables[0] == NULL && tables[1] == NULL) {
        return;
    }
    find_rises(finder->kernels, finder->rises, finder->src, finder->size);
    size_t allowances[2] = {MOST_LOOK_UPS, MOST_LOOK_UPS};
    for (size_t k = 0; 8 * k + LEAST_SITE_SIZE <= finder->size;) {
        place_batch batch;
        k = gather_places(&batch, finder, k);
        for (size_t i = 0; i < 2; i++) {
            if (tables[i] != NULL) {
                look_up_batch(finder, tables[i], &batch, &allowances[i]);
            }
        }
    }
    for (size_t i = 0; i < finder->found.count; i++) {
        track *const along = &finder->found.tracks[i];
        const base_lead lead = lead_of(finder, along);
        along->from = lead.from;
        along->to = lead.to;
    }
    huff_tracks_rank(&finder->found, &finder->earlier, &finder->recent[0]);
    if (finder->found.count > 0) {
        finder->earlier = finder->found;
    }
}

/*
 * A narrow lead is kept to where there are landmarks to show for it. So is one that refers back,
 * since what may do so cannot be a root.
 */
static base_lead lead_of_found(const locator *finder, const track *along, bool is_narrow)
{
    base_lead lead = lead_of(finder, along);
    const uint32_t slack = 2 * along->stride + SITE_SIZE;
    if (is_narrow || along->part == OWN_CONTENT) {
        lead.from = (uint32_t)max_u64(lead.from, along->first - min_u64(along->first, slack));
        lead.to = (uint32_t)min_u64(lead.to, along->last + slack);
    }
    return lead;
}

static void promote(locator *finder, const track *leader)
{
    if (finder->recent_count == 0 || !is_same_track(leader, finder->recent)) {
        finder->recent[1] = finder->recent[0];
        finder->recent_count += finder->recent_count < 2;
    }
    finder->recent[0] = *leader;
    finder->recent[0].first = 0;
}

/* Offers the tracks with most landmarks, and makes the one that reaches furthest the leader. */
static void offer_found(locator *finder, lead_list *leads)
{
    const track_list *const found = &finder->found;
    const bool is_sure = found->tracks[0].hits >= SURE_HITS || found->tracks[0].distance == 0;
    const track *leader = NULL;
    uint32_t claims[MAX_TRACKS] = {0};
    for (size_t i = 0, rivals = 0; i < found->count; i++) {
        const track *const along = &found->tracks[i];
        if (!huff_track_is_outdone(found, i)) {
            leader = leader == NULL || along->last > leader->last + SITE_SIZE ? along : leader;
            claims[i] = is_same_track(along, finder->recent) ? UINT32_MAX : along->hits;
        } else if (!is_sure && finder->chunks == 0 && along->part != OWN_CONTENT) {
            claims[i] = ++rivals <= MOST_RIVALS;
        }
    }
    while (leads->count < MAX_LEADS - 2) {
        size_t best = 0;
        for (size_t i = 1; i < found->count; i++) {
            best = claims[i] > claims[best] ? i : best;
        }
        if (claims[best] == 0) {
            break;
        }
        claims[best] = 0;
        add_lead(leads, lead_of_found(finder, &found->tracks[best], leads->count >= WIDE_LEADS));
    }
    if (leader != NULL) {
        promote(finder, leader);
    }
}

static bool was_found(const locator *finder, const track *along)
{
    bool is_found = false;
    for (size_t i = 0; i < finder->found.count; i++) {
        is_found |= is_same_track(&finder->found.tracks[i], along);
    }
    return is_found;
}

static bool has_choice(const locator *finder)
{
    return finder->history != NULL || finder->survey->usable_count > 1;
}

/* Returns whether the leader will do for all the chunk. Otherwise it may be offered for a part. */
static bool follow_leader(locator *finder, base_lead *lead)
{
    if (finder->recent_count == 0) {
        return false;
    }
    *lead = lead_of(finder, &finder->recent[0]);
    const check_result check = lead->from < lead->to ? check_lead(finder, lead) : (check_result){0};
    const bool is_due = finder->chunks < FIRST_SEARCHES || finder->chunks % SEARCH_INTERVAL == 0;
    if (check.failed == 0 && check.matched > 0 && lead->to - lead->from == finder->size) {
        return !has_choice(finder) || !is_due || check.distance == 0;
    }
    /* Up to its first site, content may still go on as it did. */
    if (lead->part == OWN_CONTENT && (check.failed > 0 || check.matched == 0)) {
        lead->to = (uint32_t)min_u64(lead->to, run_of(finder, lead->part)->stride + SITE_SIZE);
    }
    return false;
}

static void find_leads(locator *finder, lead_list *leads)
{
    base_lead last = {0};
    if (follow_leader(finder, &last)) {
        add_lead(leads, last);
        return;
    }
    const track before[2] = {finder->recent[0], finder->recent[1]};
    const bool has_second = finder->recent_count > 1 && before[1].part != OWN_CONTENT;
    search(finder);
    offer_found(finder, leads);
    const bool has_found = leads->count > 0;
    if (!was_found(finder, &before[0])) {
        add_lead(leads, last);
        /* To follow a track back that has ended would spoil the roots. */
        if (!has_found && before[0].part == OWN_CONTENT && finder->recent_count > 0) {
            finder->recent[0] = finder->recent[1];
            finder->recent_count--;
        }
    }
    if (has_second && !was_found(finder, &before[1])) {
        add_lead(leads, lead_of(finder, &before[1]));
    }
    for (size_t i = 0; i < finder->guess_count; i++) {
        if (is_aligned(finder, finder->guesses[i]) || (finder->chunks == 0 && !has_found)) {
            add_lead(leads, lead_of(finder, &(track){.part = finder->guesses[i]}));
        }
    }
}

/* All of the chunk is a root but what lies within, or between, the leads that refer back. */
static void add_roots(const locator *finder, const lead_list *leads)
{
    size_t from = finder->size;
    size_t to = 0;
    for (const base_lead *lead = leads->leads; lead < leads->leads + leads->count; lead++) {
        if (lead->part == OWN_CONTENT) {
            from = min_size(from, lead->from);
            to = lead->to > to ? lead->to : to;
        }
    }
    huff_history_add(finder->history, finder->kernels, finder->src, from, finder->offset);
    if (from < to) {
        huff_history_add(finder->history, finder->kernels, finder->src + to, finder->size - to,
                         finder->offset + to);
    }
}

void huff_locate(locator *finder, lead_list *found, const uint8_t *src, size_t size,
                 uint64_t offset)
{
    finder->src = src;
    finder->size = size;
    finder->offset = offset;
    if (offset == 0) {
        restart(finder);
    }
    found->count = 0;
    find_leads(finder, found);
    if (finder->history != NULL) {
        add_roots(finder, found);
    }
    finder->chunks++;
}
