#include "base/landmarks.h"

#include <stdlib.h>

#include "base/view.h"

enum {
    /* A landmark's rises are the pattern, then a key that must match, then a check that nearly
       must. */
    PATTERN = 0x0B,
    PATTERN_BITS = 6,
    KEY_BITS = 18,
    CHECK_WORDS = 2,
    SIGNATURE_BITS = PATTERN_BITS + KEY_BITS + 64 * CHECK_WORDS,
    SIGNATURE_SIZE = 8 * (SIGNATURE_BITS + 1),
    SITE_SIZE = 3072,
    MAX_SITES = 16384,
    LANDMARKS_A_SITE = 3,
    MAX_LANDMARKS = MAX_SITES * LANDMARKS_A_SITE
};

typedef struct landmark {
    uint64_t offset;
    uint64_t check[CHECK_WORDS];
} landmark;

struct landmark_map {
    const kernel_table *kernels;
    shift_list recent;
    size_t count;
    /* Bit p of byte k is the rise at byte 8k + p of what is being looked at. */
    uint8_t rises[CHUNK_MAX_SIZE / 8 + KERNEL_MARGIN];
    uint16_t by_key[1 << KEY_BITS];    /* 0, or 1 more than an index. */
    landmark landmarks[MAX_LANDMARKS]; /* Site by site. */
};

/* Finds the rises of all but the last 8 bytes. */
static void find_rises(landmark_map *map, const uint8_t *src, size_t size)
{
    enum { TILE_SIZE = 4096 };
    for (size_t done = 0; done + 8 < size; done += TILE_SIZE) {
        uint8_t flags[TILE_SIZE + KERNEL_MARGIN];
        const size_t count = min_size(size - 8 - done, TILE_SIZE);
        for (size_t i = 0; i < count; i++) {
            flags[i] = src[done + i] > src[done + i + 8];
        }
        memset(flags + count, 0, KERNEL_MARGIN);
        map->kernels->pack(map->rises + done / 8, flags, count, 1, 0);
    }
}

/* Marks which of the 64 places from byte 8k on start with the pattern. */
static uint64_t pattern_marks(const uint8_t *rises, size_t k)
{
    uint64_t marks = UINT64_MAX;
#pragma GCC unroll 8
    for (size_t bit = 0; bit < PATTERN_BITS; bit++) {
        const uint64_t word = load_le(rises + k + bit, 8);
        marks &= (PATTERN >> bit & 1) != 0 ? word : ~word;
    }
    return marks;
}

/* Gathers rises `first` and on of a place, in whole bytes. */
static ALWAYS_INLINE uint64_t gather(const uint8_t *rises, size_t place, size_t first, size_t bits)
{
    uint64_t gathered = 0;
    for (size_t done = 0; done < bits; done += 8) {
        const uint64_t lows =
            load_le(rises + place / 8 + first + done, 8) >> place % 8 & 0x0101010101010101U;
        gathered |= lows * 0x0102040810204080U >> 56 << done;
    }
    return gathered;
}

static size_t key_at(const uint8_t *rises, size_t place)
{
    return (size_t)gather(rises, place, PATTERN_BITS, KEY_BITS) % (1 << KEY_BITS);
}

static uint64_t check_at(const uint8_t *rises, size_t place, size_t word)
{
    return gather(rises, place, PATTERN_BITS + KEY_BITS + 64 * word, 64);
}

