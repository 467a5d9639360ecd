#include "store/likeness.h"

typedef struct match {
    double cost;
    uint32_t shift; /* Between the two offsets, modulo WHERE_MODULUS. */
} match;

/* The content's spots must come in order of rank. *first is where the base's have got to. */
static match best_match(const spot *own, const sketch *base, size_t *first)
{
    enum { MOST_TRIES = 256 }; /* Only content that is full of the pattern has more for one key. */
    while (*first < base->count && spot_key(&base->spots[*first]) < spot_key(own)) {
        ++*first;
    }
    match best = {1, 0};
    for (size_t i = *first;
         i < base->count && i < *first + MOST_TRIES && spot_key(&base->spots[i]) == spot_key(own);
         i++) {
        const double cost = spot_cost(own, &base->spots[i]);
        if (cost < best.cost) {
            best = (match){cost, spot_shift(own, &base->spots[i])};
        }
    }
    return best;
}

bool likeness_is_aligned(const sketch *content, const sketch *base)
{
    uint16_t shifts[MOST_SPOTS];
    size_t moved = 0;
    size_t unmoved = 0;
    for (size_t i = 0, first = 0; i < content->count; i++) {
        const match found = best_match(&content->spots[i], base, &first);
        if (found.cost < NEAR_COST && found.shift != 0) {
            return false;
        }
        unmoved += found.cost < 1 && found.shift == 0;
        if (found.cost < 1 && found.shift != 0) {
            shifts[moved++] = (uint16_t)found.shift;
        }
    }
    return moved <= 4 * unmoved && count_agreeing(shifts, moved) == 0;
}

/* Three times the gap to be expected between matches. One in ten survives a fine-tune. */
static size_t reach_of(float cost, double sparseness)
{
    const double survival = cost < 0.7 ? 1 - 0.9 * cost / 0.7 : 0.1;
    return (size_t)(3 * sparseness / survival) + 1;
}

void likeness_map(stretch *map, const sketch *content, const sketch *base)
{
    const size_t count = content->count;
    size_t first = 0;
    size_t reached = 0; /* The spots whose ranks the base's sketch goes up to. */
    for (size_t i = 0; i < count; i++) {
        const float cost = (float)best_match(&content->spots[i], base, &first).cost;
        map[content->spots[i].order] = (stretch){cost, cost < 1};
        reached += first < base->count;
    }
    const double sparseness = (double)count / (double)(reached > 0 ? reached : 1);
    /* Each gap is filled from the match before it and the one after. */
    for (size_t start = 0, end = 0; start < count; start = end + 1) {
        for (end = start; end < count && map[end].cost >= 1;) {
            end++;
        }
        const size_t from_left = start > 0 ? reach_of(map[start - 1].cost, sparseness) : 0;
        const size_t from_right = end < count ? reach_of(map[end].cost, sparseness) : 0;
        for (size_t i = start; i < end; i++) {
            const bool is_left = i - start < from_left;
            if (end - i <= from_right && (!is_left || end - i <= i - start)) {
                map[i].cost = map[end].cost;
            } else if (is_left) {
                map[i].cost = map[start - 1].cost;
            }
        }
    }
}

double likeness_cost(const stretch *map, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += map[i].cost;
    }
    return count > 0 ? sum / (double)count : 1;
}
