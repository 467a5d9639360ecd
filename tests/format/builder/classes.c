/* The payloads that deal members into classes: fields, and classes against a base. */
#include "builder.h"

/* Each class takes the keys from its own bound up to the next. */
typedef struct class_bounds {
    size_t count;
    size_t from[5];
} class_bounds;

static class_bounds draw_bounds(size_t count, uint64_t *seed)
{
    class_bounds bounds = {count, {0}};
    for (size_t i = 1; i < count; i++) {
        bounds.from[i] = bounds.from[i - 1] + 1 + random_below(seed, 255 / (count - 1));
    }
    bounds.from[count] = 256;
    return bounds;
}

static void put_bounds(byte_array *payload, const class_bounds *bounds)
{
    put_number(payload, bounds->count, 1);
    for (size_t i = 1; i < bounds->count; i++) {
        put_number(payload, bounds->from[i], 1);
    }
}

/* Members of `width` bytes, which lie `stride` apart. */
typedef struct member_list {
    const uint8_t *first;
    size_t width;
    size_t stride;
} member_list;

static void put_classes(byte_array *payload, const class_bounds *bounds, member_list members,
                        const byte_array *keys, const block_style *style)
{
    for (size_t which = 0; which < bounds->count; which++) {
        byte_array plane = {0};
        for (size_t i = 0; i < keys->size; i++) {
            if (keys->data[i] >= bounds->from[which] && keys->data[i] < bounds->from[which + 1]) {
                bytes_append(&plane, members.first + i * members.stride, members.width);
            }
        }
        if (which + 1 < bounds->count) {
            put_varint(payload, plane.size / members.width);
        }
        put_plane(payload, &plane, style);
        free(plane.data);
    }
}

coded_content draw_classes(size_t size, const byte_array *base, const block_style *style)
{
    uint64_t *const seed = style->seed;
    const size_t position = random_below(seed, base->size - size + 1);
    const uint8_t width = (uint8_t)(2 << random_below(seed, 3));
    const uint8_t skip = (uint8_t)random_below(seed, width);
    const uint8_t shift = (uint8_t)random_below(seed, 8U * width - 7);
    const size_t head = size < skip ? size : skip;
    const byte_array keys = bytes_zeroed((size - head) / width);
    const size_t end = head + keys.size * width;

    coded_content chunk = {.content = make_skewed(size, 4, random_next(seed)), .tag = BASE_CHUNK};
    const uint8_t *const old = base->data + position;
    for (size_t i = 0; i < size; i++) {
        chunk.content.data[i] ^= old[i];
    }
    put_base_fields(&chunk.payload, base, position, size);
    bytes_append(&chunk.payload, (uint8_t[]){CLASSES, width, skip, shift}, 4);
    bytes_append(&chunk.payload, chunk.content.data, head);
    bytes_append(&chunk.payload, chunk.content.data + end, size - end);

    const filter_fields f = {
        .kind = SHAPED, .width = width, .planes = width, .predictor = BASE_PREDICTOR};
    byte_array residuals = {0};
    for (size_t i = 0; i < keys.size; i++) {
        put_number(&residuals, residual(&f, chunk.content.data + head, old + head, i), width);
        keys.data[i] = (uint8_t)(number_at(old + head + i * width, width) >> shift);
    }
    put_number(&residuals, 0, width); /* So that every plane has a start. */
    for (size_t p = 0; p < width; p++) {
        const class_bounds bounds = draw_bounds(1 + random_below(seed, 4), seed);
        put_bounds(&chunk.payload, &bounds);
        put_classes(&chunk.payload, &bounds, (member_list){residuals.data + p, 1, width}, &keys,
                    style);
    }
    free(residuals.data);
    free(keys.data);
    return chunk;
}

typedef struct drawn_field {
    size_t start;
    size_t width;
    class_bounds bounds;
    uint8_t key_mask;
} drawn_field;

/* Returns the length of a record. */
static size_t draw_layout(byte_array *payload, drawn_field *fields, size_t count, size_t key,
                          uint64_t *seed)
{
    const bool has_key = count > 1 && random_below(seed, 4) > 0;
    size_t length = 0;
    for (size_t i = 0; i < count; i++) {
        const bool is_key = has_key && i == key;
        const size_t least = i == (key + 1) % count ? 5 : 1;
        drawn_field *const each = &fields[i];
        each->start = length;
        each->width = is_key ? 1 : least + random_below(seed, random_below(seed, 6) == 0 ? 70 : 3);
        each->bounds = draw_bounds(has_key && !is_key ? 1 + random_below(seed, 4) : 1, seed);
        each->key_mask = random_below(seed, 2) == 0 ? 0xFF : (uint8_t)random_next(seed);
        length += each->width;
        put_varint(payload, each->width);
        put_bounds(payload, &each->bounds);
        put_number(payload, each->key_mask, each->bounds.count > 1);
    }
    return length;
}

coded_content draw_records(size_t size, const block_style *style)
{
    uint64_t *const seed = style->seed;
    const uint8_t count = (uint8_t)(1 + random_below(seed, random_below(seed, 8) == 0 ? 16 : 4));
    const uint8_t key = (uint8_t)random_below(seed, count);
    const uint8_t runs = (uint8_t)(1 + random_below(seed, size > 500 ? 32 : 3));
    coded_content chunk = {0};
    bytes_append(&chunk.payload, (uint8_t[]){FIELDS, count, key, runs}, 4);
    drawn_field fields[16];
    const size_t length = draw_layout(&chunk.payload, fields, count, key, seed);
    if (length == 0) {
        abort();
    }

    const coded_content loose = random_below(seed, 4) == 0
                                    ? (coded_content){.content = bytes_zeroed(0)}
                                    : draw_payload(FIELDS, 1 + size / 4, style);
    byte_array records = bytes_zeroed(0);
    size_t used = 0;
    for (size_t run = 0; run < runs; run++) {
        const size_t gap = random_below(seed, loose.content.size - used + 1);
        const size_t rows = 1 + random_below(seed, 1 + 2 * size / length / runs);
        const byte_array bytes = make_noise(rows * length, random_next(seed));
        put_varint(&chunk.payload, gap);
        put_varint(&chunk.payload, rows);
        bytes_append(&chunk.content, loose.content.data + used, gap);
        bytes_append(&chunk.content, bytes.data, bytes.size);
        bytes_append(&records, bytes.data, bytes.size);
        used += gap;
        free(bytes.data);
    }
    bytes_append(&chunk.content, loose.content.data + used, loose.content.size - used);
    put_inner(&chunk.payload, loose);

    const byte_array keys = bytes_zeroed(records.size / length);
    for (const drawn_field *each = fields; each < fields + count; each++) {
        for (size_t i = 0; i < keys.size; i++) {
            keys.data[i] = records.data[i * length + fields[key].start] & each->key_mask;
        }
        put_classes(&chunk.payload, &each->bounds,
                    (member_list){records.data + each->start, each->width, length}, &keys, style);
    }
    free(keys.data);
    free(records.data);
    return chunk;
}
