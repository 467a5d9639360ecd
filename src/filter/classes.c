#include "filter/classes.h"

/* Returns false if a class has run out. */
static bool merge_tile(const kernel_table *kernels, uint8_t *dst, const uint8_t *keys, size_t size,
                       class_cuts cuts, dealt_plane *plane)
{
    kernels->steps->merge_classes(dst, keys, size, cuts, plane->next);
    bool holds = true;
    for (size_t which = 0; which < cuts.count; which++) {
        holds &= plane->next[which] <= plane->end[which];
    }
    return holds;
}

bool huff_classes_undo(const kernel_table *kernels, const base_classes *classes, size_t width,
                       uint8_t *dst, dealt_plane *planes, const uint8_t *base, size_t count)
{
    const chunk_filter filter = base_filter((element_layout){.width = (uint8_t)width});
    const size_t tile_count = CLASS_TILE_SIZE / width;
    for (size_t done = 0; done < count; done += tile_count) {
        alignas(KERNEL_BATCH) uint8_t keys[CLASS_TILE_SIZE / 2];
        alignas(KERNEL_BATCH) uint8_t merged[CLASS_TILE_SIZE];
        const uint8_t *parts[MAX_PLANES];
        const size_t size = min_size(count - done, tile_count);
        kernels->steps->take_keys(keys, base + done * width, size, width, classes->shift);
        for (size_t plane = 0; plane < width; plane++) {
            const class_cuts cuts = classes->planes[plane];
            uint8_t *const part = merged + plane * tile_count;
            parts[plane] = cuts.count == 1 ? planes[plane].next[0] + done : part;
            if (cuts.count > 1 && !merge_tile(kernels, part, keys, size, cuts, &planes[plane])) {
                return false;
            }
        }
        if (size == tile_count) {
            kernels->join_changes(dst + done * width, parts, width, base + done * width, size);
        } else {
            huff_filter_undo(kernels, &filter, dst + done * width, parts, base + done * width,
                             size);
        }
    }
    return true;
}

class_cuts huff_cuts_take(field_cursor *cursor)
{
    class_cuts cuts = {(uint8_t)take_le(cursor, 1), {0}};
    if (cuts.count == 0 || cuts.count > MAX_CLASSES) {
        cursor_fail(cursor, cuts.count == 0 ? HUFF_ERROR_DAMAGED : HUFF_ERROR_NEWER);
        cuts = ONE_CLASS;
    }
    for (size_t cut = 1; cut < cuts.count; cut++) {
        cuts.least[cut] = (uint8_t)take_le(cursor, 1);
        if (cuts.least[cut] <= cuts.least[cut - 1]) {
            cursor_fail(cursor, HUFF_ERROR_DAMAGED);
        }
    }
    return cuts;
}
