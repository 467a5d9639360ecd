#include "filter/multiples.h"

#include "kernels/binary64.h"

enum { TILE_SIZE = 4096 };

/* From 2^-511 up to, but not including, 2^513. */
static bool is_moderate(uint64_t magnitude)
{
    return magnitude >> 52 >= 512 && magnitude >> 52 < 1536;
}

bool huff_multiples_in_range(const multiple_rule *rule)
{
    return rule->operation == MULTIPLE_WHOLE ||
           (is_moderate(rule->unit) &&
            (rule->offset == 0 || is_moderate(rule->offset & ~BINARY64_SIGN)));
}

/* With no differences and no rotation, the kernels for residuals only turn the bytes round. */
static element_transform byte_swap(const multiple_rule *rule)
{
    return (element_transform){.width = rule->width, .big_endian = true};
}

void huff_multiples_make(element_multiples *multiples, const kernel_table *kernels,
                         const uint8_t *src, size_t size)
{
    const multiple_rule *const rule = &multiples->rule;
    const size_t width = rule->width;
    const array_shape shape = shape_of(multiples->layout.offset, width, size);
    marked_elements *const kept = &multiples->corrections;
    kept->count = 0;
    for (size_t done = 0; done < shape.rows * width; done += TILE_SIZE) {
        alignas(KERNEL_BATCH) uint8_t swapped[TILE_SIZE];
        alignas(KERNEL_BATCH) uint8_t corrections[TILE_SIZE];
        const size_t tile = min_size(shape.rows * width - done, TILE_SIZE);
        const uint8_t *elements = src + shape.head + done;
        if (multiples->layout.big_endian) {
            kernels->to_residuals(swapped, elements, tile, byte_swap(rule));
            elements = swapped;
        }
        kernels->steps->to_multiples(multiples->quotients + done, corrections, elements,
                                     tile / width, rule);
        kept->count += kernels->steps->sift_elements(kept->bits + done / width / 8,
                                                     kept->rest + kept->count * width, corrections,
                                                     tile / width, width, 0);
    }
}

void huff_multiples_undo(const kernel_table *kernels, const multiple_rule *rule, bool big_endian,
                         uint8_t *elements, size_t count, const uint8_t *bits,
                         const uint8_t *corrections)
{
    const size_t width = rule->width;
    for (size_t done = 0; done < count * width; done += TILE_SIZE) {
        alignas(KERNEL_BATCH) uint8_t spread[TILE_SIZE];
        const size_t tile = min_size(count * width - done, TILE_SIZE);
        if (bits != NULL) {
            corrections +=
                width * kernels->steps->spread_elements(spread, bits + done / width / 8,
                                                        corrections, tile / width, width, 0);
        }
        kernels->steps->from_multiples(elements + done, bits == NULL ? NULL : spread, tile / width,
                                       rule);
        if (big_endian) {
            kernels->from_residuals(elements + done, elements + done, tile, byte_swap(rule));
        }
    }
}
