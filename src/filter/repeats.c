#include "filter/repeats.h"

#include "common/sample.h"

enum {
    LONG_KEY = 12,
    SHORT_KEY = SHORTEST_REPEAT,
    PLACE_BITS = 18, /* A table's entry is a place, and above it more bits of the hash. */
    TILE_WORDS = 32,
    QUIET_SIZE = 24 * 1024,
    /* Of 2^15 */
    PROBE_RATE = 128,
    QUIET_RATE = 256,
    LONG_RATE = 2304
};
_Static_assert(CHUNK_MAX_SIZE <= 1 << PLACE_BITS, "a place fits in an entry");

static ALWAYS_INLINE uint32_t hash_key(const uint8_t *src, size_t key_size)
{
    const uint64_t first = load_le(src, 8);
    const uint64_t key =
        key_size == SHORT_KEY ? first << 16 : first + load_le(src + 8, 4) * 0xC2B2AE3D27D4EB4FU;
    return (uint32_t)((key_size == SHORT_KEY ? key : key ^ key >> 32) * 0x9E3779B97F4A7C15U >> 32);
}

enum { STRIP_WORDS = 16, STRIP_SIZE = 64 * STRIP_WORDS + 64, PROBE_SLOT_BITS = 11 };

typedef struct key_probe {
    uint16_t seen[1 << PROBE_SLOT_BITS];
    uint32_t looks;
    uint32_t hits;
} key_probe;

static ALWAYS_INLINE void look_at(key_probe *probe, const uint8_t *key, uint32_t more)
{
    const uint32_t hash = hash_key(key, LONG_KEY) + 3 * more;
    uint16_t *const slot = &probe->seen[hash >> (32 - PROBE_SLOT_BITS)];
    if (*slot == (uint16_t)(hash | 1)) {
        probe->hits +=
            load_le(key, 4) != load_le(key + 8, 4) && load_le(key + 4, 4) != load_le(key + 12, 4);
    }
    *slot = (uint16_t)(hash | 1);
    probe->looks++;
}

static uint32_t share_of(const key_probe *probe)
{
    return probe->hits < 3 ? 0 : 256 * probe->hits / probe->looks;
}

/* A phrase may have no anchor, however often it comes, so this looks at every third place. */
uint32_t huff_repeats_probe_near(const uint8_t *src, size_t size)
{
    enum { REACH = 1536 };
    key_probe probe = {{0}, 0, 0};
    for (size_t place = size / 2; place < size / 2 + REACH && place + 16 <= size; place += 3) {
        look_at(&probe, src + place, 0);
    }
    return share_of(&probe);
}

/* Looks at the first anchor in each 64 bytes of some strips. */
repeat_shares huff_repeats_probe_far(const kernel_table *kernels, const uint8_t *src, size_t size,
                                     size_t strips)
{
    key_probe probe = {{0}, 0, 0};
    key_probe longer = {{0}, 0, 0};
    for (size_t strip = 0; strip < strips; strip++) {
        const uint8_t *const start = src + sample_position(strip, size / strips, STRIP_SIZE);
        uint64_t marks[STRIP_WORDS];
        kernels->mark_anchors(marks, start, STRIP_WORDS, PROBE_RATE);
        uint32_t marked = 0;
        for (uint32_t word = 0; word < STRIP_WORDS; word++) {
            marked |= (uint32_t)(marks[word] != 0) << word;
        }
        for (; marked != 0; marked &= marked - 1) {
            const size_t word = (size_t)__builtin_ctz(marked);
            const uint8_t *const key = start + 64 * word + __builtin_ctzll(marks[word]);
            look_at(&probe, key, 0);
            look_at(&longer, key, hash_key(key + LONG_KEY, LONG_KEY));
        }
    }
    return (repeat_shares){share_of(&probe),
                           (uint32_t)min_size(share_of(&longer), share_of(&probe))};
}

