/* Starts from small blocks, and joins the two neighbours that gain most until none would. */
#include "block/split.h"

typedef struct splitter {
    block_list *list;
    const block_prices *prices;
    uint32_t units;
    /* A block is known by its first unit. */
    uint32_t next[SPLIT_MAX_UNITS];
    uint64_t cost[SPLIT_MAX_UNITS];
    int64_t gain[SPLIT_MAX_UNITS]; /* From joining the next block; negative if there is none. */
} splitter;

static void add_counts(uint32_t *sum, const uint32_t *a, const uint32_t *b)
{
    for (size_t byte = 0; byte < BYTE_VALUES; byte++) {
        sum[byte] = a[byte] + b[byte];
    }
}

static void weigh_join(splitter *state, uint32_t block)
{
    const block_list *const list = state->list;
    const uint32_t next = state->next[block];
    state->gain[block] = -1;
    if (next < state->units) {
        uint32_t counts[BYTE_VALUES];
        add_counts(counts, list->counts[block], list->counts[next]);
        const uint64_t joined =
            huff_estimate_block(state->prices, counts, list->size[block] + list->size[next]);
        state->gain[block] = (int64_t)(state->cost[block] + state->cost[next]) - (int64_t)joined;
    }
}

static bool join_best(splitter *state)
{
    uint32_t best = 0;
    uint32_t before_best = 0;
    for (uint32_t block = 0; state->next[block] < state->units; block = state->next[block]) {
        if (state->gain[state->next[block]] > state->gain[best]) {
            best = state->next[block];
            before_best = block;
        }
    }
    if (state->gain[best] < 0) {
        return false;
    }
    const block_list *const list = state->list;
    const uint32_t next = state->next[best];
    add_counts(list->counts[best], list->counts[best], list->counts[next]);
    list->size[best] += list->size[next];
    state->cost[best] += state->cost[next];
    state->cost[best] -= (uint64_t)state->gain[best];
    state->next[best] = state->next[next];
    weigh_join(state, best);
    if (before_best != best) {
        weigh_join(state, before_best);
    }
    return true;
}

void huff_split(block_list *list, const split_rules *rules, const kernel_table *kernels,
                const uint8_t *src, size_t size)
{
    splitter state = {.list = list, .prices = &rules->prices};
    for (size_t done = 0; done < size; done += rules->unit) {
        const uint32_t unit = state.units++;
        list->size[unit] = (uint32_t)min_size(size - done, rules->unit);
        kernels->count(list->counts[unit], src + done, list->size[unit]);
        state.cost[unit] = huff_estimate_block(state.prices, list->counts[unit], list->size[unit]);
        state.next[unit] = unit + 1;
    }
    for (uint32_t unit = 0; unit < state.units; unit++) {
        weigh_join(&state, unit);
    }
    while (state.units > 0 && join_best(&state)) {
    }

    list->blocks = 0;
    for (uint32_t block = 0; block < state.units; block = state.next[block]) {
        memmove(list->counts[list->blocks], list->counts[block], sizeof list->counts[0]);
        list->size[list->blocks++] = list->size[block];
    }
}

void huff_plane_split(plane_split *split, const kernel_table *kernels, const uint8_t *src,
                      size_t size)
{
    /* A leaf takes ten bits of trie, and a share of the padding. A header may be a map's three. */
    split_rules rules = {
        SPLIT_UNIT, {.header = 20 * COST_PER_BYTE, .leaf = 11 * COST_PER_BIT, .has_repeat = true}};
    block_list list = {0, split->size, split->counts};
    huff_split(&list, &rules, kernels, src, size);
    /* Smaller units take longer, so they are only for a plane that is known to change. */
    while (list.blocks > 1 && rules.unit > BY_NODE_MIN_SIZE &&
           size <= rules.unit / 2 * SPLIT_MAX_UNITS) {
        rules.unit /= 2;
    }
    if (rules.unit < SPLIT_UNIT) {
        huff_split(&list, &rules, kernels, src, size);
    }
    split->blocks = list.blocks;
}
