#include "store/sketch.h"

#include "common/bytes.h"

#include <stdlib.h>

enum {
    LANES = 16,
    SPOT_SIZE = LANES * (32 + 64 + 1), /* The bytes that a spot is made from. */
    TILE_SIZE = 2048,
    FAR = 256 * 1024 /* The library finds nearer repeats without being asked. */
};

/* Few rises, as where many bytes are equal. That favours top bytes, which change least. */
#define PATTERN 0x24512289U

/* The lengths of the runs that are digested. They lie one after another, from the spot on. */
static const uint16_t RUNS[16] = {1, 1, 1, 1, 8, 8, 8, 8, 32, 32, 32, 32, 128, 128, 512, 512};

typedef int8_t lanes __attribute__((vector_size(LANES)));
typedef uint8_t lane_bits __attribute__((vector_size(LANES)));

typedef struct sighting {
    spot spot;
    uint64_t offset;
    uint64_t copies; /* Far from this one. */
} sighting;

struct sketcher {
    uint32_t most;      /* Spots. */
    uint32_t most_rank; /* It falls as better places are found. */
    size_t count;
    uint64_t offset; /* Of the first place that has not been looked at. */
    size_t held;     /* Bytes from there on, which were too few to make a spot of. */
    uint8_t seam[2 * SPOT_SIZE + 2 * LANES];
    sighting seen[]; /* Room for twice `most`. */
};

uint32_t sketch_spots(uint64_t size)
{
    uint32_t count = 0; /* A tenth of the square root. */
    for (uint32_t bit = MOST_SPOTS / 2; bit > 0; bit /= 2) {
        count += 100 * (uint64_t)(count + bit) * (count + bit) <= size ? bit : 0;
    }
    return count;
}

sketcher *sketcher_create(uint64_t size)
{
    enum { SURPLUS = 16 }; /* Some content has the pattern far less often than noise does. */
    const uint32_t most = sketch_spots(size);
    sketcher *const maker = malloc(sizeof *maker + 2 * most * sizeof(sighting));
    if (maker != NULL) {
        const uint64_t rank = ((uint64_t)SURPLUS * most << 32) / (size + 1);
        *maker = (sketcher){.most = most, .most_rank = (uint32_t)min_u64(rank, UINT32_MAX)};
    }
    return maker;
}

void sketcher_free(sketcher *maker)
{
    free(maker);
}

static uint64_t rises_at(const uint8_t *src, size_t count)
{
    uint64_t rises = 0;
    for (size_t i = 0; i < count; i++) {
        rises = rises << 1 | ((int8_t)src[LANES * i] > (int8_t)src[LANES * (i + 1)]);
    }
    return rises;
}

static uint64_t digests_at(const uint8_t *src)
{
    uint64_t digests = 0;
    for (size_t run = 0; run < 16; src += RUNS[run++]) {
        uint64_t mix = 0;
        for (size_t i = 0; i < RUNS[run]; i += 8) {
            mix = (mix ^ mix >> 32 ^ (RUNS[run] < 8 ? *src : load_le(src + i, 8))) *
                  0x9E3779B97F4A7C15U;
        }
        digests = digests << 4 | mix >> 60;
    }
    return digests;
}

static int order_of(uint64_t a, uint64_t b)
{
    return (a > b) - (a < b);
}

static int by_offset(const void *a, const void *b)
{
    return order_of(((const sighting *)a)->offset, ((const sighting *)b)->offset);
}

static int by_rank(const void *first, const void *second)
{
    const spot *const a = &((const sighting *)first)->spot;
    const spot *const b = &((const sighting *)second)->spot;
    return a->rank != b->rank         ? order_of(a->rank, b->rank)
           : a->digests != b->digests ? order_of(a->digests, b->digests)
                                      : by_offset(first, second);
}

/* Keeps the best places, and of those that have the same bytes, the first. */
static void thin(sketcher *maker)
{
    qsort(maker->seen, maker->count, sizeof *maker->seen, by_rank);
    size_t kept = 0;
    for (size_t i = 0; i < maker->count; i++) {
        const sighting *const next = &maker->seen[i];
        sighting *const last = &maker->seen[kept > 0 ? kept - 1 : 0];
        if (kept > 0 && last->spot.rank == next->spot.rank &&
            last->spot.digests == next->spot.digests) {
            last->copies += next->offset - last->offset >= FAR;
        } else if (kept < maker->most) {
            maker->seen[kept++] = *next;
        }
    }
    maker->count = kept;
    if (kept == maker->most) {
        maker->most_rank = maker->seen[kept - 1].spot.rank;
    }
}

