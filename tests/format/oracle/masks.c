/* Masks and multiples. The floats are the machine's own, each rounded by being stored. */
#include "decoder.h"

static bool is_set(const uint8_t *bitmap, size_t i)
{
    return (bitmap[i / 8] >> i % 8 & 1) == 1;
}

static const uint8_t *read_bitmap(input *payload, size_t n, size_t count)
{
    static uint8_t bitmap[MAX_CHUNK / 8];
    read_plane(payload, bitmap, (n + 7) / 8);
    size_t set = 0;
    for (size_t i = 0; i < n; i++) {
        set += is_set(bitmap, i);
    }
    require(payload, set == count, DAMAGED);
    return bitmap;
}

void read_mask(input *payload, uint8_t *content, size_t size)
{
    static uint8_t rests[2][MAX_CHUNK];
    const bool is_inner = content == rests[0];
    uint8_t *const rest = rests[is_inner];
    const uint8_t *const field = read_bytes(payload, 2);
    const size_t width = field[0];
    require(payload, (width == 2 || width == 4 || width == 8) && field[1] < width, NEWER);
    const uint8_t *const common = read_bytes(payload, width);
    size_t n = 0;
    const size_t head = read_ends(payload, content, size, field[1], width, &n);
    const size_t count = read_size(payload, n);
    read_payload(payload, is_inner ? MASK : MASK + 1, rest, count * width);
    const uint8_t *const bitmap = read_bitmap(payload, n, count);
    for (size_t i = 0, used = 0; i < n; i++) {
        memcpy(content + head + i * width, is_set(bitmap, i) ? rest + used++ * width : common,
               width);
    }
    payload->decoder->report->masks[width]++;
    payload->decoder->report->inner_masks += is_inner;
}

typedef union real {
    uint64_t bits;
    double value;
} real;

static bool is_in_range(double value)
{
    return value >= 0x1p-511 && value < 0x1p513;
}

/* The low `bits` of it, as a signed number in 64. */
static uint64_t with_sign(uint64_t number, size_t bits)
{
    const uint64_t low = UINT64_MAX >> (64 - bits);
    return (number >> (bits - 1) & 1) == 1 ? number | ~low : number & low;
}

static uint64_t multiple_of(uint64_t k, size_t operation, real unit, real offset, size_t width)
{
    if (operation == OF_INTEGERS) {
        return k * unit.bits + offset.bits;
    }
    const double f = (double)(int64_t)with_sign(k, 52);
    const volatile double scaled = operation == TIMES_A_UNIT ? f * unit.value : f / unit.value;
    const volatile double sum = scaled + offset.value;
    const union {
        float value;
        uint32_t bits;
    } narrow = {(float)sum};
    return width == 4 ? narrow.bits : (real){.value = sum}.bits;
}

void read_multiples(input *payload, uint8_t *content, size_t size)
{
    static uint8_t quotients[MAX_CHUNK];
    static uint8_t corrections[MAX_CHUNK];
    const uint8_t *const field = read_bytes(payload, 4);
    const size_t width = field[0];
    const size_t big_endian = field[2];
    const size_t operation = field[3];
    require(payload, (width == 4 || width == 8) && field[1] < width, NEWER);
    require(payload, big_endian <= 1 && operation < OPERATIONS, NEWER);
    const real unit = {lowest_byte_first(read_bytes(payload, 8), 8)};
    const real offset = {lowest_byte_first(read_bytes(payload, 8), 8)};
    const uint64_t origin = lowest_byte_first(read_bytes(payload, 8), 8);
    if (operation != OF_INTEGERS) {
        require(payload, is_in_range(unit.value), DAMAGED);
        require(payload,
                offset.bits == 0 || is_in_range(offset.value) || is_in_range(-offset.value),
                DAMAGED);
    }
    size_t n = 0;
    const size_t head = read_ends(payload, content, size, field[1], width, &n);
    require(payload, n > 0, DAMAGED);
    read_payload(payload, MULTIPLES, quotients, n * width);
    const uint64_t count = read_varint(payload);
    require(payload, count <= n, DAMAGED);
    const uint8_t *bitmap = NULL;
    if (count > 0) {
        read_payload(payload, PALETTE, corrections, (size_t)count * width);
        bitmap = read_bitmap(payload, n, (size_t)count);
    }

    for (size_t i = 0, used = 0; i < n; i++) {
        const uint64_t k =
            with_sign(lowest_byte_first(quotients + i * width, width), 8 * width) + origin;
        uint64_t element = multiple_of(k, operation, unit, offset, width);
        if (bitmap != NULL && is_set(bitmap, i)) {
            element += unzigzag(lowest_byte_first(corrections + used++ * width, width));
        }
        for (size_t p = 0; p < width; p++) {
            content[head + i * width + (big_endian ? width - 1 - p : p)] =
                (uint8_t)(element >> 8 * p);
        }
    }
    payload->decoder->report->multiples[operation][width][big_endian]++;
    payload->decoder->report->corrections += (size_t)count;
}
