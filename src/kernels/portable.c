/* The checksum, counting and the trie kernels in plain C. */
#include <zlib.h>

#define WITHOUT_SHUFFLES
#define VECTOR_SIZE 16
#include "kernels/shuffles.h"
#include "kernels/vector_sum.h"

static const uint64_t EVERY_BYTE = 0x0101010101010101U;

uint32_t huff_portable_crc32(const uint8_t *src, size_t size)
{
    return (uint32_t)crc32(0, src, (uInt)size);
}

/* With one table, a repeated byte would wait for its own last increment. Returns how many it took.
 */
static ALWAYS_INLINE size_t count_in_tables(uint32_t counts[256], uint32_t (*tables)[256 + 16],
                                            const uint8_t *src, size_t size, size_t ways)
{
    enum { BATCH = 8 };
    memset(tables, 0, ways * sizeof tables[0]);
    size_t done = 0;
    uint32_t next = (uint32_t)load_le(src, 4);
#pragma GCC unroll 2
    for (; done + BATCH + 4 <= size; done += BATCH) {
        for (size_t first = 0; first < BATCH; first += 4) {
            /* Loaded a turn early, so that the counters' addresses are known in good time. */
            const uint32_t four = next;
            next = (uint32_t)load_le(src + done + first + 4, 4);
            for (size_t i = 0; i < 4; i++) {
                tables[(first + i) % ways][four >> 8 * i & 0xFF]++;
            }
        }
    }
    for (size_t byte = 0; byte < 256; byte++) {
        uint32_t sum = 0;
#pragma GCC unroll 8
        for (size_t way = 0; way < ways; way++) {
            sum += tables[way][byte];
        }
        counts[byte] = sum;
    }
    return done;
}

void huff_portable_count(uint32_t counts[256], const uint8_t *src, size_t size)
{
    enum { WORTH_FOUR = 512, WORTH_EIGHT = 16384 };
    uint32_t tables[8][256 + 16];
    size_t done = 0;
    if (size >= WORTH_EIGHT) {
        done = count_in_tables(counts, tables, src, size, 8);
    } else if (size >= WORTH_FOUR) {
        done = count_in_tables(counts, tables, src, size, 4);
    } else {
        memset(counts, 0, 256 * sizeof *counts);
    }
    for (; done < size; done++) {
        counts[src[done]]++;
    }
}

static size_t count_full(const uint8_t *bits, size_t size, uint32_t width)
{
    return FOR_FIELD_WIDTH(width, count_full_in_words, bits, size);
}

static void translate(uint8_t *dst, const uint8_t *src, size_t size, const uint8_t map[256])
{
#pragma GCC unroll 8
    for (size_t i = 0; i < size; i++) {
        dst[i] = map[src[i]];
    }
}

/* Sets the top bit of each byte that is at least `least`: its rounded mean with 255 - least. */
static ALWAYS_INLINE uint64_t tops_at_least(uint64_t word, uint8_t least)
{
    const uint64_t complement = ~(least * EVERY_BYTE);
    const uint64_t means = (word | complement) - ((word ^ complement) >> 1 & 0x7F * EVERY_BYTE);
    return means & 0x80 * EVERY_BYTE;
}

/* Bit i is set if byte i is at least `least`. */
static ALWAYS_INLINE size_t bytes_at_least(uint64_t word, uint8_t least)
{
    return (size_t)(tops_at_least(word, least) * 0x0002040810204081U >> 56);
}

/* Each byte under the mask changes places with the one `gap` above it. */
static ALWAYS_INLINE uint64_t swap_bytes(uint64_t word, const uint8_t mask[8], size_t gap)
{
    const uint64_t change = (word ^ word >> 8 * gap) & load_le(mask, 8);
    return word ^ change ^ change << 8 * gap;
}

/* The bytes whose bits are clear gather at the low end, and the others, in reverse, at the high. */
static ALWAYS_INLINE uint64_t sort_bytes(uint64_t word, size_t bits)
{
    word = swap_bytes(word, huff_shuffles.swap1[bits], 1);
    word = swap_bytes(word, huff_shuffles.swap2[bits], 2);
    return swap_bytes(word, huff_shuffles.swap4[bits], 4);
}

static ALWAYS_INLINE uint64_t unsort_bytes(uint64_t word, size_t bits)
{
    word = swap_bytes(word, huff_shuffles.swap4[bits], 4);
    word = swap_bytes(word, huff_shuffles.swap2[bits], 2);
    return swap_bytes(word, huff_shuffles.swap1[bits], 1);
}

static ALWAYS_INLINE void partition_sides(uint8_t *bits, uint8_t *left, uint8_t *right,
                                          const uint8_t *ranks, size_t size, uint8_t pivot,
                                          const uint8_t *wanted, bool has_left, bool has_right)
{
    size_t ones = 0;
    for (size_t done = 0; done < size; done += 8) {
        __builtin_prefetch(wanted + done, 0, 2);
        const uint64_t word = load_le(ranks + done, 8);
        const size_t byte = bytes_at_least(word, pivot);
        const uint64_t sorted = sort_bytes(word, byte);
        *bits++ = (uint8_t)byte;
        if (has_left) {
            store_le(left + done - ones, sorted, 8);
        }
        if (has_right) {
            store_le(right + ones, __builtin_bswap64(sorted), 8);
        }
        ones += huff_shuffles.ones[byte];
    }
}

