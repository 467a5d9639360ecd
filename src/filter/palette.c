#include "filter/palette.h"

/* Elements of one or two bytes are their own numbers. Returns how many values they have. */
static ALWAYS_INLINE size_t list_narrow(palette_scratch *scratch, const uint8_t *src, size_t count,
                                        size_t most, size_t width)
{
    const size_t values = (size_t)1 << 8 * width;
    uint8_t *const seen = (uint8_t *)scratch->slots;
    memset(seen, 0, values);
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++) {
        seen[load_le(src + i * width, width)] = 1;
    }
    size_t found = 0;
    for (size_t first = 0; first < values; first += 8) {
        for (uint64_t eight = load_le(seen + first, 8); eight != 0; eight &= eight - 1) {
            if (found == most) {
                return 0;
            }
            scratch->values[found++] = first + (size_t)__builtin_ctzll(eight) / 8;
        }
    }
    return found;
}

/* Wider ones go through a hash table. Content that is made to collide there runs out of patience.
 */
static ALWAYS_INLINE size_t list_wide(palette_scratch *scratch, const uint8_t *src, size_t count,
                                      size_t most, size_t width)
{
    const size_t bits = min_size(floor_log2(most) + 4, PALETTE_HASH_BITS);
    memset(scratch->slots, 0, sizeof scratch->slots[0] << bits);
    size_t found = 0;
    size_t patience = 4 * count;
    for (size_t i = 0; i < count; i++) {
        /* Whether a value is new is hard to predict, so an empty slot leads to a copy of it. */
        const uint64_t value = load_le(src + i * width, width);
        size_t slot = (size_t)((value ^ value >> 32) * 0x9E3779B97F4A7C15U >> (64 - bits));
        size_t number = scratch->slots[slot];
        scratch->values[0] = value;
        while (scratch->values[number] != value) {
            slot = (slot + 1) & (((size_t)1 << bits) - 1);
            number = scratch->slots[slot];
            if (patience-- == 0) {
                return 0;
            }
        }
        scratch->values[found + 1] = value;
        const size_t is_new = number == 0;
        found += is_new;
        if (found > most) {
            return 0;
        }
        number |= found & (0 - is_new);
        scratch->slots[slot] = (uint16_t)number;
        scratch->numbers[i] = (uint16_t)(number - 1);
    }
    memmove(scratch->values, scratch->values + 1, found * sizeof *scratch->values);
    return found;
}

static ALWAYS_INLINE size_t list_values(palette_scratch *scratch, const uint8_t *src, size_t count,
                                        size_t most, size_t width)
{
    return width <= 2 ? list_narrow(scratch, src, count, most, width)
                      : list_wide(scratch, src, count, most, width);
}

/* A radix sort of the values' numbers, from the least significant byte. */
static uint16_t *sort_values(palette_scratch *scratch, size_t count, element_layout layout)
{
    uint16_t *from = scratch->order[0];
    uint16_t *to = scratch->order[1];
    for (size_t i = 0; i < count; i++) {
        from[i] = (uint16_t)i;
    }
    for (size_t byte = 0; byte < layout.width; byte++) {
        const size_t shift = 8 * (layout.big_endian ? layout.width - 1 - byte : byte);
        uint16_t starts[256 + 1] = {0};
        for (size_t i = 0; i < count; i++) {
            starts[(scratch->values[i] >> shift & 0xFF) + 1]++;
        }
        for (size_t digit = 1; digit < 256; digit++) {
            starts[digit] = (uint16_t)(starts[digit] + starts[digit - 1]);
        }
        for (size_t i = 0; i < count; i++) {
            to[starts[scratch->values[from[i]] >> shift & 0xFF]++] = from[i];
        }
        uint16_t *const sorted = to;
        to = from;
        from = sorted;
    }
    return from;
}

static void reverse(uint16_t *order, size_t count)
{
    for (size_t i = 0; i < count / 2; i++) {
        const uint16_t kept = order[i];
        order[i] = order[count - 1 - i];
        order[count - 1 - i] = kept;
    }
}

/*
 * Indices are predicted best when near values have near indices, so negative numbers go first. As
 * unsigned numbers, negative integers lie far from the positive ones. So do negative floats, but
 * they start from about the same magnitude, and run the other way.
 */
static void put_negatives_first(uint16_t *order, const palette_scratch *scratch, size_t count,
                                element_layout layout)
{
    const size_t shift = layout.big_endian ? 0 : 8 * (layout.width - 1U);
    size_t positives = 0;
    while (positives < count && (scratch->values[order[positives]] >> shift & 0x80) == 0) {
        positives++;
    }
    if (positives == 0 || positives == count) {
        return;
    }
    const uint8_t last_positive = (uint8_t)(scratch->values[order[positives - 1]] >> shift);
    const uint8_t first_negative = (uint8_t)(scratch->values[order[positives]] >> shift);
    const uint8_t middle_negative =
        (uint8_t)(scratch->values[order[(positives + count) / 2]] >> shift);
    if (first_negative - last_positive < 8 && layout.width <= 2) {
        return;
    }
    reverse(order, count);
    reverse(order + count - positives, positives);
    if (middle_negative >= 0xD8 || layout.width == 1) {
        reverse(order, count - positives);
    }
}

