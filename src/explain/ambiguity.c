/*
 * Suffixes are the nodes of a graph, and each codeword that the lagging reading can take is an
 * edge. A first-in, first-out queue meets the nodes round by round. A node that is later reached
 * in fewer bits is queued again, as in Bellman-Ford, so the way to the empty suffix is a shortest.
 */
#include "ambiguity.h"

#include "memory.h"

#include <search.h>
#include <string.h>

typedef struct state {
    dangling_suffix suffix;
    size_t lead_bits;           /* The length of the leading reading, by the best way here. */
    const struct state *parent; /* On that way; NULL for the leading reading's first symbol. */
    const symbol *taken;
    struct state *next_queued;
    bool is_queued;
} state;

typedef struct search {
    void *known; /* A tsearch tree of states. */
    dangling_suffix **last_found;
    state *queue;
    state *last_queued;
    state *empty;
} search;

static int compare_states(const void *left, const void *right)
{
    return strcmp(((const state *)left)->suffix.bits, ((const state *)right)->suffix.bits);
}

static state *find_or_add(search *graph, const char *bits, size_t round)
{
    const state wanted = {.suffix = {bits, round, NULL}, .lead_bits = SIZE_MAX};
    state *const *const known = tfind(&wanted, &graph->known, compare_states);
    if (known != NULL) {
        return *known;
    }
    state *const added = allocate(1, sizeof *added);
    *added = wanted;
    if (tsearch(added, &graph->known, compare_states) == NULL) {
        out_of_memory();
    }
    if (graph->empty == NULL || graph->empty->suffix.round == round) {
        *graph->last_found = &added->suffix;
        graph->last_found = &added->suffix.next;
    }
    if (*bits == '\0') {
        graph->empty = added;
    }
    return added;
}

static void reach(search *graph, const state *from, const symbol *taken, const char *bits,
                  size_t lead_bits)
{
    state *const to = find_or_add(graph, bits, from->suffix.round + 1);
    if (lead_bits >= to->lead_bits) {
        return;
    }
    to->lead_bits = lead_bits;
    to->parent = from;
    to->taken = taken;
    if (!to->is_queued && to != graph->empty) {
        to->is_queued = true;
        to->next_queued = NULL;
        *(graph->queue == NULL ? &graph->queue : &graph->last_queued->next_queued) = to;
        graph->last_queued = to;
    }
}

static void follow_edges(search *graph, const codebook *code, const state *from)
{
    const char *const bits = from->suffix.bits;
    const size_t length = strlen(bits);
    /* At the start, each pair is met once: with the longer codeword as the leader. */
    const bool is_start = from->parent == NULL;
    for (const symbol *next = code->symbols; next < code->symbols + code->size; next++) {
        if (next->length <= length) {
            if (memcmp(next->codeword, bits, next->length) == 0 &&
                !(is_start && next == from->taken)) {
                reach(graph, from, next, bits + next->length, from->lead_bits);
            }
        } else if (!is_start && memcmp(next->codeword, bits, length) == 0) {
            reach(graph, from, next, next->codeword + length,
                  from->lead_bits + next->length - length);
        }
    }
}

/* Each symbol on the way belongs to the reading that was behind. */
static void retrace(reading readings[2], const state *end)
{
    size_t steps = 0;
    for (const state *step = end; step != NULL; step = step->parent) {
        steps++;
    }
    const symbol **const way = allocate(steps, sizeof(const symbol *));
    for (size_t i = steps; end != NULL; end = end->parent) {
        way[--i] = end->taken;
    }
    size_t bits[2] = {0, 0};
    for (size_t side = 0; side < 2; side++) {
        readings[side] = (reading){allocate(steps, sizeof(const symbol *)), 0};
    }
    for (size_t i = 0; i < steps; i++) {
        const size_t side = bits[1] < bits[0];
        readings[side].symbols[readings[side].size++] = way[i];
        bits[side] += way[i]->length;
    }
}

ambiguity find_ambiguity(const codebook *code)
{
    dangling_suffix *first = NULL;
    search graph = {.last_found = &first};
    state *const starts = allocate(code->size, sizeof *starts);
    for (size_t i = 0; i < code->size; i++) {
        const symbol *const leader = &code->symbols[i];
        starts[i] =
            (state){.suffix.bits = leader->codeword, .lead_bits = leader->length, .taken = leader};
        follow_edges(&graph, code, &starts[i]);
    }
    while (graph.queue != NULL) {
        state *const from = graph.queue;
        graph.queue = from->next_queued;
        from->is_queued = false;
        if (graph.empty == NULL || from->lead_bits < graph.empty->lead_bits ||
            from->suffix.round < graph.empty->suffix.round) {
            follow_edges(&graph, code, from);
        }
    }

    ambiguity result = {.suffixes = first, .found = graph.empty != NULL};
    if (result.found) {
        retrace(result.readings, graph.empty);
    }
    /* POSIX has no tdestroy, but a tree's root points first of all to its key. */
    while (graph.known != NULL) {
        tdelete(*(state **)graph.known, &graph.known, compare_states);
    }
    return result;
}