static void consider(sketcher *maker, const uint8_t *src, uint64_t offset)
{
    const uint32_t rank = (uint32_t)rises_at(src, 32) ^ PATTERN;
    if (rank <= maker->most_rank) {
        const spot place = {rises_at(src + 32 * LANES, 64), digests_at(src), rank, 0,
                            (uint16_t)(offset % WHERE_MODULUS)};
        maker->seen[maker->count++] = (sighting){place, offset, 0};
        if (maker->count == 2 * (size_t)maker->most) {
            thin(maker);
        }
    }
}

static inline lane_bits rise_mask(const uint8_t *src)
{
    lanes here;
    lanes next;
    memcpy(&here, src, LANES);
    memcpy(&next, src + LANES, LANES);
    return (lane_bits)(here > next);
}

static inline bool is_any(lane_bits marks)
{
    uint64_t halves[2];
    memcpy(halves, &marks, LANES);
    return (halves[0] | halves[1]) != 0;
}

/* Looks at the first `count` places: at most TILE_SIZE, and a multiple of LANES. */
static void scan_tile(sketcher *maker, const uint8_t *src, size_t count)
{
    enum { ROWS = TILE_SIZE / LANES, GROUP = 8 };
    /* Each lane of eights[row] has the 8 rises that start at its place, the first on top. */
    lane_bits eights[ROWS + GROUP + 8];
    const size_t rows = round_up(count / LANES, GROUP);
    lane_bits latest = {0};
    for (size_t row = 0; row < 7; row++) {
        latest = latest + latest - rise_mask(src + LANES * row);
    }
#pragma GCC unroll 8
    for (size_t row = 0; row < rows + 8; row++) {
        eights[row] = latest = latest + latest - rise_mask(src + LANES * (row + 7));
    }
    /* The rises that must follow the pattern, for the rank to be low enough. */
    const uint32_t needed = UINT32_MAX << floor_log2(maker->most_rank | 1) << 1;
    const uint8_t masks[2] = {(uint8_t)(needed >> 24), (uint8_t)(needed >> 16)};
    const uint8_t wanted[2] = {(uint8_t)(PATTERN >> 24), (uint8_t)(PATTERN >> 16)};
    for (size_t row = 0; row < rows; row += GROUP) {
        lane_bits hits[GROUP];
        lane_bits any = {0};
#pragma GCC unroll 8
        for (size_t i = 0; i < GROUP; i++) {
            hits[i] = (lane_bits)((((eights[row + i] ^ wanted[0]) & masks[0]) |
                                   ((eights[row + i + 8] ^ wanted[1]) & masks[1])) == 0);
            any |= hits[i];
        }
        for (size_t i = 0; i < GROUP && is_any(any); i++) {
            for (size_t lane = 0; lane < LANES && is_any(hits[i]); lane++) {
                const size_t at = LANES * (row + i) + lane;
                if (hits[i][lane] != 0 && at < count) {
                    consider(maker, src + at, maker->offset + at);
                }
            }
        }
    }
    maker->offset += count;
}

/* Looks at the places that have a whole spot after them, and returns how many that was. */
static size_t scan(sketcher *maker, const uint8_t *src, size_t size)
{
    const size_t count = size > SPOT_SIZE ? (size - SPOT_SIZE) / LANES * LANES : 0;
    for (size_t done = 0; done < count; done += TILE_SIZE) {
        scan_tile(maker, src + done, min_size(count - done, TILE_SIZE));
    }
    return count;
}

void sketcher_feed(sketcher *maker, const uint8_t *bytes, size_t size)
{
    /* Places near the end of the last piece are looked at in a copy that joins the two. */
    const size_t held = maker->held;
    const size_t taken = min_size(size, sizeof maker->seam - held);
    memcpy(maker->seam + held, bytes, taken);
    size_t done = scan(maker, maker->seam, held + taken);
    if (taken == size) {
        maker->held = held + taken - done;
        memmove(maker->seam, maker->seam + done, maker->held);
        return;
    }
    done -= held;
    done += scan(maker, bytes + done, size - done);
    maker->held = size - done;
    memcpy(maker->seam, bytes + done, maker->held);
}

static int by_shift(const void *a, const void *b)
{
    return order_of(*(const uint16_t *)a, *(const uint16_t *)b);
}

