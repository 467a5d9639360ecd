#include "filter/distinct.h"

static ALWAYS_INLINE size_t list_narrow(distinct_values *found, const uint8_t *src, size_t count,
                                        size_t most, bool swaps, size_t width)
{
    const size_t values = (size_t)1 << 8 * width;
    uint8_t *const is_present = found->work.is_present;
    memset(is_present, 0, values);
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++) {
        const uint16_t value = (uint16_t)load_le(src + i * width, width);
        is_present[swaps ? __builtin_bswap16(value) : value] = 1;
    }
    size_t listed = 0;
    for (size_t first = 0; first < values; first += 8) {
        if (load_le(is_present + first, 8) == 0) {
            continue;
        }
#pragma GCC unroll 8
        for (size_t value = first; value < first + 8; value++) {
            found->places[listed] = swaps ? __builtin_bswap16((uint16_t)value) : (uint32_t)value;
            listed += is_present[value];
        }
    }
    return listed <= most ? listed : 0;
}

/* One try at giving a slot to each value that has none yet. */
typedef struct hash_round {
    uint64_t factor;
    uint32_t bits;
    uint32_t first_number; /* That of slot 0. */
    size_t waiting;        /* Elements. */
    size_t listed;         /* Values. */
} hash_round;

static ALWAYS_INLINE size_t slot_of(const hash_round *round, uint64_t value, size_t width)
{
    return (size_t)((width > 4 ? value ^ value >> 32 : value) * round->factor >>
                    (64 - round->bits));
}

/*
 * Probing a hash table takes branches that are hard to predict. Instead, every element claims its
 * slot, and the last claim stands. Those that find another value there wait for the next round.
 */
static ALWAYS_INLINE void claim_slots(distinct_values *found, hash_round *state, const uint8_t *src,
                                      bool is_first, size_t width)
{
    const hash_round round = *state;
    uint32_t *const slots = found->work.hash.slots;
    uint32_t *const waiting = found->work.hash.waiting;
#pragma GCC unroll 4
    for (size_t i = 0; i < round.waiting; i++) {
        const size_t place = is_first ? i : waiting[i];
        slots[slot_of(&round, load_le(src + place * width, width), width)] = (uint32_t)place;
    }
    size_t losers = 0;
    size_t listed = round.listed;
#pragma GCC unroll 4
    for (size_t i = 0; i < round.waiting; i++) {
        const size_t place = is_first ? i : waiting[i];
        const uint64_t value = load_le(src + place * width, width);
        const size_t slot = slot_of(&round, value, width);
        const size_t winner = slots[slot];
        store_le(found->numbers + 2 * place, round.first_number + slot, 2);
        found->places[listed] = waiting[losers] = (uint32_t)place;
        listed += winner == place;
        losers += load_le(src + winner * width, width) != value;
    }
    state->waiting = losers;
    state->listed = listed;
}

/* Each round has half as many slots as the last, so all their numbers fit in 16 bits. */
static ALWAYS_INLINE size_t list_wide(distinct_values *found, const uint8_t *src, size_t count,
                                      size_t most, size_t width)
{
    enum { LEAST_BITS = 10 };
    const uint32_t bits = (uint32_t)min_size(floor_log2(most) + 2, floor_log2(DISTINCT_SLOTS));
    hash_round round = {0x9E3779B97F4A7C15U, bits > LEAST_BITS ? bits : LEAST_BITS, 0, count, 0};
    claim_slots(found, &round, src, true, width);
    for (size_t patience = 2 * count; round.waiting > 0; patience -= round.waiting) {
        /* With four slots in five taken, many more values have found none. */
        const bool is_crowded = round.first_number == 0 && round.listed > DISTINCT_SLOTS / 5 * 4;
        if (is_crowded || round.listed > most || round.bits == 1 || round.waiting > patience) {
            return 0;
        }
        round.first_number += 1U << round.bits--;
        round.factor *= 0xD6E8FEB86659FD93U;
        claim_slots(found, &round, src, false, width);
    }
    return round.listed <= most ? round.listed : 0;
}

/* A stable sort by one digit of the top 32 bits. */
static void sort_by_digit(uint64_t *restrict to, const uint64_t *from, size_t count, uint32_t shift,
                          uint32_t bits)
{
    enum { MOST_BITS = 11 };
    /* Each half has its own counters, so that a run of one digit need not wait on itself. */
    uint16_t starts[1 << MOST_BITS][2];
    const size_t half = count / 2;
    const size_t mask = ((size_t)1 << bits) - 1;
    memset(starts, 0, sizeof starts[0] << bits);
    for (size_t i = 0; i < half; i++) {
        starts[from[i] >> shift & mask][0]++;
        starts[from[half + i] >> shift & mask][1]++;
    }
    if (count % 2 == 1) {
        starts[from[count - 1] >> shift & mask][1]++;
    }
    for (uint32_t digit = 0, start = 0; digit <= mask; digit++) {
        const uint32_t middle = start + starts[digit][0];
        starts[digit][0] = (uint16_t)start;
        start = middle + starts[digit][1];
        starts[digit][1] = (uint16_t)middle;
    }
    for (size_t i = 0; i < half; i++) {
        to[starts[from[i] >> shift & mask][0]++] = from[i];
        to[starts[from[half + i] >> shift & mask][1]++] = from[half + i];
    }
    if (count % 2 == 1) {
        to[starts[from[count - 1] >> shift & mask][1]] = from[count - 1];
    }
}

/* A radix sort. Each place goes under 32 bits of its value, and bits that never change are skipped.
 */
static ALWAYS_INLINE void sort_places(distinct_values *found, const uint8_t *src, size_t count,
                                      bool big_endian, size_t width)
{
    const uint32_t digit_bits = count < 128 ? 6 : count < 2048 ? 8 : 11;
    for (size_t lowest = 0; lowest < 8 * width; lowest += 32) {
        uint64_t *from = found->work.sorted[0];
        uint64_t *to = found->work.sorted[1];
        uint64_t changes = 0;
        for (size_t i = 0; i < count; i++) {
            uint64_t value = load_le(src + found->places[i] * width, width);
            value = big_endian ? __builtin_bswap64(value) >> (64 - 8 * width) : value;
            from[i] = value >> lowest << 32 | found->places[i];
            changes |= from[i] ^ from[0];
        }
        for (changes &= ~(uint64_t)UINT32_MAX; changes != 0;) {
            const uint32_t shift = (uint32_t)__builtin_ctzll(changes);
            sort_by_digit(to, from, count, shift, digit_bits);
            changes = changes >> shift >> digit_bits << digit_bits << shift;
            uint64_t *const sorted = to;
            to = from;
            from = sorted;
        }
        for (size_t i = 0; i < count; i++) {
            found->places[i] = (uint32_t)from[i];
        }
    }
}

static ALWAYS_INLINE size_t list_in_order(distinct_values *found, const uint8_t *src, size_t count,
                                          size_t most, bool big_endian, size_t width)
{
    if (width <= 2) {
        return big_endian && width == 2 ? list_narrow(found, src, count, most, true, width)
                                        : list_narrow(found, src, count, most, false, width);
    }
    const size_t listed = list_wide(found, src, count, most, width);
    sort_places(found, src, listed, big_endian, width);
    return listed;
}

size_t huff_distinct(distinct_values *found, element_layout layout, const uint8_t *src,
                     size_t count, size_t most)
{
    return FOR_ELEMENT_WIDTH(layout.width, list_in_order, found, src, count, most,
                             layout.big_endian);
}
