/*
 * An index of spots gives a shortlist. From that, bases are taken one at a time, each time the one
 * that saves the most, until none covers anything that the others do not.
 */
#include "store/choose.h"

#include "common/bytes.h"
#include "store/likeness.h"

#include <stdlib.h>

enum {
    HEAD_BITS = 18,
    SHORTLIST = 128,
    /* A second child takes half the levels' worth of steps, so 8 levels hold 255 before the top. */
    MOST_CHILDREN = 2
};

#define NO_LINK UINT32_MAX
#define LEAST_GAIN 0.02 /* Less is not worth sharing damage for, unless it is a whole part. */

typedef struct spot_link {
    uint32_t next; /* An older one. */
    uint32_t object;
    uint32_t spot;
} spot_link;

void spot_index_free(spot_index *index)
{
    free(index->heads);
    free(index->links);
    free(index->scores);
    free(index->scored);
}

static uint32_t *head_for(const spot_index *index, const spot *place)
{
    return &index->heads[spot_key(place) * 0x9E3779B1U >> (32 - HEAD_BITS)];
}

static bool index_object(spot_index *index, const sketch *known)
{
    const uint32_t number = index->indexed;
    float *const scores = grow_array(index->scores, number, sizeof *scores);
    index->scores = scores != NULL ? scores : index->scores;
    uint32_t *const scored = grow_array(index->scored, number, sizeof *scored);
    index->scored = scored != NULL ? scored : index->scored;
    if (scores == NULL || scored == NULL) {
        return false;
    }
    scores[index->indexed++] = 0;
    for (uint32_t i = 0; i < known->count; i++) {
        spot_link *const links = grow_array(index->links, index->link_count, sizeof *links);
        if (links == NULL) {
            return false;
        }
        index->links = links;
        uint32_t *const head = head_for(index, &known->spots[i]);
        links[index->link_count] = (spot_link){*head, number, i};
        *head = (uint32_t)index->link_count++;
    }
    return true;
}

static bool index_new_objects(spot_index *index, const catalog *all)
{
    if (index->heads == NULL) {
        index->heads = malloc(sizeof *index->heads << HEAD_BITS);
        if (index->heads == NULL) {
            return false;
        }
        memset(index->heads, 0xFF, sizeof *index->heads << HEAD_BITS);
    }
    while (index->indexed < all->count) {
        if (!index_object(index, &all->objects[index->indexed].sketch)) {
            return false;
        }
    }
    return true;
}

static bool is_eligible(const base_request *request, uint32_t index)
{
    return index < request->before && request->lineages[index].depth > 0 &&
           (!request->named_only || request->all->objects[index].is_named);
}

/* Returns how many objects have a score. The search is kept short beside coding the content. */
static size_t score_objects(spot_index *index, const base_request *request)
{
    const sketch *const own = &request->content->sketch;
    size_t count = 0;
    for (uint32_t i = 0; i < own->count; i++) {
        const spot *const place = &own->spots[i];
        uint64_t patience = 64 + request->content->name.id.size / 64 / own->count;
        for (uint32_t at = *head_for(index, place); at != NO_LINK && patience > 0;) {
            const spot_link *const link = &index->links[at];
            at = link->next;
            if (is_eligible(request, link->object)) {
                patience--;
                const spot *const spots = request->all->objects[link->object].sketch.spots;
                const float gain = (float)(1 - spot_cost(place, &spots[link->spot]));
                if (gain > 0 && index->scores[link->object] == 0) {
                    index->scored[count++] = link->object;
                }
                index->scores[link->object] += gain;
            }
        }
    }
    return count;
}

/* The best first, and of equals, the newest. */
static size_t make_shortlist(uint32_t *list, spot_index *index, const base_request *request)
{
    const size_t scored = score_objects(index, request);
    const float *const scores = index->scores;
    size_t count = 0;
    for (size_t i = 0; i < scored; i++) {
        const uint32_t next = index->scored[i];
        size_t at = count;
        for (; at > 0 && (scores[list[at - 1]] < scores[next] ||
                          (scores[list[at - 1]] == scores[next] && list[at - 1] < next));
             at--) {
            list[at] = list[at - 1];
        }
        list[at] = next;
        count += count < SHORTLIST;
    }
    for (size_t i = 0; i < scored; i++) {
        index->scores[index->scored[i]] = 0;
    }
    return count;
}

typedef struct chooser {
    const base_request *request;
    base_choice *choice;
    size_t spots;
    stretch *best;   /* For each spot, under the bases so far, */
    uint8_t *owners; /* and which of them gives that. */
} chooser;

