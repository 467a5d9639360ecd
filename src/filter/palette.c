#include "filter/palette.h"

#include "common/sample.h"

/* The bytes of the value that distinct_values lists at this place. */
static ALWAYS_INLINE uint64_t value_at(const uint8_t *src, size_t place, size_t width)
{
    return width <= 2 ? place : load_le(src + place * width, width);
}

static uint8_t top_byte_at(const uint8_t *src, size_t place, element_layout layout)
{
    const size_t top = layout.big_endian ? 0 : layout.width - 1U;
    return layout.width <= 2 ? (uint8_t)(place >> 8 * top) : src[place * layout.width + top];
}

static void reverse(uint32_t *order, size_t count)
{
    for (size_t i = 0; i < count / 2; i++) {
        const uint32_t kept = order[i];
        order[i] = order[count - 1 - i];
        order[count - 1 - i] = kept;
    }
}

/*
 * Indices are predicted best when near values have near indices, so negative numbers go first. As
 * unsigned numbers, negative integers lie far from the positive ones. So do negative floats, but
 * they start from about the same magnitude, and run the other way.
 */
static void put_negatives_first(uint32_t *order, const uint8_t *src, size_t count,
                                element_layout layout)
{
    size_t positives = 0;
    for (size_t end = count; positives < end;) {
        const size_t middle = (positives + end) / 2;
        if (top_byte_at(src, order[middle], layout) < 0x80) {
            positives = middle + 1;
        } else {
            end = middle;
        }
    }
    if (positives == 0 || positives == count) {
        return;
    }
    const uint8_t last_positive = top_byte_at(src, order[positives - 1], layout);
    const uint8_t first_negative = top_byte_at(src, order[positives], layout);
    const uint8_t middle_negative = top_byte_at(src, order[(positives + count) / 2], layout);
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
    alignas(KERNEL_BATCH) uint8_t tile[MAX_PLANES][TILE_ROWS];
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

/* Copies out the entries, and notes the index that each value's number has got. */
static ALWAYS_INLINE void enter_values(element_palette *palette, distinct_values *found,
                                       const uint8_t *src, size_t width)
{
    const size_t count = palette->count;
    for (size_t index = 0; index < count; index++) {
        const size_t place = found->places[index];
        const size_t number = width <= 2 ? place : (size_t)load_le(found->numbers + 2 * place, 2);
        store_le(palette->entries + index * width, value_at(src, place, width), width);
        if (index_width(count) == 1) {
            found->work.spare[number] = (uint8_t)index;
        } else {
            store_le(found->work.spare + 2 * number, index, 2);
        }
    }
}

/* Whether a few looks show a value that is over a third of the elements. */
static ALWAYS_INLINE bool find_common(uint64_t *common, const uint8_t *src, size_t count,
                                      size_t width)
{
    enum { LOOKS = 16 };
    uint64_t values[LOOKS];
    for (size_t look = 0; look < LOOKS; look++) {
        values[look] = load_le(src + sample_position(look, count / LOOKS, 0) * width, width);
    }
    for (size_t look = 0; look < LOOKS; look++) {
        size_t alike = 0;
        for (size_t other = look; other < LOOKS; other++) {
            alike += values[other] == values[look];
        }
        if (3 * alike > LOOKS) {
            *common = values[look];
            return true;
        }
    }
    return false;
}

bool huff_palette_make(element_palette *palette, distinct_values *found,
                       const kernel_table *kernels, const uint8_t *src, size_t count, size_t most)
{
    const size_t width = palette->layout.width;
    /* Hashing is slow, so a common value is sifted out, and listed once after the others. */
    uint64_t common = 0;
    const bool sifts = width >= 4 && (width == 4 ? find_common(&common, src, count, 4)
                                                 : find_common(&common, src, count, 8));
    size_t others = count;
    if (sifts) {
        others = kernels->steps->sift_elements(found->others, palette->indices, src, count, width,
                                               common);
        store_le(palette->indices + others * width, common, 8);
        src = palette->indices;
    }
    palette->count = huff_distinct(found, palette->layout, src, others + sifts, most);
    if (palette->count == 0) {
        return false;
    }
    put_negatives_first(found->places, src, palette->count, palette->layout);
    FOR_ELEMENT_WIDTH(width, enter_values, palette, found, src);
    if (sifts) {
        const uint64_t number = load_le(found->numbers + 2 * others, 2);
        const uint8_t *const rest =
            memmove(found->numbers + 2 * (count - others), found->numbers, 2 * others);
        kernels->steps->spread_elements(found->numbers, found->others, rest, count, 2, number);
    }
    const size_t from = min_size(width, 2);
    look_up(kernels, palette->indices, width <= 2 ? src : found->numbers, count, found->work.spare,
            (size_t)1 << 8 * from, from, index_width(palette->count));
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
