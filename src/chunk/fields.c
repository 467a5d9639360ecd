/* Payloads of records in fields. The loose bytes come first, so that the planes' store is free for
 * them. */
#include "chunk/parts.h"

_Static_assert((int)MAX_FIELDS <= (int)MAX_RECORD, "the store has a gap for each plane");

/* Where the plane after one of `size` bytes starts. */
static uint8_t *next_plane(uint8_t *plane, size_t size)
{
    return moved_on(plane, round_up(size, KERNEL_BATCH) + PLANE_GAP);
}

static uint8_t *put_description(const payload_writer *writer, uint8_t *dst,
                                const record_split *split)
{
    const record_layout *const layout = &split->layout;
    uint8_t fields[4 + MAX_FIELDS * (3 + MAX_CLASSES) + MAX_RUNS * 6] = {
        KIND_FIELDS, layout->count, layout->key, (uint8_t)split->run_count};
    uint8_t *next = fields + 4;
    for (const record_field *each = layout->fields; each < layout->fields + layout->count; each++) {
        next = put_cuts(put_varint(next, each->width), each->cuts);
        next = each->cuts.count > 1 ? put_le(next, each->key_mask, 1) : next;
    }
    for (const record_run *run = split->runs; run < split->runs + split->run_count; run++) {
        next = put_varint(put_varint(next, run->gap), run->rows);
    }
    return put_within(writer, dst, fields, (size_t)(next - fields));
}

/* A field is much the same all through, and saves so little that a second trie would show. */
static uint8_t *put_members(payload_writer *writer, bool splits_blocks, uint8_t *dst,
                            const uint8_t *members, size_t size)
{
    if (splits_blocks || size <= FIXED_BLOCK_SIZE) {
        return size == 0 ? dst : huff_put_plane(writer, splits_blocks, dst, members, size);
    }
    writer->split.blocks = 1;
    writer->split.size[0] = (uint32_t)size;
    writer->coder.kernels->count(writer->split.counts[0], members, size);
    return huff_plane_write(&writer->coder, &writer->split, dst, members, size);
}

uint8_t *huff_put_fields(payload_writer *writer, const chunk_plan *plan, uint8_t *dst,
                         const uint8_t *src, size_t size)
{
    const record_split *const split = plan->fields;
    const record_layout *const layout = &split->layout;
    dst = put_description(writer, dst, split);
    if (loose_size(split, size) > 0) {
        chunk_plan inner = *plan;
        inner.fields = NULL;
        dst = huff_put_payload(writer, &inner, dst, plan->loose, loose_size(split, size));
    }

    uint8_t *planes[MAX_FIELDS] = {writer->planes.bytes};
    for (size_t field = 1; field < layout->count; field++) {
        planes[field] =
            next_plane(planes[field - 1], split->rows * layout->fields[field - 1].width);
    }
    class_sizes sizes;
    huff_fields_apply(writer->coder.kernels, split, planes, &sizes, src);
    for (size_t field = 0; field < layout->count; field++) {
        const record_field *const each = &layout->fields[field];
        const uint8_t *members = planes[field];
        for (size_t which = 0; which < each->cuts.count; which++) {
            const size_t rows = sizes.of[field][which];
            dst = put_class_size(writer, dst, which + 1 == each->cuts.count, rows);
            dst = put_members(writer, plan->splits_blocks, dst, members, rows * each->width);
            members += rows * each->width;
        }
    }
    return dst;
}

static void take_layout(field_cursor *cursor, record_layout *layout)
{
    for (record_field *each = layout->fields; each < layout->fields + layout->count; each++) {
        each->width = (uint16_t)take_varint(cursor, 1, MOST_FIELDED - layout->size);
        each->cuts = huff_cuts_take(cursor);
        each->key_mask = each->cuts.count > 1 ? (uint8_t)take_le(cursor, 1) : 0;
        layout->size += each->width;
    }
    const record_field *const key = &layout->fields[layout->key];
    if (layout->size < LEAST_FIELDED ||
        (has_classes(layout) && (key->width > 1 || key->cuts.count > 1))) {
        cursor_fail(cursor, HUFF_ERROR_DAMAGED);
    }
}

/* Returns false if the cursor has failed. */
static bool take_description(field_cursor *cursor, record_split *split, size_t size)
{
    const uint8_t *const fields = take_bytes(cursor, 3);
    if (fields == NULL || fields[0] > MAX_FIELDS || fields[2] > MAX_RUNS) {
        cursor_fail(cursor, HUFF_ERROR_NEWER);
        return false;
    }
    if (fields[1] >= fields[0] || fields[2] == 0) {
        cursor_fail(cursor, HUFF_ERROR_DAMAGED);
        return false;
    }
    *split =
        (record_split){.layout = {.count = fields[0], .key = fields[1]}, .run_count = fields[2]};
    take_layout(cursor, &split->layout);
    for (record_run *run = split->runs;
         run < split->runs + split->run_count && cursor->status == HUFF_OK; run++) {
        run->gap = (uint32_t)take_varint(cursor, 0, size);
        run->rows = (uint32_t)take_varint(cursor, 1, (size - run->gap) / split->layout.size);
        size -= run->gap + run->rows * split->layout.size;
        split->rows += run->rows;
    }
    return cursor->status == HUFF_OK;
}

void huff_take_fields(payload_walk *walk, uint8_t *dst, size_t size)
{
    record_split split;
    const record_layout *const layout = &split.layout;
    if (!take_description(&walk->cursor, &split, size)) {
        return;
    }
    /* The outline tells of the records, not of what lies between them. */
    const payload_outline outline = walk->outline;
    const size_t loose = loose_size(&split, size);
    if (loose > 0) {
        huff_take_payload(walk, KIND_REPEATS, moved_on(dst, size - loose), loose);
    }
    walk->outline = outline;
    walk->outline.filter = planes_filter(layout->size <= MAX_RECORD ? layout->size : 1);
    walk->outline.record_size = layout->size;
    walk->outline.field_count = layout->count;
    walk->outline.has_classes = has_classes(layout);

    expect_output(walk, dst, size);
    class_sizes stated = {{{0}}};
    const uint8_t *planes[MAX_FIELDS] = {NULL};
    uint8_t *plane = walk->reader == NULL ? NULL : walk->reader->planes.bytes;
    for (size_t field = 0; field < layout->count; field++) {
        const record_field *const each = &layout->fields[field];
        for (size_t which = 0, left = split.rows; which < each->cuts.count; which++) {
            uint8_t *const members = moved_on(plane, (split.rows - left) * each->width);
            const size_t rows = take_class_size(walk, which + 1 == each->cuts.count, &left);
            const uint8_t *const bytes =
                take_or_borrow(walk, each->cuts.count == 1, members, rows * each->width);
            planes[field] = which == 0 ? bytes : planes[field];
            stated.of[field][which] = (uint32_t)rows;
        }
        plane = next_plane(plane, split.rows * each->width);
    }
    if (is_decoding(walk)) {
        class_sizes sizes;
        huff_fields_count(&sizes, walk->reader->coder.kernels, &split, planes[layout->key]);
        if (memcmp(&sizes, &stated, sizeof sizes) == 0) {
            huff_fields_undo(walk->reader->coder.kernels, &split, dst, size, planes, &sizes);
        } else {
            cursor_fail(&walk->cursor, HUFF_ERROR_DAMAGED);
        }
    }
}