static double map_of(const chooser *work, stretch *map, uint32_t index)
{
    const base_request *const request = work->request;
    likeness_map(map, &request->content->sketch, &request->all->objects[index].sketch);
    return likeness_cost(map, work->spots);
}

/* A small shard may lie wholly within what its neighbours' matches speak for. */
static bool is_new_match(stretch offered, stretch best)
{
    return offered.is_match && offered.cost < NEAR_COST && !best.is_match && best.cost < 1;
}

/* How many spots lie in stretches that it covers and the bases so far do not, or far less well. */
static size_t spots_won(const chooser *work, const stretch *map)
{
    size_t covered = 0;
    size_t found = 0;
    size_t bettered = 0;
    size_t matches = 0;
    size_t new_matches = 0;
    for (size_t i = 0; i < work->spots; i++) {
        covered += map[i].cost < 1;
        found += map[i].cost < 1 && work->best[i].cost >= 1;
        bettered += map[i].cost < NEAR_COST && work->best[i].cost >= 2 * NEAR_COST;
        matches += map[i].is_match;
        new_matches += is_new_match(map[i], work->best[i]) ||
                       (map[i].is_match && map[i].cost < NEAR_COST && work->best[i].cost >= 1);
    }
    if (2 * new_matches > matches) {
        return new_matches;
    }
    /* A few are won by chance, since one spot says little. */
    const size_t won = found > bettered ? found : bettered;
    return 3 * won >= covered || (found >= 8 && 10 * found >= work->spots) ? won : 0;
}

static double gain_of(const chooser *work, const stretch *map)
{
    double gain = 0;
    for (size_t i = 0; i < work->spots; i++) {
        gain += map[i].cost < work->best[i].cost ? work->best[i].cost - map[i].cost : 0;
        gain += is_new_match(map[i], work->best[i]) ? NEAR_COST : 0;
    }
    return spots_won(work, map) > 0 ? gain : 0;
}

/* The mean cost where the base is of any use. */
static double cost_where_used(const stretch *map, size_t count)
{
    double sum = 0;
    size_t covered = 0;
    for (size_t i = 0; i < count; i++) {
        sum += map[i].cost < 1 ? map[i].cost : 0;
        covered += map[i].cost < 1;
    }
    return covered > 0 ? sum / (double)covered : 1;
}

static bool is_admissible(const chooser *work, uint32_t index, double cost)
{
    const base_request *const request = work->request;
    const double likely = 0.8 * cost; /* Few weights take more than that when alone. */
    base_choice *const choice = work->choice;
    choice->bases[choice->count] = index;
    const double own = likely > request->least_load ? likely : request->least_load;
    const double scatter = request->scatter > 1 ? request->scatter : 1;
    const lineage whole = {.bases = choice->bases,
                           .base_count = choice->count + 1,
                           .cost.load = own + scatter * request->lineages[index].cost.load};
    return is_eligible(request, index) && lineage_is_within_limits(request->lineages, &whole);
}

/*
 * Where the best base is too deep, takes the nearest one beneath it that has room for a child. A
 * long run so becomes a binary tree, in which most steps are still coded against a close one.
 * `map` is the map of the object, and then that of the result.
 */
static uint32_t climb(const chooser *work, stretch *map, uint32_t index)
{
    const lineage *const lineages = work->request->lineages;
    for (bool is_first = true;; is_first = false) {
        const lineage *const from = &lineages[index];
        if ((is_first || from->children < MOST_CHILDREN || from->base_count == 0) &&
            is_admissible(work, index, cost_where_used(map, work->spots))) {
            return index;
        }
        if (from->base_count == 0) {
            return NO_OBJECT;
        }
        double least = 2;
        for (uint32_t i = 0; i < from->base_count; i++) {
            const double cost = map_of(work, map, from->bases[i]);
            index = cost < least ? from->bases[i] : index;
            least = cost < least ? cost : least;
        }
        map_of(work, map, index);
    }
}

static void take(chooser *work, const stretch *map, uint32_t index)
{
    base_choice *const choice = work->choice;
    for (size_t i = 0; i < work->spots; i++) {
        if (map[i].cost < work->best[i].cost || is_new_match(map[i], work->best[i])) {
            work->best[i] = map[i];
            work->owners[i] = (uint8_t)choice->count;
        }
    }
    choice->bases[choice->count++] = index;
}

