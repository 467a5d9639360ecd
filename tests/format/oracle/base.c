#include "decoder.h"

#define MAX_WINDOW 524288
#define MAX_EDITS 4096

typedef struct reference {
    uint64_t part_size;
    uint64_t position;
    size_t size;
    const uint8_t *window_check;
    bool is_named;
    uint64_t sum;
} reference;

static uint64_t read_signed_varint(input *in)
{
    return unzigzag(read_varint(in));
}

static reference read_reference(input *payload, uint8_t tag, uint64_t offset, size_t size)
{
    reference to = {.part_size = offset, .size = size};
    to.is_named = tag == PART_CHUNK || tag == EDITED_CHUNK;
    if (to.is_named) {
        to.part_size = read_varint(payload);
        require(payload, to.part_size > 0, DAMAGED);
        read_u32(payload); /* With the size, it only helps to find the part. */
    }
    to.position = tag == BASE_CHUNK ? read_varint(payload) : offset + read_signed_varint(payload);
    if (tag == EDITED_CHUNK) {
        to.size = read_size(payload, MAX_WINDOW);
    }
    to.window_check = read_bytes(payload, 4);
    to.sum = to.is_named ? read_u32(payload) : 0;
    const uint32_t crc_of_fields = extend_crc(0, payload->data, payload->used);
    require_check(payload, read_bytes(payload, 4), crc_of_fields);
    require(payload,
            tag == BASE_CHUNK ||
                (to.position <= to.part_size && to.size <= to.part_size - to.position),
            DAMAGED);
    return to;
}

static bool is_the_window(const uint8_t *bytes, const reference *to, bool trusts_names)
{
    uint64_t sum = 0;
    for (size_t i = 0; to->is_named && 4 * i < to->size; i++) {
        const size_t left = to->size - 4 * i;
        sum += (2 * i + 1) * lowest_byte_first(bytes + 4 * i, left < 4 ? left : 4);
    }
    return (uint32_t)sum == to->sum &&
           ((to->is_named && trusts_names) ||
            extend_crc(0, bytes, to->size) == lowest_byte_first(to->window_check, 4));
}

static const uint8_t *window_in_parts(const input *payload, const reference *to)
{
    const decoder *const state = payload->decoder;
    require(payload, state->parts != NULL, BASE_MISSING);
    const uint8_t *window = NULL;
    for (const byte_array *part = state->parts; part < state->parts + state->part_count; part++) {
        /* A position is below 2^63. */
        if (window == NULL && to->position + to->size <= part->size &&
            is_the_window(part->data + to->position, to, state->report->trusts_names)) {
            window = part->data + to->position;
        }
    }
    require(payload, window != NULL, BASE_WRONG);
    return window;
}

static const uint8_t *window_in_frame(const input *payload, const reference *to, uint64_t offset)
{
    const decoder *const state = payload->decoder;
    require(payload, memchr(state->refers_back.data + to->position, true, to->size) == NULL,
            DAMAGED);
    const uint8_t *const window =
        state->content->data + state->content->size - offset + to->position;
    require_check(payload, to->window_check, extend_crc(0, window, to->size));
    return window;
}

/* Copies what the edits keep, and marks the places of the literals. Returns how many those are. */
static size_t read_edit_list(input *payload, uint8_t *bytes, bool *is_literal, size_t size,
                             const uint8_t *window, size_t window_size)
{
    const size_t count = read_size(payload, MAX_EDITS);
    size_t made = 0;
    size_t literals = 0;
    uint64_t place = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t times = read_size(payload, size);
        const uint64_t kept = read_varint(payload);
        const uint64_t inserted = read_varint(payload);
        const uint64_t skipped = read_signed_varint(payload);
        require(payload, i == 0 || kept + inserted > 0, DAMAGED);
        for (size_t time = 0; time < times; time++) {
            require(payload, kept + inserted <= size - made && place + kept <= window_size,
                    DAMAGED);
            for (size_t k = 0; k < kept + inserted; k++, made++) {
                is_literal[made] = k >= kept;
                bytes[made] = k < kept ? window[place + k] : 0;
            }
            literals += (size_t)inserted;
            place += kept + skipped;
            require(payload, place <= window_size, DAMAGED); /* One below 0 has wrapped. */
        }
        payload->decoder->report->edits += times;
    }
    require(payload, made == size, DAMAGED);
    return literals;
}

static const uint8_t *read_edits(input *payload, size_t size, const uint8_t *window,
                                 size_t window_size)
{
    static uint8_t bytes[MAX_CHUNK];
    static bool is_literal[MAX_CHUNK];
    static uint8_t literals[MAX_CHUNK];
    const size_t count = read_edit_list(payload, bytes, is_literal, size, window, window_size);
    if (count > 0) {
        input inner = read_part(payload, read_size(payload, MAX_CHUNK));
        read_payload(&inner, CLASSES, literals, count);
        require(payload, inner.used == inner.size, DAMAGED);
    }
    for (size_t i = 0, next = 0; i < size; i++) {
        bytes[i] = is_literal[i] ? literals[next++] : bytes[i];
    }
    return bytes;
}

static uint8_t read_base_kind(input *payload)
{
    const uint8_t kind = read_kind(payload);
    require(payload, kind == SHAPED || kind == CLASSES, DAMAGED);
    return kind;
}

void read_against_base(input *payload, uint8_t tag, uint64_t offset, uint8_t *content, size_t size)
{
    oracle_report *const report = payload->decoder->report;
    const reference to = read_reference(payload, tag, offset, size);
    const uint8_t *bytes =
        tag == LONG_CHUNK ? window_in_frame(payload, &to, offset) : window_in_parts(payload, &to);
    if (tag == EDITED_CHUNK) {
        bytes = read_edits(payload, size, bytes, to.size);
    }
    if (tag != BASE_CHUNK && payload->used == payload->size) {
        memcpy(content, bytes, size);
        report->copies++;
    } else if (read_base_kind(payload) == CLASSES) {
        read_classes(payload, content, size, bytes);
    } else {
        read_array(payload, SHAPED, content, size, bytes);
    }
    report->base_chunks += tag != LONG_CHUNK;
    report->latest_base_position = to.position;
}