typedef struct cutter {
    repeat_list *list;
    uint32_t *places;
    uint32_t shift; /* From a hash to its slot. */
    repeat_rules rules;
    const uint8_t *src;
    size_t size;
    size_t done;     /* All before this is listed. */
    size_t distance; /* Of the last repeat. */
} cutter;

typedef struct match {
    size_t start;
    size_t length;
    size_t distance;
} match;

static ALWAYS_INLINE match extend(const cutter *cut, size_t place, size_t distance)
{
    const uint8_t *const src = cut->src;
    size_t end = place;
    uint64_t change = 0;
    for (; end + 8 <= cut->size; end += 8) {
        change = load_le(src + end, 8) ^ load_le(src + end - distance, 8);
        if (change != 0) {
            end += (size_t)__builtin_ctzll(change) / 8;
            break;
        }
    }
    while (change == 0 && end < cut->size && src[end] == src[end - distance]) {
        end++;
    }
    size_t start = place;
    while (start > cut->done && start > distance && src[start - 1] == src[start - 1 - distance]) {
        start--;
    }
    return (match){start, end - start, distance};
}

/* Enters a place in the table, and returns how far back the last with the same hash was, or 0. */
static ALWAYS_INLINE uint32_t exchange(uint32_t *table, uint32_t shift, uint32_t hash,
                                       uint32_t place)
{
    uint32_t *const slot = &table[hash >> shift];
    const uint32_t entry = (hash | 1) << PLACE_BITS | place;
    const uint32_t before = *slot;
    *slot = entry;
    return (entry - before) & (0U - ((entry ^ before) >> PLACE_BITS == 0));
}

static ALWAYS_INLINE size_t enter(cutter *cut, size_t place)
{
    return exchange(cut->places, cut->shift, hash_key(cut->src + place, SHORT_KEY),
                    (uint32_t)place);
}

/* The last repeat's distance costs next to nothing, so it is worth two bytes more. */
static ALWAYS_INLINE size_t worth(const cutter *cut, match found)
{
    return found.length + (found.distance == cut->distance ? 2 : 0);
}

/* The longer of the match at this distance, which may be 0 for none, and one at the last repeat's.
 */
static ALWAYS_INLINE match best_at(const cutter *cut, size_t place, size_t distance)
{
    const match found = distance == 0 ? (match){place, 0, 0} : extend(cut, place, distance);
    const uint8_t *const here = cut->src + place;
    if (cut->distance == 0 || cut->distance == distance ||
        load_le(here, 4) != load_le(here - cut->distance, 4)) {
        return found;
    }
    const match again = extend(cut, place, cut->distance);
    return worth(cut, again) >= found.length ? again : found;
}

static ALWAYS_INLINE void put_number(repeat_list *list, size_t field, size_t value)
{
    for (size_t byte = 0; byte < 3; byte++) {
        list->planes[field + byte][list->count] = (uint8_t)(value >> 8 * byte);
    }
}

static void put_literals(cutter *cut, size_t end)
{
    memcpy(cut->list->literals + cut->list->literal_size, cut->src + cut->done, end - cut->done);
    cut->list->literal_size += end - cut->done;
}

static void put_repeat(cutter *cut, match found)
{
    repeat_list *const list = cut->list;
    const size_t length = cut->rules.unit > 1
                              ? found.length - (uint32_t)found.length % cut->rules.unit
                              : found.length;
    put_literals(cut, found.start);
    put_number(list, REPEAT_GAP, found.start - cut->done);
    put_number(list, REPEAT_LENGTH, length);
    put_number(list, REPEAT_DISTANCE, found.distance == cut->distance ? 0 : found.distance);
    list->count++;
    const uint8_t *const last = cut->src + found.start + length - 8;
    const bool is_run = length >= 24 && load_le(last, 8) == load_le(last - 8, 8) &&
                        load_le(last - length / 16 * 8, 8) == load_le(last, 8);
    list->run_size += found.distance <= MAX_PLANES || is_run ? length : 0;
    cut->done = found.start + length;
    cut->distance = found.distance;
}

