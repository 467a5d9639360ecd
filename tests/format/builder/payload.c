#include "builder.h"

static void take_differences(const byte_array *plane)
{
    for (size_t i = plane->size; i-- > 0;) {
        const uint32_t step = (uint8_t)(plane->data[i] - (i > 0 ? plane->data[i - 1] : 0));
        plane->data[i] = (uint8_t)(step < 0x80 ? 2 * step : ~(2 * step));
    }
}

/* `base` lines up with the content, or is NULL. */
static void put_array(byte_array *payload, const byte_array *content, const filter_fields *filter,
                      const uint8_t *base, const block_style *style)
{
    const size_t head = content->size < filter->skip ? content->size : filter->skip;
    const size_t end = content->size - (content->size - head) % filter->planes;
    put_filter(payload, filter);
    bytes_append(payload, content->data, head);
    bytes_append(payload, content->data + end, content->size - end);

    byte_array residuals = {0};
    for (size_t i = 0; i < (end - head) / filter->width; i++) {
        const uint64_t r =
            residual(filter, content->data + head, base != NULL ? base + head : NULL, i);
        put_number(&residuals, r, filter->width);
    }
    const byte_array plane = bytes_zeroed(residuals.size / filter->planes);
    for (size_t p = 0; p < filter->planes; p++) {
        for (size_t k = p; k < residuals.size; k += filter->planes) {
            plane.data[k / filter->planes] = residuals.data[k];
        }
        if ((filter->differenced[p / 8] & 1U << p % 8) != 0) {
            take_differences(&plane);
        }
        put_plane(payload, &plane, style);
    }
    free(plane.data);
    free(residuals.data);
}

coded_content code_array(byte_array content, const filter_fields *filter, const block_style *style)
{
    coded_content array = {.content = content};
    put_array(&array.payload, &content, filter, NULL, style);
    return array;
}

void put_base_fields(byte_array *payload, const byte_array *base, size_t position, size_t size)
{
    put_varint(payload, position);
    put_number(payload, crc_of(base->data + position, size), 4);
    put_number(payload, crc_of(payload->data, payload->size), 4);
}

coded_content code_against_base(byte_array content, const filter_fields *filter,
                                const byte_array *base, size_t position, const block_style *style)
{
    coded_content chunk = {.content = content, .tag = BASE_CHUNK};
    put_base_fields(&chunk.payload, base, position, content.size);
    put_array(&chunk.payload, &content, filter, base->data + position, style);
    return chunk;
}

void put_inner(byte_array *payload, coded_content inner)
{
    bytes_append(payload, inner.payload.data, inner.payload.size);
    free(inner.payload.data);
    free(inner.content.data);
}

coded_content code_palette(uint8_t width, uint8_t skip, byte_array loose, coded_content entries,
                           coded_content indices)
{
    const size_t count = entries.content.size / width;
    coded_content palette = {0};
    bytes_append(&palette.content, loose.data, skip);
    for (size_t at = 0; at < indices.content.size;) {
        size_t index = indices.content.data[at++];
        index += count > 256 ? 256U * indices.content.data[at++] : 0;
        bytes_append(&palette.content, entries.content.data + index * width, width);
    }
    bytes_append(&palette.content, loose.data + skip, loose.size - skip);

    bytes_append(&palette.payload, (uint8_t[]){PALETTE, width, skip}, 3);
    put_varint(&palette.payload, count);
    bytes_append(&palette.payload, loose.data, loose.size);
    free(loose.data);
    put_inner(&palette.payload, entries);
    put_inner(&palette.payload, indices);
    return palette;
}

static byte_array apply_repeats(const repeat_fields *repeats, size_t count,
                                const byte_array *literals)
{
    byte_array content = {0};
    size_t used = 0;
    size_t distance = 0;
    for (const repeat_fields *at = repeats; at < repeats + count; used += at++->gap) {
        bytes_append(&content, literals->data + used, at->gap);
        distance = at->distance == 0 ? distance : at->distance;
        for (size_t k = 0; k < at->length; k++) {
            put_number(&content, content.data[content.size - distance], 1);
        }
    }
    bytes_append(&content, literals->data + used, literals->size - used);
    return content;
}

coded_content code_repeats(const repeat_fields *repeats, size_t count, coded_content literals,
                           const block_style *style)
{
    coded_content chunk = {.content = apply_repeats(repeats, count, &literals.content)};
    put_number(&chunk.payload, REPEATS, 1);
    put_varint(&chunk.payload, count);
    put_varint(&chunk.payload, literals.content.size);
    const byte_array plane = bytes_zeroed(count);
    for (size_t p = 0; p < 9; p++) {
        for (size_t i = 0; i < count; i++) {
            const size_t numbers[] = {repeats[i].gap, repeats[i].length, repeats[i].distance};
            plane.data[i] = (uint8_t)(numbers[p / 3] >> 8 * (p % 3));
        }
        put_plane(&chunk.payload, &plane, style);
    }
    free(plane.data);
    put_inner(&chunk.payload, literals);
    return chunk;
}
