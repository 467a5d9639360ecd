#include "decoder.h"

static bool is_1_2_4_or_8(uint8_t value)
{
    return value == 1 || value == 2 || value == 4 || value == 8;
}

static filter_fields read_filter(input *payload)
{
    const uint8_t kind = read_u8(payload);
    require(payload, kind < FILTER_KINDS, NEWER);
    if (kind == UNFILTERED) {
        return (filter_fields){.kind = UNFILTERED, .width = 1, .planes = 1};
    }
    const uint8_t *const field = read_bytes(payload, 5);
    const filter_fields f = {kind, field[0], field[1], field[2], field[3], field[4]};
    require(payload, is_1_2_4_or_8(f.width), NEWER);
    require(payload, is_1_2_4_or_8(f.planes) && f.planes >= f.width, NEWER);
    require(payload, kind != AS_IT_IS || (f.width == 1 && f.planes >= 2), NEWER);
    require(payload, kind >= LEVEL ? f.distance >= 1 && f.distance <= 4 : f.distance == 0, NEWER);
    require(payload, f.skip < f.width, NEWER);
    require(payload, f.big_endian <= 1, NEWER);
    return f;
}

static uint64_t unzigzag(uint64_t r)
{
    return r % 2 == 0 ? r / 2 : 0 - (r / 2 + 1);
}

/* Turns residuals into elements, in place. Storing only `width` bytes is what makes sums wrap. */
static void restore_elements(const filter_fields *f, uint8_t *rows, size_t size)
{
    static uint64_t x[MAX_CHUNK];
    const size_t width = f->width;
    const size_t d = f->distance;
    for (size_t i = 0; i * width < size; i++) {
        uint8_t *const element = rows + i * width;
        const uint64_t r = lowest_byte_first(element, width);
        if (f->kind == ROTATED) {
            x[i] = r >> 1 | r << (8 * width - 1);
        } else if (f->kind == LEVEL) {
            x[i] = unzigzag(r) + (i >= d ? x[i - d] : 0);
        } else if (f->kind == SLOPING) {
            x[i] = unzigzag(r) + 2 * (i >= d ? x[i - d] : 0) - (i >= 2 * d ? x[i - 2 * d] : 0);
        } else {
            x[i] = r;
        }
        for (size_t k = 0; k < width; k++) {
            element[f->big_endian ? width - 1 - k : k] = (uint8_t)(x[i] >> 8 * k);
        }
    }
}

void read_payload(input *payload, uint8_t *content, size_t size)
{
    static uint8_t plane[MAX_CHUNK];
    const filter_fields f = read_filter(payload);
    const size_t head = f.skip < size ? f.skip : size;
    const size_t rows = (size - head) / f.planes;
    const size_t tail = (size - head) % f.planes;
    memcpy(content, read_bytes(payload, head), head);
    memcpy(content + size - tail, read_bytes(payload, tail), tail);
    for (size_t p = 0; p < f.planes; p++) {
        read_plane(payload, plane, rows);
        for (size_t i = 0; i < rows; i++) {
            content[head + i * f.planes + p] = plane[i];
        }
    }
    require(payload, payload->used == payload->size, DAMAGED);
    restore_elements(&f, content + head, rows * f.planes);
    payload->decoder->report->filters[f.kind][f.width][f.big_endian]++;
}
