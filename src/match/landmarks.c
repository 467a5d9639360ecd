#include "match/landmarks.h"

#include <stdlib.h>

landmark_table *huff_landmarks_create(size_t capacity)
{
    return calloc(1, sizeof(landmark_table) + capacity * sizeof(landmark));
}

static uint64_t print_at(const uint8_t *src, size_t word)
{
    uint64_t print = 0;
    for (size_t i = 64 * word; i < 64 * (word + 1); i++) {
        print = print << 1 | load_le(src + 8 * i, 8) * 0x9E3779B97F4A7C15U >> 63;
    }
    return print;
}

/* Unrelated places share about two in five of their rises. */
int huff_landmark_distance(const landmark *known, const uint8_t *src, const uint8_t *rises,
                           size_t place)
{
    enum { MOST_TELLING = 40 }; /* Prints that differ by more say only that most numbers do. */
    int set = 0;
    int changed = 0;
    for (size_t word = 0; word < CHECK_WORDS && 5 * changed <= 2 * set; word++) {
        const uint64_t check = check_at(rises, place, word);
        set += __builtin_popcountll(check) + __builtin_popcountll(known->check[word]);
        changed += __builtin_popcountll(check ^ known->check[word]);
    }
    if (set < 32 || 4 * changed >= set) {
        return UNRELATED;
    }
    int differing = 0;
    for (size_t word = 0; word < CHECK_WORDS; word++) {
        differing += __builtin_popcountll(print_at(src + place, word) ^ known->print[word]);
    }
    return 2 * changed + (differing < MOST_TELLING ? differing : MOST_TELLING);
}

/* The smoothest bytes are the top ones of their numbers, which change least. */
static size_t take_smoothest(uint32_t rough[8])
{
    size_t best = 0;
    for (size_t phase = 1; phase < 8; phase++) {
        best = rough[phase] < rough[best] ? phase : best;
    }
    rough[best] = UINT32_MAX;
    return best;
}

static void describe(landmark *mark, const uint8_t *src, const uint8_t *rises, size_t place)
{
    mark->key = key_at(rises, place);
    for (size_t word = 0; word < CHECK_WORDS; word++) {
        mark->check[word] = check_at(rises, place, word);
        mark->print[word] = print_at(src + place, word);
    }
}

void huff_landmarks_add(landmark_table *table, landmark_run *run, const kernel_table *kernels,
                        const uint8_t *src, size_t size, uint64_t offset)
{
    uint32_t rough[8] = {0};
    for (size_t i = size / 4 / 8 * 8; i < size / 4 + 256; i += 8) {
        for (size_t phase = 0; phase < 8; phase++) {
            rough[phase] += (uint32_t)abs((int8_t)(2 * (src[i + phase] - src[i + phase + 8])));
        }
    }
    uint8_t rises[SITE_SIZE / 8 + KERNEL_MARGIN] = {0};
    find_rises(kernels, rises, src, size);
    const size_t end = run->count + LANDMARKS_A_SITE;
    for (size_t tries = 0; tries < 8 && run->count < end; tries++) {
        const uint64_t of_phase = 0x0101010101010101U << take_smoothest(rough);
        /* Landmarks are kept apart, so that one change does not spoil them all. */
        for (size_t k = 0; 8 * k + LEAST_SITE_SIZE <= size && run->count < end; k += 8) {
            const uint64_t marks = pattern_marks(rises, k) & of_phase;
            if (marks != 0) {
                const size_t place = 8 * k + (size_t)__builtin_ctzll(marks);
                landmark *const mark = &table->landmarks[run->first + run->count++];
                mark->offset = offset + place;
                describe(mark, src, rises, place);
                k += PATTERN_BITS + KEY_BITS;
            }
        }
    }
}

void huff_landmarks_enter(landmark_table *table, size_t first, size_t end, uint32_t part)
{
    for (size_t i = first; i < end; i++) {
        landmark *const mark = &table->landmarks[i];
        uint32_t *const head = &table->by_key[mark->key];
        const bool replaces = *head != 0 && table->landmarks[*head - 1].part == part;
        mark->part = part;
        mark->next = replaces ? table->landmarks[*head - 1].next : *head;
        *head = (uint32_t)i + 1;
    }
}

size_t huff_landmarks_from(const landmark_table *table, const landmark_run *run, uint64_t offset)
{
    size_t low = run->first;
    for (size_t high = run->first + run->count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (table->landmarks[middle].offset < offset) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}