/* Lists the anchors in a tile, but only the first few of any 64 bytes. Returns how many. */
static size_t list_anchors(uint32_t *places, const uint64_t *marks, size_t words, size_t first,
                           size_t most)
{
    size_t count = 0;
    for (size_t word = 0; word < words; word++) {
        uint64_t left = marks[word];
#pragma GCC unroll 4
        for (size_t i = 0; i < most; i++) {
            places[count] =
                (uint32_t)(64 * (first + word) + (size_t)__builtin_ctzll(left | (uint64_t)1 << 63));
            count += left != 0;
            left &= left - 1;
        }
    }
    return count;
}

/*
 * Keeps just the places that have been met before, with their distances, and returns how many. The
 * loops have no branch, so that their waits for the table overlap.
 */
static size_t enter_anchors(const cutter *cut, uint32_t *restrict places,
                            uint32_t *restrict distances, size_t count)
{
    uint32_t *const table = cut->places;
    const uint32_t shift = cut->shift;
    for (size_t i = 0; i < count; i++) {
        distances[i] = hash_key(cut->src + places[i], LONG_KEY);
    }
    size_t hits = 0;
    for (size_t i = 0; i < count; i++) {
        const uint32_t distance = exchange(table, shift, distances[i], places[i]);
        places[hits] = places[i];
        distances[hits] = distance;
        hits += distance != 0;
    }
    return hits;
}

/* Only anchors are tried, and a repeat is then grown both ways. */
static void cut_long(cutter *cut, const kernel_table *kernels)
{
    enum { MOST_A_WORD = 20 };
    const size_t words = (cut->size - min_size(cut->size, 16)) / 64;
    const size_t share = cut->rules.least == LONG_KEY ? 4 : cut->rules.least < 32 ? 2 : 1;
    size_t tried = 0; /* The end of the last match, even if it was too short. */
    for (size_t first = 0; first < words; first += TILE_WORDS) {
        const size_t tile = min_size(words - first, TILE_WORDS);
        if (cut->done >= 64 * (first + tile)) {
            continue;
        }
        uint64_t marks[TILE_WORDS];
        uint32_t places[TILE_WORDS * MOST_A_WORD + 1];
        uint32_t distances[TILE_WORDS * MOST_A_WORD];
        /* Where nothing has repeated for a while, a few of the anchors keep watch. */
        const bool is_quiet = 64 * first >= cut->done + QUIET_SIZE;
        kernels->mark_anchors(marks, cut->src + 64 * first, tile,
                              (uint16_t)(is_quiet ? QUIET_RATE : share * LONG_RATE));
        const size_t anchors = is_quiet ? list_anchors(places, marks, tile, first, 1)
                                        : list_anchors(places, marks, tile, first, 4 * share + 4);
        const size_t hits = enter_anchors(cut, places, distances, anchors);
        for (size_t i = 0; i < hits; i++) {
            if (places[i] >= tried) {
                const match found = best_at(cut, places[i], distances[i]);
                tried = found.start + found.length;
                if (found.length >= cut->rules.least) {
                    put_repeat(cut, found);
                }
            }
        }
    }
}

/* Every place is tried, and a repeat is put off if the next place starts a better one. */
static void cut_short(cutter *cut)
{
    enum { MOST_ENTERED = 32, SKIP_AFTER = 256 };
    const size_t end = cut->size - min_size(cut->size, 8 + 1);
    for (size_t place = 0; place < end && cut->list->count < MAX_REPEATS;) {
        match found = best_at(cut, place, enter(cut, place));
        place++;
        if (worth(cut, found) < cut->rules.least || found.length < cut->rules.unit) {
            place += min_size((place - cut->done) / SKIP_AFTER, 3) * 2;
            continue;
        }
        const match next = best_at(cut, place, enter(cut, place));
        place++;
        found =
            worth(cut, next) > worth(cut, found) && next.length >= cut->rules.unit ? next : found;
        put_repeat(cut, found);
        if (place + MOST_ENTERED < cut->done) {
            place = cut->done - MOST_ENTERED;
        }
        for (; place < min_size(cut->done, end); place++) {
            enter(cut, place);
        }
        place = place > cut->done ? place : cut->done;
    }
}