/* Unrelated places share about two in five of their rises. */
static bool resembles(const landmark *known, const uint8_t *rises, size_t place)
{
    int set = 0;
    int changed = 0;
    for (size_t word = 0; word < CHECK_WORDS && 5 * changed <= 2 * set; word++) {
        const uint64_t check = check_at(rises, place, word);
        set += __builtin_popcountll(check) + __builtin_popcountll(known->check[word]);
        changed += __builtin_popcountll(check ^ known->check[word]);
    }
    return set >= 32 && 4 * changed < set;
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

static void add_site(landmark_map *map, const uint8_t *src, size_t size, uint64_t offset)
{
    uint32_t rough[8] = {0};
    for (size_t i = size / 4 / 8 * 8; i < size / 4 + 256; i += 8) {
        for (size_t phase = 0; phase < 8; phase++) {
            rough[phase] += (uint32_t)abs((int8_t)(2 * (src[i + phase] - src[i + phase + 8])));
        }
    }
    find_rises(map, src, size);
    const size_t end = map->count + LANDMARKS_A_SITE;
    for (size_t tries = 0; tries < 8 && map->count < end; tries++) {
        const uint64_t of_phase = 0x0101010101010101U << take_smoothest(rough);
        /* Landmarks are kept apart, so that one change does not spoil them all. */
        for (size_t k = 0; 8 * k + 64 + SIGNATURE_SIZE <= size && map->count < end; k += 8) {
            const uint64_t marks = pattern_marks(map->rises, k) & of_phase;
            if (marks != 0) {
                const size_t place = 8 * k + (size_t)__builtin_ctzll(marks);
                map->landmarks[map->count++] =
                    (landmark){offset + place,
                               {check_at(map->rises, place, 0), check_at(map->rises, place, 1)}};
                map->by_key[key_at(map->rises, place)] = (uint16_t)map->count;
                k += PATTERN_BITS + KEY_BITS;
            }
        }
    }
}

typedef struct site_reader {
    base_view view;
    base_expansion work;
} site_reader;

static huff_status add_sites(landmark_map *map, const huff_base *base)
{
    enum { FEW_SITES = 256, NEAR_ENOUGH = 32 * 1024 };
    uint8_t *const allocation = malloc(sizeof(site_reader) + KERNEL_STEP);
    if (allocation == NULL) {
        return HUFF_ERROR_MEMORY;
    }
    site_reader *const sites =
        (site_reader *)(allocation + (0 - (uintptr_t)allocation) % KERNEL_STEP);
    huff_view_init(&sites->view, base, map->kernels, &sites->work);
    uint64_t stride = min_u64(base->size / FEW_SITES + SITE_SIZE, NEAR_ENOUGH);
    stride = base->size / MAX_SITES < stride ? stride : base->size / MAX_SITES + 1;
    huff_status status = HUFF_OK;
    for (uint64_t offset = 0; status == HUFF_OK && offset + SIGNATURE_SIZE + 64 <= base->size;
         offset += stride) {
        const size_t size = (size_t)min_u64(base->size - offset, SITE_SIZE);
        const uint8_t *bytes = NULL;
        status = huff_view_at(&sites->view, offset, size, &bytes);
        if (status == HUFF_OK) {
            add_site(map, bytes, size, offset);
        }
    }
    free(allocation);
    return status;
}

huff_status huff_landmarks_make(landmark_map **map, const huff_base *base,
                                const kernel_table *kernels)
{
    *map = calloc(1, sizeof **map);
    if (*map == NULL) {
        return HUFF_ERROR_MEMORY;
    }
    (*map)->kernels = kernels;
    const huff_status status = add_sites(*map, base);
    if (status != HUFF_OK) {
        free(*map);
        *map = NULL;
    }
    return status;
}

void huff_landmarks_free(landmark_map *map)
{
    free(map);
}

void huff_landmarks_restart(landmark_map *map)
{
    map->recent = (shift_list){1, {0}};
}

static void move_to_front(shift_list *list, uint64_t shift)
{
    size_t place = 0;
    while (place < list->count && list->shifts[place] != shift) {
        place++;
    }
    list->count += place == list->count && place < MAX_SHIFTS;
    memmove(list->shifts + 1, list->shifts, min_size(place, MAX_SHIFTS - 1) * sizeof shift);
    list->shifts[0] = shift;
}

/* Whether the chunk lies at `start` in the base, by one landmark at each site there. */
static bool lies_at(landmark_map *map, const uint8_t *src, size_t size, uint64_t start)
{
    size_t next = 0;
    for (size_t high = map->count; next < high;) {
        const size_t middle = next + (high - next) / 2;
        if (map->landmarks[middle].offset < start + SITE_SIZE) {
            next = middle + 1;
        } else {
            high = middle;
        }
    }
    size_t matched = 0;
    for (; next < map->count; next += LANDMARKS_A_SITE, matched++) {
        const uint64_t place = map->landmarks[next].offset - start;
        if (place > size || size - place < SIGNATURE_SIZE) {
            break;
        }
        find_rises(map, src + place, SIGNATURE_SIZE);
        if (!resembles(&map->landmarks[next], map->rises, 0)) {
            return false;
        }
    }
    return matched > 0 && next < map->count;
}

void huff_landmarks_locate(landmark_map *map, shift_list *found, const uint8_t *src, size_t size,
                           uint64_t offset)
{
    *found = (shift_list){1, {map->recent.shifts[0]}};
    if (lies_at(map, src, size, offset + found->shifts[0])) {
        return;
    }
    if (map->recent.count > 1) {
        found->shifts[found->count++] = map->recent.shifts[1];
    }
    find_rises(map, src, size);
    for (size_t k = 0; 8 * k + 64 + SIGNATURE_SIZE <= size; k += 8) {
        for (uint64_t marks = pattern_marks(map->rises, k); marks != 0; marks &= marks - 1) {
            const size_t place = 8 * k + (size_t)__builtin_ctzll(marks);
            const size_t number = map->by_key[key_at(map->rises, place)];
            if (number != 0 && resembles(&map->landmarks[number - 1], map->rises, place)) {
                const uint64_t shift = map->landmarks[number - 1].offset - (offset + place);
                move_to_front(found, shift);
                move_to_front(&map->recent, shift);
            }
        }
    }
}