static ALWAYS_INLINE void look_up_as(uint8_t *restrict dst, const uint8_t *indices, size_t count,
                                     const uint8_t *table, size_t from, size_t width)
{
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++) {
        memcpy(dst + i * width, table + load_le(indices + i * from, from) * width, width);
    }
}

static ALWAYS_INLINE void look_up_from(uint8_t *dst, const uint8_t *indices, size_t count,
                                       const uint8_t *table, size_t from, size_t width)
{
    if (from == 1) {
        look_up_as(dst, indices, count, table, 1, width);
    } else {
        look_up_as(dst, indices, count, table, 2, width);
    }
}

/* A small table is looked up with shuffles, one byte of the entries at a time. Returns how many. */
static size_t look_up_by_plane(const kernel_table *kernels, uint8_t *dst, const uint8_t *indices,
                               size_t count, const uint8_t *table, size_t entries, size_t width)
{
    enum { TILE_ROWS = 1024 };
    const chunk_filter filter = planes_filter(width);
    uint8_t maps[MAX_PLANES][256] = {{0}};
    alignas(KERNEL_STEP) uint8_t tile[MAX_PLANES][TILE_ROWS];
    const uint8_t *planes[MAX_PLANES];
    for (size_t plane = 0; plane < width; plane++) {
        planes[plane] = tile[plane];
        for (size_t entry = 0; entry < entries; entry++) {
            maps[plane][entry] = table[entry * width + plane];
        }
    }
    size_t done = 0;
    for (; done + TILE_ROWS <= count; done += TILE_ROWS) {
        for (size_t plane = 0; plane < width; plane++) {
            kernels->translate(tile[plane], indices + done, TILE_ROWS, maps[plane]);
        }
        huff_filter_undo(kernels, &filter, dst + done * width, planes, NULL, TILE_ROWS);
    }
    return done;
}

/* Element i of dst, of `width` bytes, is the table's entry for index i, of `from` bytes. */
static void look_up(const kernel_table *kernels, uint8_t *dst, const uint8_t *indices, size_t count,
                    const uint8_t *table, size_t entries, size_t from, size_t width)
{
    /* Beyond this, a shuffle for each 16 bytes of the table is slower than a load for each index.
     */
    enum { MOST_SHUFFLED = 256 };
    const size_t done = from == 1 && entries * width * (width > 2 ? 2 : 1) <= MOST_SHUFFLED
                            ? look_up_by_plane(kernels, dst, indices, count, table, entries, width)
                            : 0;
    FOR_ELEMENT_WIDTH(width, look_up_from, dst + done * width, indices + done * from, count - done,
                      table, from);
}

bool huff_palette_make(element_palette *palette, palette_scratch *scratch,
                       const kernel_table *kernels, const uint8_t *src, size_t count, size_t most)
{
    const size_t width = palette->layout.width;
    palette->count = FOR_ELEMENT_WIDTH(width, list_values, scratch, src, count, most);
    if (palette->count == 0) {
        return false;
    }
    uint16_t *const order = sort_values(scratch, palette->count, palette->layout);
    put_negatives_first(order, scratch, palette->count, palette->layout);

    /* The slots now give each number's index. */
    const size_t to = index_width(palette->count);
    uint8_t *const index_of = (uint8_t *)scratch->slots;
    for (size_t index = 0; index < palette->count; index++) {
        const uint64_t value = scratch->values[order[index]];
        store_le(palette->entries + index * width, value, 8);
        store_le(index_of + (width <= 2 ? value : order[index]) * to, index, to);
    }
    if (width <= 2) {
        look_up(kernels, palette->indices, src, count, index_of, (size_t)1 << 8 * width, width, to);
        return true;
    }
    uint8_t *const numbers = (uint8_t *)scratch->numbers;
    for (size_t i = 0; i < count; i++) {
        store_le(numbers + 2 * i, scratch->numbers[i], 2);
    }
    look_up(kernels, palette->indices, numbers, count, index_of, palette->count, 2, to);
    return true;
}

static bool are_below(const uint8_t *indices, size_t count, size_t limit)
{
    uint8_t narrow = 0;
    uint16_t wide = 0;
    for (size_t i = 0; index_width(limit) == 1 && i < count; i++) {
        narrow = indices[i] > narrow ? indices[i] : narrow;
    }
    for (size_t i = 0; index_width(limit) == 2 && i < count; i++) {
        wide |= (uint16_t)(indices[2 * i] | indices[2 * i + 1] << 8) > (uint16_t)(limit - 1);
    }
    return narrow < limit && wide == 0;
}

bool huff_palette_undo(const element_palette *palette, const kernel_table *kernels, uint8_t *dst,
                       size_t count)
{
    if (!are_below(palette->indices, count, palette->count)) {
        return false;
    }
    look_up(kernels, dst, palette->indices, count, palette->entries, palette->count,
            index_width(palette->count), palette->layout.width);
    return true;
}
