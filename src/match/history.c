#include "match/history.h"

#include <stdlib.h>

enum { FIRST_STRIDE = 8192, MAX_LANDMARKS = 16384 * LANDMARKS_A_SITE };

own_history *huff_history_create(void)
{
    own_history *const history = malloc(sizeof *history);
    landmark_table *const table = history != NULL ? huff_landmarks_create(MAX_LANDMARKS) : NULL;
    if (table == NULL) {
        free(history);
        return NULL;
    }
    history->table = table;
    history->run.count = 0;
    huff_history_clear(history);
    return history;
}

void huff_history_free(own_history *history)
{
    if (history != NULL) {
        free(history->table);
        free(history);
    }
}

static void forget_keys(const own_history *history)
{
    for (size_t i = 0; i < history->run.count; i++) {
        history->table->by_key[history->table->landmarks[i].key] = 0;
    }
}

void huff_history_clear(own_history *history)
{
    forget_keys(history);
    history->run = (landmark_run){.stride = FIRST_STRIDE};
    history->root_count = 0;
}

/* Keeps every other site. */
static void thin_landmarks(own_history *history)
{
    landmark_run *const run = &history->run;
    landmark *const landmarks = history->table->landmarks;
    forget_keys(history);
    run->stride *= 2;
    size_t kept = 0;
    for (size_t i = 0; i < run->count; i++) {
        if (landmarks[i].offset % run->stride < SITE_SIZE) {
            landmarks[kept++] = landmarks[i];
        }
    }
    run->count = kept;
    huff_landmarks_enter(history->table, 0, kept, OWN_CONTENT);
}

/* Keeps the longer root of each pair. */
static void thin_roots(own_history *history)
{
    history->root_count /= 2;
    for (size_t i = 0; i < history->root_count; i++) {
        const content_range *const pair = &history->roots[2 * i];
        history->roots[i] = pair[pair[1].end - pair[1].start > pair[0].end - pair[0].start];
    }
}

static void add_root(own_history *history, uint64_t start, uint64_t end)
{
    if (history->root_count > 0 && history->roots[history->root_count - 1].end == start) {
        history->roots[history->root_count - 1].end = end;
        return;
    }
    if (history->root_count == MAX_ROOTS) {
        thin_roots(history);
    }
    history->roots[history->root_count++] = (content_range){start, end};
}

void huff_history_add(own_history *history, const kernel_table *kernels, const uint8_t *src,
                      size_t size, uint64_t offset)
{
    if (size < LEAST_SITE_SIZE) {
        return;
    }
    add_root(history, offset, offset + size);
    landmark_run *const run = &history->run;
    for (uint64_t place = (0 - offset) % run->stride; place + LEAST_SITE_SIZE <= size;
         place += run->stride - (offset + place) % run->stride) {
        if (run->count + LANDMARKS_A_SITE > MAX_LANDMARKS) {
            thin_landmarks(history);
            continue;
        }
        const size_t first = run->count;
        huff_landmarks_add(history->table, run, kernels, src + place,
                           min_size(size - (size_t)place, SITE_SIZE), offset + place);
        huff_landmarks_enter(history->table, first, run->count, OWN_CONTENT);
    }
}

content_range huff_history_root(const own_history *history, uint64_t offset)
{
    size_t low = 0;
    for (size_t high = history->root_count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (history->roots[middle].end <= offset) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low < history->root_count && history->roots[low].start <= offset ? history->roots[low]
                                                                            : (content_range){0, 0};
}