static void partition(uint8_t *bits, uint8_t *left, uint8_t *right, const uint8_t *ranks,
                      size_t size, uint8_t pivot, const uint8_t *wanted)
{
    FOR_SIDES(left, right, partition_sides, bits, left, right, ranks, size, pivot, wanted);
}

static size_t sift(uint8_t *bits, uint8_t *rest, const uint8_t *src, size_t size, uint8_t common)
{
    size_t kept = 0;
    for (size_t done = 0; done < size; done += 8) {
        const uint64_t word = load_le(src + done, 8);
        const size_t others = bytes_at_least(word ^ common * EVERY_BYTE, 1);
        *bits++ = (uint8_t)others;
        store_le(rest + kept, sort_bytes(word, others ^ 0xFF), 8);
        kept += huff_shuffles.ones[others];
    }
    return kept;
}

static ALWAYS_INLINE void pack_fields(uint8_t *bits, const uint8_t *ranks, size_t size,
                                      uint8_t first, size_t width)
{
    const uint8_t full = (uint8_t)((1U << width) - 1);
    for (size_t done = 0; done < size; done += 8, bits += width) {
        uint64_t word = load_le(ranks + done, 8) - first * EVERY_BYTE;
        if (width == 1) {
            *bits = (uint8_t)bytes_at_least(word, 1);
            continue;
        }
        word = (word | (tops_at_least(word, full) >> 7) * full) & full * EVERY_BYTE;
        /* Close the gaps between neighbouring bytes, then pairs, then fours. */
        word = (word & 0x00FF00FF00FF00FFU) | (word & 0xFF00FF00FF00FF00U) >> (8 - width);
        word = (word & 0x0000FFFF0000FFFFU) | (word & 0xFFFF0000FFFF0000U) >> (16 - 2 * width);
        word = (word & 0x00000000FFFFFFFFU) | (word & 0xFFFFFFFF00000000U) >> (32 - 4 * width);
        store_le(bits, word, 8);
    }
}

static void pack(uint8_t *bits, const uint8_t *ranks, size_t size, uint32_t width, uint8_t first)
{
    FOR_FIELD_WIDTH(width, pack_fields, bits, ranks, size, first);
}

static ALWAYS_INLINE void unpack_fields(uint8_t *dst, const uint8_t *bits, size_t size,
                                        const uint8_t *symbols, const uint8_t *branch, size_t width)
{
    const size_t fields = fields_in_word(width);
    const uint64_t lows = field_lows(width);
    for (size_t done = 0; done < size; done += fields, bits += fields * width / 8) {
        const uint64_t word = load_le(bits, 8);
#pragma GCC unroll 64
        for (size_t i = 0; i < fields; i++) {
            dst[done + i] = symbols[word >> i * width & ((1U << width) - 1)];
        }
        uint64_t marks = branch == NULL ? 0 : MARK_FULL(word, lows, lows << (width - 1));
        for (; marks != 0; marks &= marks - 1) {
            dst[done + (uint32_t)__builtin_ctzll(marks) / width] = *branch++;
        }
    }
}

static void unpack(uint8_t *dst, const uint8_t *bits, size_t size, uint32_t width,
                   const uint8_t *symbols, const uint8_t *branch)
{
    FOR_FIELD_WIDTH(width, unpack_fields, dst, bits, size, symbols, branch);
}

static ALWAYS_INLINE void merge_sides(uint8_t *dst, const uint8_t *bits, size_t size,
                                      merge_input left, merge_input right, bool has_left,
                                      bool has_right)
{
    size_t ones = 0;
    for (size_t done = 0; done < size; done += 8) {
        const size_t byte = *bits++;
        const uint64_t lefts =
            has_left ? load_le(left.bytes + done - ones, 8) : left.symbol * EVERY_BYTE;
        const uint64_t rights =
            has_right ? load_be64(right.bytes + ones) : right.symbol * EVERY_BYTE;
        const uint64_t sorted = rights ^ ((lefts ^ rights) & load_le(huff_shuffles.front[byte], 8));
        store_le(dst + done, unsort_bytes(sorted, byte), 8);
        ones += huff_shuffles.ones[byte];
    }
}

static void merge(uint8_t *dst, const uint8_t *bits, size_t size, merge_input left,
                  merge_input right, const uint8_t *wanted)
{
    (void)wanted; /* Memory keeps up with this loop unaided. */
    FOR_SIDES(left.bytes, right.bytes, merge_sides, dst, bits, size, left, right);
}

const kernel_table huff_kernels_portable = {
    .name = "portable",
    .steps = &huff_steps_portable,
    .count = huff_portable_count,
    .to_residuals = huff_portable_to_residuals,
    .from_residuals = huff_portable_from_residuals,
    .split_planes = huff_portable_split_planes,
    .join_planes = huff_portable_join_planes,
    .crc32 = huff_portable_crc32,
    .split_floats = huff_portable_split_floats,
    .join_floats = huff_portable_join_floats,
    .split_changes = huff_portable_split_changes,
    .join_changes = huff_portable_join_changes,
    .weighted_sum = weighted_sum,
    .split_records = huff_portable_split_planes,
    .join_records = huff_portable_join_planes,
    .subtract_predictor = huff_portable_subtract_predictor,
    .add_predictor = huff_portable_add_predictor,
    .add_distances = huff_portable_add_distances,
    .mark_anchors = huff_portable_mark_anchors,
    .sift = sift,
    .translate = translate,
    .partition = partition,
    .pack = pack,
    .count_full = count_full,
    .unpack = unpack,
    .merge = merge,
};