/* A base that was taken early may have lost nearly all its stretches to later ones. */
static void drop_idle(const chooser *work, const size_t *first_won)
{
    base_choice *const choice = work->choice;
    size_t owned[MOST_BASES] = {0};
    for (size_t i = 0; i < work->spots; i++) {
        owned[work->owners[i]] += work->best[i].cost < 1;
    }
    uint32_t kept = 0;
    for (uint32_t i = 0; i < choice->count; i++) {
        if (50 * owned[i] > first_won[i]) {
            choice->bases[kept++] = choice->bases[i];
        }
    }
    choice->count = kept;
}

/* `maps` has room for one map for each of the shortlist. */
static void take_greedily(chooser *work, uint32_t *list, size_t count, stretch *maps)
{
    const size_t spots = work->spots;
    size_t first_won[MOST_BASES] = {0};
    for (size_t i = 0; i < count; i++) {
        map_of(work, maps + i * spots, list[i]);
    }
    while (work->choice->count < MOST_BASES) {
        size_t winner = count;
        double most = 0;
        for (size_t i = 0; i < count; i++) {
            const double gain = list[i] != NO_OBJECT ? gain_of(work, maps + i * spots) : 0;
            list[i] = gain > 0 ? list[i] : NO_OBJECT;
            winner = gain > most ? i : winner;
            most = gain > most ? gain : most;
        }
        if (winner == count) {
            break;
        }
        stretch *const map = maps + winner * spots;
        const uint32_t base = climb(work, map, list[winner]);
        list[winner] = NO_OBJECT;
        const bool is_worth_it = gain_of(work, map) >= LEAST_GAIN * (double)spots ||
                                 cost_where_used(map, spots) < NEAR_COST;
        if (base != NO_OBJECT && is_worth_it && spots_won(work, map) > 0) {
            first_won[work->choice->count] = spots_won(work, map);
            take(work, map, base);
        }
    }
    drop_idle(work, first_won);
}

/*
 * Some content keeps too few of its rises to be known again, as Adam's moments do, and some has
 * none. The latest object of just the same size is then worth the encoder's look.
 */
static void take_same_size(chooser *work, stretch *map)
{
    enum { LEAST_SIZE = 256 * 1024, MOST_LOOKS = 16384 };
    const base_request *const request = work->request;
    const uint64_t size = request->content->name.id.size;
    const uint32_t end = request->before > MOST_LOOKS ? request->before - MOST_LOOKS : 0;
    for (uint32_t i = request->before; size >= LEAST_SIZE && i-- > end;) {
        if (request->all->objects[i].name.id.size == size && is_eligible(request, i)) {
            map_of(work, map, i);
            const uint32_t base = climb(work, map, i);
            if (base != NO_OBJECT) {
                take(work, map, base);
            }
            return;
        }
    }
}

bool choose_bases(base_choice *choice, spot_index *index, const base_request *request)
{
    *choice = (base_choice){.cost = 1};
    if (!can_have_base(request->content)) {
        return true;
    }
    if (!index_new_objects(index, request->all)) {
        return fail_memory(request->all->store);
    }
    uint32_t list[SHORTLIST + 1];
    const size_t count = make_shortlist(list, index, request);
    const size_t spots = request->content->sketch.count;
    stretch *const maps = malloc(((count + 2) * spots + 1) * sizeof *maps);
    if (maps == NULL) {
        return fail_memory(request->all->store);
    }
    uint8_t owners[MOST_SPOTS] = {0};
    chooser work = {request, choice, spots, maps + (count + 1) * spots, owners};
    for (size_t i = 0; i < spots; i++) {
        work.best[i] = (stretch){1, false};
    }
    take_greedily(&work, list, count, maps);
    if (choice->count == 0) {
        take_same_size(&work, maps);
    }
    choice->cost = likeness_cost(work.best, spots);
    free(maps);
    return true;
}

double cost_against(const catalog *all, const sketch *content, const uint32_t *bases, size_t count)
{
    stretch best[MOST_SPOTS];
    stretch map[MOST_SPOTS];
    for (size_t i = 0; i < content->count; i++) {
        best[i] = (stretch){1, false};
    }
    for (size_t next = 0; next < count; next++) {
        const uint32_t *const base = &bases[next];
        if (*base != NO_OBJECT) {
            likeness_map(map, content, &all->objects[*base].sketch);
            for (size_t i = 0; i < content->count; i++) {
                best[i].cost = map[i].cost < best[i].cost ? map[i].cost : best[i].cost;
            }
        }
    }
    return likeness_cost(best, content->count);
}
