/* The step kernels in plain C. The vector levels leave their tails to these. */
#include "kernels/field_moves.h"
#include "kernels/step_levels.h"

static ALWAYS_INLINE size_t sift_of(uint8_t *bits, uint8_t *rest, const uint8_t *src, size_t count,
                                    uint64_t common, size_t width)
{
    uint8_t *next = rest;
    for (size_t done = 0; done < count; done += 64, src += 64 * width) {
        const size_t batch = min_size(count - done, 64);
        uint64_t marks = 0;
        for (size_t i = 0; i < batch; i++) {
            marks |= (uint64_t)(load_le(src + i * width, width) != common) << i;
        }
        store_le(bits + done / 8, marks, bytes_for_bits(batch));
        next = keep_marked(next, src, marks, width);
    }
    return (size_t)(next - rest) / width;
}

static size_t sift_elements(uint8_t *bits, uint8_t *rest, const uint8_t *src, size_t count,
                            size_t width, uint64_t common)
{
    return FOR_WIDE(width, sift_of, bits, rest, src, count, common);
}

static size_t spread_elements(uint8_t *dst, const uint8_t *bits, const uint8_t *rest, size_t count,
                              size_t width, uint64_t common)
{
    return FOR_WIDE(width, spread_by_words, dst, bits, rest, count, common);
}

static ALWAYS_INLINE void take_keys_of(uint8_t *keys, const uint8_t *src, size_t count,
                                       size_t shift, size_t width)
{
    for (size_t i = 0; i < count; i++) {
        keys[i] = (uint8_t)(load_le(src + i * width, width) >> shift);
    }
}

static void take_keys(uint8_t *keys, const uint8_t *src, size_t count, size_t width, size_t shift)
{
    FOR_WIDE(width, take_keys_of, keys, src, count, shift);
}

static ALWAYS_INLINE size_t class_among(uint8_t key, class_cuts cuts, size_t classes)
{
    size_t which = 0;
    for (size_t cut = 1; cut < classes; cut++) {
        which += key >= cuts.least[cut];
    }
    return which;
}

static ALWAYS_INLINE void deal_classes_of(uint8_t *next[MAX_CLASSES], const uint8_t *src,
                                          const uint8_t *keys, size_t size, class_cuts cuts,
                                          size_t classes)
{
    for (size_t i = 0; i < size; i++) {
        *next[class_among(keys[i], cuts, classes)]++ = src[i];
    }
}

static void deal_classes(uint8_t *next[MAX_CLASSES], const uint8_t *src, const uint8_t *keys,
                         size_t size, class_cuts cuts)
{
    FOR_CLASSES(cuts.count, deal_classes_of, next, src, keys, size, cuts);
}

static ALWAYS_INLINE void merge_classes_of(uint8_t *dst, const uint8_t *keys, size_t size,
                                           class_cuts cuts, const uint8_t *next[MAX_CLASSES],
                                           size_t classes)
{
    for (size_t i = 0; i < size; i++) {
        dst[i] = *next[class_among(keys[i], cuts, classes)]++;
    }
}

static void merge_classes(uint8_t *dst, const uint8_t *keys, size_t size, class_cuts cuts,
                          const uint8_t *next[MAX_CLASSES])
{
    FOR_CLASSES(cuts.count, merge_classes_of, dst, keys, size, cuts, next);
}

const step_kernels huff_steps_portable = {
    .sift_elements = sift_elements,
    .spread_elements = spread_elements,
    .take_keys = take_keys,
    .deal_classes = deal_classes,
    .merge_classes = merge_classes,
    .gather_field = gather_field,
    .scatter_field = scatter_field,
    .to_multiples = huff_portable_to_multiples,
    .from_multiples = huff_portable_from_multiples,
};
