/* Every function here returns the end of what it wrote. That is NULL if the room has run out. */
#include "chunk/parts.h"

uint8_t *huff_put_plane(payload_writer *writer, bool splits_blocks, uint8_t *dst,
                        const uint8_t *plane, size_t size)
{
    if (splits_blocks && dst != NULL) {
        huff_plane_split(&writer->split, writer->coder.kernels, plane, size);
    }
    return huff_plane_write(&writer->coder, splits_blocks ? &writer->split : NULL, dst, plane,
                            size);
}

/*
 * The low planes of floats are noise, and are stored. Copying them would take as long as making
 * them, so as many as last time are made where they would go in the payload. Returns how many that
 * is.
 */
static size_t place_planes(payload_writer *writer, uint8_t **planes, size_t count, size_t rows,
                           uint8_t *dst)
{
    const size_t stored = encoded_size(stored_block(rows));
    const size_t placed = min_size(min_size(writer->noisy_planes, count),
                                   (size_t)(writer->coder.output_end - dst) / stored);
    for (size_t plane = 0; plane < count; plane++) {
        planes[plane] = plane < placed ? dst + (plane + 1) * stored - rows
                                       : plane_in(&writer->planes, plane, rows);
    }
    return placed;
}

static uint8_t *put_array(payload_writer *writer, const chunk_plan *plan, uint8_t *dst,
                          const uint8_t *src, size_t size)
{
    const chunk_filter *const filter = &plan->filter;
    const array_shape shape = shape_of(filter->offset, filter->planes, size);
    uint8_t fields[FILTER_MAX_SIZE];
    dst = put_opening(writer, dst, fields, huff_filter_put(fields, filter), src, size, shape);
    if (is_plain(filter) || dst == NULL) {
        return huff_put_plane(writer, plan->splits_blocks, dst, src, size);
    }
    const bool may_store = !plan->splits_blocks && !filter->has_differenced;
    writer->noisy_planes = may_store ? writer->noisy_planes : 0;
    uint8_t *planes[MAX_RECORD];
    const size_t placed = place_planes(writer, planes, filter->planes, shape.rows, dst);
    const filter_input input = {src + shape.head,
                                plan->base == NULL ? NULL : plan->base + shape.head};
    huff_filter_apply(writer->coder.kernels, filter, planes, input, shape.rows);

    size_t noisy = 0;
    for (; may_store && noisy < filter->planes &&
           huff_plane_is_noise(&writer->coder, planes[noisy], shape.rows);
         noisy++) {
        dst = huff_block_write(&writer->coder, stored_block(shape.rows), NULL, dst, planes[noisy]);
    }
    writer->noisy_planes = noisy;
    for (size_t plane = noisy; plane < placed; plane++) {
        planes[plane] =
            memcpy(plane_in(&writer->planes, plane, shape.rows), planes[plane], shape.rows);
    }
    for (size_t plane = noisy; plane < filter->planes; plane++) {
        if (is_differenced(filter, plane)) {
            huff_plane_to_differences(writer->coder.kernels, writer->differences, planes[plane],
                                      shape.rows);
        }
        dst = huff_put_plane(writer, plan->splits_blocks, dst,
                             is_differenced(filter, plane) ? writer->differences : planes[plane],
                             shape.rows);
    }
    return dst;
}

static uint8_t *put_palette(payload_writer *writer, const chunk_plan *plan, uint8_t *dst,
                            const uint8_t *src, size_t size)
{
    const element_palette *const palette = plan->palette;
    const element_layout layout = palette->layout;
    const array_shape shape = shape_of(layout.offset, layout.width, size);
    uint8_t fields[3 + VARINT_MAX_SIZE] = {KIND_PALETTE, layout.width, layout.offset};
    dst =
        put_opening(writer, dst, fields, put_varint(fields + 3, palette->count), src, size, shape);

    /* The entries are in order, so the differences between them are small; but a few repay no
     * planes. */
    chunk_plan entries = {.filter = palette->count < 32 ? planes_filter(1)
                                                        : delta_filter(layout.width, 1, 1)};
    entries.filter.how.big_endian = layout.big_endian && !is_plain(&entries.filter);
    dst = put_array(writer, &entries, dst, palette->entries, palette->count * layout.width);
    return put_array(writer, plan, dst, palette->indices, shape.rows * index_width(palette->count));
}

static uint8_t *put_repeats(payload_writer *writer, const chunk_plan *plan, uint8_t *dst)
{
    const repeat_list *const list = plan->repeats;
    uint8_t fields[1 + 2 * VARINT_MAX_SIZE] = {KIND_REPEATS};
    const uint8_t *const end = put_varint(put_varint(fields + 1, list->count), list->literal_size);
    dst = put_within(writer, dst, fields, (size_t)(end - fields));
    for (size_t plane = 0; plane < REPEAT_PLANES; plane++) {
        dst = huff_put_plane(writer, plan->splits_blocks, dst, list->planes[plane], list->count);
    }
    return dst;
}

uint8_t *huff_put_payload(payload_writer *writer, const chunk_plan *plan, uint8_t *dst,
                          const uint8_t *src, size_t size)
{
    payload_putter *const outer = plan->mask_count > 0      ? huff_put_mask
                                  : plan->multiples != NULL ? huff_put_multiples
                                  : plan->fields != NULL    ? huff_put_fields
                                  : plan->classes != NULL   ? huff_put_classes
                                                            : NULL;
    if (outer != NULL) {
        return outer(writer, plan, dst, src, size);
    }
    if (plan->repeats != NULL) {
        dst = put_repeats(writer, plan, dst);
        src = plan->repeats->literals;
        size = plan->repeats->literal_size;
    }
    return plan->palette != NULL ? put_palette(writer, plan, dst, src, size)
                                 : put_array(writer, plan, dst, src, size);
}

size_t huff_payload_write(payload_writer *writer, const chunk_plan *plan, uint8_t *dst, size_t room,
                          const uint8_t *src, size_t size)
{
    writer->coder.output_end = dst + room;
    const uint8_t *const end = huff_put_payload(writer, plan, dst, src, size);
    return end == NULL ? 0 : (size_t)(end - dst);
}