size_t count_agreeing(uint16_t *shifts, size_t count)
{
    enum { SEVERAL = 4 };
    qsort(shifts, count, sizeof *shifts, by_shift);
    size_t agreeing = 0;
    for (size_t start = 0, end = 0; start < count; start = end) {
        while (end < count && shifts[end] == shifts[start]) {
            end++;
        }
        agreeing += end - start >= SEVERAL ? end - start : 0;
    }
    return agreeing;
}

/* The place that best matches this one, of those far before it. NULL if there is none. */
static const spot *twin_of(const sighting *seen, size_t count, size_t index)
{
    enum { NEIGHBOURS = 64 };
    const sighting *const own = &seen[index];
    const spot *twin = NULL;
    double least = 1;
    for (size_t i = index - min_size(index, NEIGHBOURS); i < min_size(count, index + NEIGHBOURS);
         i++) {
        if (spot_key(&seen[i].spot) == spot_key(&own->spot) &&
            seen[i].offset + FAR <= own->offset) {
            const double cost = spot_cost(&own->spot, &seen[i].spot);
            twin = cost < least ? &seen[i].spot : twin;
            least = cost < least ? cost : least;
        }
    }
    return twin;
}

/* A tensor that is saved twice gives copies, and one beside its running average, twins. */
static uint32_t distinct_share(const sighting *seen, size_t count)
{
    uint16_t shifts[MOST_SPOTS];
    size_t loose = 0;
    uint64_t all = count;
    uint64_t repeats = 0;
    for (size_t i = 0; i < count; i++) {
        const spot *const twin = twin_of(seen, count, i);
        const bool is_near = twin != NULL && spot_cost(&seen[i].spot, twin) < NEAR_COST;
        if (twin != NULL && !is_near) {
            shifts[loose++] = (uint16_t)spot_shift(&seen[i].spot, twin);
        }
        all += seen[i].copies;
        repeats += seen[i].copies + is_near;
    }
    repeats += count_agreeing(shifts, loose);
    return all == 0 ? WHOLE_SHARE : (uint32_t)(WHOLE_SHARE * (all - repeats) / all);
}

sketch sketcher_finish(sketcher *maker, spot *spots)
{
    thin(maker);
    qsort(maker->seen, maker->count, sizeof *maker->seen, by_offset);
    for (size_t i = 0; i < maker->count; i++) {
        maker->seen[i].spot.order = (uint16_t)i;
    }
    qsort(maker->seen, maker->count, sizeof *maker->seen, by_rank);
    for (size_t i = 0; i < maker->count; i++) {
        spots[i] = maker->seen[i].spot;
    }
    return (sketch){spots, (uint32_t)maker->count, distinct_share(maker->seen, maker->count)};
}

/* Without an instruction for it, the compiler's own count is a call. */
static inline uint32_t count_ones(uint64_t bits)
{
    bits -= bits >> 1 & 0x5555555555555555U;
    bits = (bits & 0x3333333333333333U) + (bits >> 2 & 0x3333333333333333U);
    return (uint32_t)(((bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0FU) * 0x0101010101010101U >> 56);
}

/*
 * If a share q of the bytes has changed, a run of n has changed with a chance near min(1, q n). So
 * the sum over the lengths of that chance over n is near q log(1 / q), as the changes' entropy is.
 * Rises that have changed show that the top bytes have moved too.
 */
double spot_cost(const spot *a, const spot *b)
{
    const uint32_t flips = count_ones(a->rises ^ b->rises);
    const uint32_t rises = count_ones(a->rises) + count_ones(b->rises);
    /* Unrelated places differ in about as many rises as each has. */
    if (spot_key(a) != spot_key(b) || rises < 16 || 4 * flips >= rises) {
        return 1;
    }
    uint64_t changed = a->digests ^ b->digests;
    changed = (changed | changed >> 1 | changed >> 2 | changed >> 3) & 0x1111111111111111U;
    const double runs =
        count_ones(changed >> 48) / 4.0 + count_ones(changed >> 32 & 0xFFFF) / (4.0 * 8) +
        count_ones(changed >> 16 & 0xFFFF) / (4.0 * 32) +
        count_ones(changed & 0xFF00) / (2.0 * 128) + count_ones(changed & 0xFF) / (2.0 * 512);
    const double cost = 0.7 * runs + 1.5 * flips / 64;
    return cost < 1 ? cost : 1;
}
