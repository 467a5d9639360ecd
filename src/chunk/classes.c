/* Payloads whose planes are dealt into classes by the base's elements. */
#include "chunk/parts.h"

_Static_assert(PLANE_GAP >= (MAX_CLASSES + 1) * KERNEL_BATCH, "each class can start a cache line");
_Static_assert(sizeof(plane_store) >=
                   CHUNK_MAX_SIZE + MAX_PLANES * (PLANE_GAP + KERNEL_BATCH) + CLASS_TILE_SIZE,
               "wrong keys cannot lead out of the store");

static uint8_t *put_dealt(payload_writer *writer, bool splits_blocks, uint8_t *dst, class_cuts cuts,
                          const uint8_t *plane, size_t rows)
{
    uint8_t fields[MAX_CLASSES];
    dst = put_within(writer, dst, fields, (size_t)(put_cuts(fields, cuts) - fields));
    if (cuts.count == 1 || dst == NULL) {
        return huff_put_plane(writer, splits_blocks, dst, plane, rows);
    }
    uint8_t *next[MAX_CLASSES];
    for (size_t which = 0; which < MAX_CLASSES; which++) {
        next[which] = writer->dealt.classes[which];
    }
    writer->coder.kernels->steps->deal_classes(next, plane, writer->dealt.keys, rows, cuts);
    for (size_t which = 0; which < cuts.count; which++) {
        const uint8_t *const members = writer->dealt.classes[which];
        const size_t size = (size_t)(next[which] - members);
        dst = put_class_size(writer, dst, which + 1 == cuts.count, size);
        dst = size == 0 ? dst : huff_put_plane(writer, splits_blocks, dst, members, size);
    }
    return dst;
}

uint8_t *huff_put_classes(payload_writer *writer, const chunk_plan *plan, uint8_t *dst,
                          const uint8_t *src, size_t size)
{
    const kernel_table *const kernels = writer->coder.kernels;
    const chunk_filter *const filter = &plan->filter;
    const size_t width = filter->how.width;
    const array_shape shape = shape_of(filter->offset, width, size);
    const uint8_t fields[] = {KIND_CLASSES, filter->how.width, filter->offset,
                              plan->classes->shift};
    dst = put_opening(writer, dst, fields, fields + sizeof fields, src, size, shape);

    uint8_t *planes[MAX_PLANES] = {NULL};
    for (size_t plane = 0; plane < width; plane++) {
        planes[plane] = plane_in(&writer->planes, plane, shape.rows);
    }
    const filter_input input = {src + shape.head, plan->base + shape.head};
    huff_filter_apply(kernels, filter, planes, input, shape.rows);
    kernels->steps->take_keys(writer->dealt.keys, input.base, shape.rows, width,
                              plan->classes->shift);
    /* Sparse changes come to a few short blocks, on which the by-node order's padding would show.
     */
    const size_t least_by_node = writer->coder.least_by_node;
    writer->coder.least_by_node = plan->classes->is_sparse ? BY_NODE_MIN_SIZE / 4 : least_by_node;
    for (size_t plane = 0; plane < width; plane++) {
        dst = put_dealt(writer, plan->splits_blocks, dst, plan->classes->planes[plane],
                        planes[plane], shape.rows);
    }
    writer->coder.least_by_node = least_by_node;
    return dst;
}

static void take_dealt(payload_walk *walk, class_cuts cuts, dealt_plane *dealt, size_t plane,
                       size_t rows)
{
    /* The kernel reads a little before each class. */
    uint8_t *next =
        walk->reader == NULL ? NULL : plane_in(&walk->reader->planes, plane, rows) + KERNEL_BATCH;
    for (size_t which = 0, left = rows; which < cuts.count; which++) {
        const size_t size = take_class_size(walk, which + 1 == cuts.count, &left);
        const uint8_t *const bytes = take_or_borrow(walk, cuts.count == 1, next, size);
        dealt->next[which] = bytes;
        dealt->end[which] = bytes == NULL ? NULL : bytes + size;
        next = moved_on(next, round_up(size, KERNEL_BATCH));
    }
}

void huff_take_classes(payload_walk *walk, uint8_t *dst, size_t size)
{
    field_cursor *const cursor = &walk->cursor;
    const uint8_t *const fields = take_bytes(cursor, 3);
    if (fields == NULL || !is_wide(fields[0]) || fields[1] >= fields[0] ||
        fields[2] > 8 * fields[0] - 8) {
        cursor_fail(cursor, HUFF_ERROR_NEWER);
        return;
    }
    const size_t width = fields[0];
    const array_shape shape = shape_of(fields[1], width, size);
    walk->outline.filter = base_filter((element_layout){fields[0], fields[1], false});
    walk->outline.has_classes = true;
    take_loose_bytes(walk, dst, size, shape);

    expect_output(walk, dst, size);
    base_classes classes = {.shift = fields[2]};
    dealt_plane planes[MAX_PLANES];
    for (size_t plane = 0; plane < width; plane++) {
        classes.planes[plane] = huff_cuts_take(cursor);
        take_dealt(walk, classes.planes[plane], &planes[plane], plane, shape.rows);
    }
    if (is_decoding(walk) &&
        !huff_classes_undo(walk->reader->coder.kernels, &classes, width, dst + shape.head, planes,
                           walk->base + shape.head, shape.rows)) {
        cursor_fail(cursor, HUFF_ERROR_DAMAGED);
    }
}
