/*
 * The chunk starts as short blocks of equal size. The two neighbours that save the most bits by
 * sharing a code are joined, again and again, until no pair saves any. Costs are estimated from
 * entropy, in integers, so that every machine makes the same choice.
 */
#include "formats/deflate_split.h"

#include "formats/deflate_block.h"
#include "formats/gzip.h"

enum {
    FIRST_BLOCK_SIZE = GZIP_MAX_CHUNK / SPLIT_MAX_BLOCKS,
    FRACTION_BITS = 16,
    /* About what a block's header takes, plus a little for the time that its code takes to build.
     */
    BITS_PER_BLOCK = 200,
    BITS_PER_SYMBOL = 2
};

/* log2(1 + i / 64), with FRACTION_BITS. */
static const uint32_t log2_steps[65] = {
    0,     1466,  2909,  4331,  5732,  7112,  8473,  9814,  11136, 12440, 13727, 14996, 16248,
    17484, 18704, 19909, 21098, 22272, 23433, 24579, 25711, 26830, 27936, 29029, 30109, 31178,
    32234, 33279, 34312, 35334, 36346, 37346, 38336, 39316, 40286, 41246, 42196, 43137, 44068,
    44990, 45904, 46809, 47705, 48593, 49472, 50344, 51207, 52063, 52911, 53751, 54584, 55410,
    56229, 57040, 57845, 58643, 59434, 60219, 60997, 61769, 62534, 63294, 64047, 64794, 65536};

/* count * log2(count), with FRACTION_BITS; 0 for a count of 0. */
static inline uint64_t times_log2(uint32_t count)
{
    const uint32_t whole = floor_log2(count | 1);
    const uint32_t mantissa = count << (31 - whole);
    const uint32_t *const step = &log2_steps[mantissa >> 25 & 63];
    const uint32_t between = (step[1] - step[0]) * (mantissa >> 9 & 0xFFFF) >> 16;
    return (uint64_t)count * ((whole << FRACTION_BITS) + step[0] + between);
}

/* The byte values that occur in the chunk. Estimates skip the others. */
typedef struct alphabet {
    size_t size;
    uint8_t symbol[BYTE_VALUES];
} alphabet;

/* The bits that two blocks would take as one. */
static int64_t estimate(const alphabet *present, const counted_block *first,
                        const counted_block *second)
{
    const uint32_t size = (uint32_t)(first->size + second->size);
    uint64_t sum = 0;
    uint32_t symbols = 0;
    uint32_t most = 0;
    for (size_t i = 0; i < present->size; i++) {
        const uint8_t symbol = present->symbol[i];
        const uint32_t count = first->counts[symbol] + second->counts[symbol];
        sum += times_log2(count);
        symbols += count > 0;
        most = count > most ? count : most;
    }
    /* However common a byte is, it takes a whole bit, and the rest share the other half. */
    const uint64_t content = most > size / 2 ? ((uint64_t)size << FRACTION_BITS) +
                                                   times_log2(size - most) + times_log2(most) - sum
                                             : times_log2(size) - sum;
    const uint64_t coded = (content >> FRACTION_BITS) + BITS_PER_BLOCK + BITS_PER_SYMBOL * symbols;
    return (int64_t)min_u64(coded, 8 * deflate_stored_size(size));
}

/* A block that has not been joined to the one before it. */
typedef struct candidate {
    counted_block *block;
    int64_t bits;
    int64_t joined_bits; /* Together with the next candidate. */
} candidate;

typedef struct splitter {
    alphabet present;
    size_t count;
    candidate candidates[SPLIT_MAX_BLOCKS];
} splitter;

static void find_alphabet(alphabet *present, const counted_block *blocks, size_t count)
{
    uint32_t any[BYTE_VALUES] = {0};
    for (size_t i = 0; i < count; i++) {
        for (size_t byte = 0; byte < BYTE_VALUES; byte++) {
            any[byte] |= blocks[i].counts[byte];
        }
    }
    present->size = 0;
    for (size_t byte = 0; byte < BYTE_VALUES; byte++) {
        present->symbol[present->size] = (uint8_t)byte;
        present->size += any[byte] > 0;
    }
}

static void estimate_pair(splitter *split, size_t first)
{
    candidate *const pair = &split->candidates[first];
    pair->joined_bits = estimate(&split->present, pair[0].block, pair[1].block);
}

/* Returns false if every join would cost bits. */
static bool find_best_pair(const splitter *split, size_t *first)
{
    int64_t best = -1;
    for (size_t i = 0; i + 1 < split->count; i++) {
        const candidate *const pair = &split->candidates[i];
        const int64_t saved = pair[0].bits + pair[1].bits - pair[0].joined_bits;
        if (saved > best) {
            best = saved;
            *first = i;
        }
    }
    return best >= 0;
}

static void join_pair(splitter *split, size_t first)
{
    candidate *const pair = &split->candidates[first];
    pair[0].bits = pair[0].joined_bits;
    pair[0].block->size += pair[1].block->size;
    for (size_t byte = 0; byte < BYTE_VALUES; byte++) {
        pair[0].block->counts[byte] += pair[1].block->counts[byte];
    }
    split->count--;
    memmove(pair + 1, pair + 2, (split->count - first - 1) * sizeof *pair);
    if (first > 0) {
        estimate_pair(split, first - 1);
    }
    if (first + 1 < split->count) {
        estimate_pair(split, first);
    }
}

size_t huff_deflate_split(const kernel_table *kernels, counted_block blocks[SPLIT_MAX_BLOCKS],
                          const uint8_t *src, size_t size)
{
    static const counted_block nothing = {0};
    splitter split = {0};
    for (size_t done = 0; done < size; done += FIRST_BLOCK_SIZE) {
        counted_block *const block = &blocks[split.count++];
        block->size = min_size(FIRST_BLOCK_SIZE, size - done);
        kernels->count(block->counts, src + done, block->size);
    }
    if (split.count == 1) {
        return 1;
    }
    find_alphabet(&split.present, blocks, split.count);
    for (size_t i = 0; i < split.count; i++) {
        split.candidates[i] =
            (candidate){&blocks[i], estimate(&split.present, &blocks[i], &nothing), 0};
        if (i > 0) {
            estimate_pair(&split, i - 1);
        }
    }
    for (size_t first = 0; find_best_pair(&split, &first);) {
        join_pair(&split, first);
    }
    for (size_t i = 1; i < split.count; i++) {
        memmove(&blocks[i], split.candidates[i].block, sizeof *blocks);
    }
    return split.count;
}
