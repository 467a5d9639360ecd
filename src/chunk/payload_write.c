/* Every function here returns the end of what it wrote. That is NULL if the room has run out. */
#include "chunk/payload.h"

static uint8_t *put_within(const payload_writer *writer, uint8_t *dst, const uint8_t *src,
                           size_t size)
{
    return dst == NULL || (ptrdiff_t)size > writer->coder.output_end - dst
               ? NULL
               : put_bytes(dst, src, size);
}

/* The fields of a step, and then the bytes on either side of its rows. */
static uint8_t *put_opening(const payload_writer *writer, uint8_t *dst, const uint8_t *fields,
                            const uint8_t *fields_end, const uint8_t *src, size_t size,
                            array_shape shape)
{
    dst = put_within(writer, dst, fields, (size_t)(fields_end - fields));
    dst = put_within(writer, dst, src, shape.head);
    return put_within(writer, dst, src + size - shape.tail, shape.tail);
}

static uint8_t *put_plane(payload_writer *writer, bool splits_blocks, uint8_t *dst,
                          const uint8_t *plane, size_t size)
{
    if (splits_blocks && dst != NULL) {
        huff_plane_split(&writer->split, writer->coder.kernels, plane, size);
    }
    return huff_plane_write(&writer->coder, splits_blocks ? &writer->split : NULL, dst, plane,
                            size);
}

static uint8_t *put_array(payload_writer *writer, const chunk_plan *plan, uint8_t *dst,
                          const uint8_t *src, size_t size)
{
    const chunk_filter *const filter = &plan->filter;
    const array_shape shape = shape_of(filter->offset, filter->planes, size);
    uint8_t fields[FILTER_MAX_SIZE];
    dst = put_opening(writer, dst, fields, huff_filter_put(fields, filter), src, size, shape);
    if (is_plain(filter) || dst == NULL) {
        return put_plane(writer, plan->splits_blocks, dst, src, size);
    }
    uint8_t *planes[MAX_RECORD];
    for (size_t plane = 0; plane < filter->planes; plane++) {
        planes[plane] = plane_in(&writer->planes, plane, shape.rows);
    }
    const filter_input input = {src + shape.head,
                                plan->base == NULL ? NULL : plan->base + shape.head};
    huff_filter_apply(writer->coder.kernels, filter, planes, input, shape.rows);
    for (size_t plane = 0; plane < filter->planes; plane++) {
        if (is_stepped(filter, plane)) {
            huff_plane_to_steps(writer->coder.kernels, writer->steps, planes[plane], shape.rows);
        }
        dst = put_plane(writer, plan->splits_blocks, dst,
                        is_stepped(filter, plane) ? writer->steps : planes[plane], shape.rows);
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

    /* The entries are in order, so the steps between them are small; but a few repay no planes. */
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
        dst = put_plane(writer, plan->splits_blocks, dst, list->planes[plane], list->count);
    }
    return dst;
}

size_t huff_payload_write(payload_writer *writer, const chunk_plan *plan, uint8_t *dst, size_t room,
                          const uint8_t *src, size_t size)
{
    writer->coder.output_end = dst + room;
    uint8_t *next = dst;
    if (plan->repeats != NULL) {
        next = put_repeats(writer, plan, next);
        src = plan->repeats->literals;
        size = plan->repeats->literal_size;
    }
    next = plan->palette != NULL ? put_palette(writer, plan, next, src, size)
                                 : put_array(writer, plan, next, src, size);
    return next == NULL ? 0 : (size_t)(next - dst);
}
