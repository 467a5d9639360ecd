/* Payloads with a mask, and with multiples, whose corrections are masked in the same way. */
#include "chunk/parts.h"

/* The marked elements are a payload of their own, under `plan`. Their bitmap comes last. */
static uint8_t *put_marked(payload_writer *writer, const chunk_plan *plan, uint8_t *dst,
                           const marked_elements *marked, size_t width, size_t rows)
{
    uint8_t count[VARINT_MAX_SIZE];
    dst = put_within(writer, dst, count, (size_t)(put_varint(count, marked->count) - count));
    if (marked->count == 0) {
        return dst;
    }
    dst = huff_put_payload(writer, plan, dst, marked->rest, marked->count * width);
    return huff_put_plane(writer, plan->splits_blocks, dst, marked->bits, bytes_for_bits(rows));
}

uint8_t *huff_put_mask(payload_writer *writer, const chunk_plan *plan, uint8_t *dst,
                       const uint8_t *src, size_t size)
{
    const mask_rule rule = plan->masks->rule;
    const size_t width = rule.layout.width;
    const array_shape shape = shape_of(rule.layout.offset, width, size);
    uint8_t fields[3 + sizeof rule.common] = {KIND_MASK, rule.layout.width, rule.layout.offset};
    store_le(fields + 3, rule.common, sizeof rule.common);
    dst = put_opening(writer, dst, fields, fields + 3 + width, src, size, shape);
    chunk_plan inner = *plan;
    inner.masks++;
    inner.mask_count--;
    return put_marked(writer, &inner, dst, &plan->masks->others, width, shape.rows);
}

uint8_t *huff_put_multiples(payload_writer *writer, const chunk_plan *plan, uint8_t *dst,
                            const uint8_t *src, size_t size)
{
    enum { LEAST_IN_PLANES = 8 }; /* Fewer corrections do not repay the planes' headers. */
    const element_multiples *const multiples = plan->multiples;
    const element_layout layout = multiples->layout;
    const multiple_rule *const rule = &multiples->rule;
    const array_shape shape = shape_of(layout.offset, layout.width, size);
    uint8_t fields[MULTIPLES_FIELDS_SIZE] = {KIND_MULTIPLES, layout.width, layout.offset,
                                             layout.big_endian, rule->operation};
    const uint8_t *const end =
        put_le(put_le(put_le(fields + 5, rule->unit, 8), rule->offset, 8), rule->origin, 8);
    dst = put_opening(writer, dst, fields, end, src, size, shape);
    chunk_plan inner = *plan;
    inner.multiples = NULL;
    dst = huff_put_payload(writer, &inner, dst, multiples->quotients, shape.rows * layout.width);
    const chunk_plan corrections = {
        .filter = planes_filter(multiples->corrections.count < LEAST_IN_PLANES ? 1 : layout.width)};
    return put_marked(writer, &corrections, dst, &multiples->corrections, layout.width, shape.rows);
}

/* By the time that a bitmap or corrections are read, any palette before them is done with. */
static uint8_t *bitmap_of(const payload_walk *walk)
{
    return walk->reader == NULL ? NULL : walk->reader->palette.entries;
}

static void take_bitmap(payload_walk *walk, size_t rows, size_t marked)
{
    take_plane(walk, bitmap_of(walk), bytes_for_bits(rows), CHUNK_MAX_SIZE);
    if (is_decoding(walk) &&
        walk->reader->coder.kernels->count_full(bitmap_of(walk), rows, 1) != marked) {
        cursor_fail(&walk->cursor, HUFF_ERROR_DAMAGED);
    }
}

void huff_take_mask(payload_walk *walk, uint8_t *dst, size_t size)
{
    field_cursor *const cursor = &walk->cursor;
    const uint8_t *const fields = take_bytes(cursor, 2);
    if (fields == NULL || !is_wide(fields[0]) || fields[1] >= fields[0]) {
        cursor_fail(cursor, HUFF_ERROR_NEWER);
        return;
    }
    const size_t width = fields[0];
    const uint64_t common = take_le(cursor, width);
    const array_shape shape = shape_of(fields[1], width, size);
    take_loose_bytes(walk, dst, size, shape);
    const size_t count = (size_t)take_varint(cursor, 1, shape.rows);
    if (cursor->status != HUFF_OK) {
        return;
    }
    walk->outline.mask_width = width;
    walk->outline.masks++;
    uint8_t *const rest = moved_on(dst, shape.head + (shape.rows - count) * width);
    huff_take_payload(walk, walk->outline.masks < MAX_MASKS ? KIND_MASK : KIND_MULTIPLES, rest,
                      count * width);
    take_bitmap(walk, shape.rows, count);
    if (is_decoding(walk)) {
        walk->reader->coder.kernels->steps->spread_elements(dst + shape.head, bitmap_of(walk), rest,
                                                            shape.rows, width, common);
    }
}

void huff_take_multiples(payload_walk *walk, uint8_t *dst, size_t size)
{
    field_cursor *const cursor = &walk->cursor;
    const uint8_t *const fields = take_bytes(cursor, 4);
    if (fields == NULL || (fields[0] != 4 && fields[0] != 8) || fields[1] >= fields[0] ||
        fields[2] > 1 || fields[3] > MULTIPLE_OVER) {
        cursor_fail(cursor, HUFF_ERROR_NEWER);
        return;
    }
    multiple_rule rule = {.width = fields[0], .operation = fields[3]};
    rule.unit = take_le(cursor, 8);
    rule.offset = take_le(cursor, 8);
    rule.origin = take_le(cursor, 8);
    const array_shape shape = shape_of(fields[1], rule.width, size);
    if (!huff_multiples_in_range(&rule) || shape.rows == 0) {
        cursor_fail(cursor, HUFF_ERROR_DAMAGED);
        return;
    }
    take_loose_bytes(walk, dst, size, shape);
    huff_take_payload(walk, KIND_FIELDS, moved_on(dst, shape.head), shape.rows * rule.width);

    /* The outline tells of the quotients, not of the corrections. */
    const payload_outline outline = walk->outline;
    uint8_t *const corrections = walk->reader == NULL ? NULL : walk->reader->palette.indices;
    const size_t count = (size_t)take_varint(cursor, 0, shape.rows);
    if (count > 0) {
        huff_take_payload(walk, KIND_SHAPED, corrections, count * rule.width);
        take_bitmap(walk, shape.rows, count);
    }
    walk->outline = outline;
    walk->outline.multiples = rule;
    if (is_decoding(walk)) {
        huff_multiples_undo(walk->reader->coder.kernels, &rule, fields[2] == 1, dst + shape.head,
                            shape.rows, count > 0 ? bitmap_of(walk) : NULL, corrections);
    }
}