void huff_repeats_cut(repeat_list *list, repeat_table *table, const kernel_table *kernels,
                      repeat_rules rules, const uint8_t *src, size_t size)
{
    const bool is_long = rules.least >= LONG_KEY;
    const uint32_t bits =
        (uint32_t)min_size(floor_log2(size | 256) - (is_long ? 4 : 1), REPEAT_TABLE_BITS);
    memset(table->places, 0, sizeof table->places[0] << bits);
    list->count = 0;
    list->literal_size = 0;
    list->run_size = 0;
    rules.least = is_long ? (uint32_t)round_up(rules.least, rules.unit) : rules.least;
    cutter cut = {list, table->places, 32 - bits, rules, src, size, 0, 0};
    if (is_long) {
        cut_long(&cut, kernels);
    } else {
        cut_short(&cut);
    }
    put_literals(&cut, size);
}

static ALWAYS_INLINE size_t number_at(const repeat_list *list, size_t field, size_t i)
{
    return list->planes[field][i] | (size_t)list->planes[field + 1][i] << 8 |
           (size_t)list->planes[field + 2][i] << 16;
}

enum { COPY_BATCH = 16, COPY_MARGIN = 2 * COPY_BATCH };

/* Copies whole vectors, so it runs on by up to COPY_MARGIN bytes. */
static ALWAYS_INLINE void copy_vectors(uint8_t *dst, const uint8_t *src, size_t size)
{
    size_t done = 0;
    do {
        memcpy(dst + done, src + done, COPY_BATCH);
        memcpy(dst + done + COPY_BATCH, src + done + COPY_BATCH, COPY_BATCH);
        done += COPY_MARGIN;
    } while (done < size);
}

/* A repeat that overlaps its source has a period, so each copy can be twice as long as the last. */
static void copy_exactly(uint8_t *dst, size_t distance, size_t size)
{
    for (size_t done = 0; done < size;) {
        const size_t part = min_size(size - done, distance + done);
        memcpy(dst + done, dst - distance, part);
        done += part;
    }
}

bool huff_repeats_undo(const repeat_list *list, uint8_t *dst, size_t size)
{
    enum { MOST_INLINE = 256 };
    size_t done = 0;
    size_t used = 0;
    size_t distance = 0;
    for (size_t i = 0; i < list->count; i++) {
        const size_t gap = number_at(list, REPEAT_GAP, i);
        const size_t length = number_at(list, REPEAT_LENGTH, i);
        const size_t named = number_at(list, REPEAT_DISTANCE, i);
        distance = named == 0 ? distance : named;
        if (gap > list->literal_size - used || length == 0 || gap + length > size - done ||
            distance - 1 >= done + gap) {
            return false;
        }
        const bool has_room = gap + length + COPY_MARGIN <= size - done;
        if (has_room && gap <= MOST_INLINE) {
            copy_vectors(dst + done, list->literals + used, gap);
        } else {
            memcpy(dst + done, list->literals + used, gap);
        }
        used += gap;
        done += gap;
        if (has_room && length <= MOST_INLINE && distance >= COPY_BATCH) {
            copy_vectors(dst + done, dst + done - distance, length);
        } else {
            copy_exactly(dst + done, distance, length);
        }
        done += length;
    }
    if (list->literal_size - used != size - done) {
        return false;
    }
    memcpy(dst + done, list->literals + used, size - done);
    return true;
}
