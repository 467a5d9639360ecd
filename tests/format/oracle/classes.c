#include "decoder.h"

cuts read_cuts(input *payload)
{
    cuts by = {read_u8(payload), {0}};
    require(payload, by.classes <= 4, NEWER);
    require(payload, by.classes >= 1, DAMAGED);
    for (size_t i = 0; i + 1 < by.classes; i++) {
        by.at[i] = read_u8(payload);
        require(payload, by.at[i] > (i > 0 ? by.at[i - 1] : 0), DAMAGED);
    }
    return by;
}

dealt_members read_class_planes(input *payload, cuts by, uint8_t *store, size_t members,
                                size_t width)
{
    dealt_members dealt = {0};
    for (size_t i = 0; i < by.classes; i++) {
        const uint64_t count = i + 1 < by.classes ? read_varint(payload) : members;
        require(payload, count <= members, DAMAGED);
        const size_t size = (size_t)count * width;
        read_plane(payload, store, size);
        dealt.classes[i] = (input){payload->decoder, store, size, 0, DAMAGED};
        store += size;
        members -= (size_t)count;
    }
    return dealt;
}

/* The counts add up, so if any class has members to spare, another runs out. */
const uint8_t *next_member(dealt_members *dealt, cuts by, uint8_t key, size_t width)
{
    size_t passed = 0;
    while (passed + 1 < by.classes && by.at[passed] <= key) {
        passed++;
    }
    return read_bytes(&dealt->classes[passed], width);
}

void read_classes(input *payload, uint8_t *content, size_t size, const uint8_t *base)
{
    static uint8_t store[MAX_CHUNK];
    const uint8_t *const field = read_bytes(payload, 3);
    const size_t width = field[0];
    const size_t shift = field[2];
    require(payload, width == 2 || width == 4 || width == 8, NEWER);
    require(payload, field[1] < width && shift <= 8 * width - 8, NEWER);
    size_t n = 0;
    const size_t head = read_ends(payload, content, size, field[1], width, &n);

    cuts by[8];
    dealt_members dealt[8];
    for (size_t p = 0; p < width; p++) {
        by[p] = read_cuts(payload);
        dealt[p] = read_class_planes(payload, by[p], store + p * n, n, 1);
        payload->decoder->report->planes_by_classes[by[p].classes]++;
    }
    for (size_t at = head; at < head + n * width; at += width) {
        const uint64_t b = lowest_byte_first(base + at, width);
        uint8_t r[8];
        for (size_t p = 0; p < width; p++) {
            r[p] = *next_member(&dealt[p], by[p], (uint8_t)(b >> shift), 1);
        }
        const uint64_t element = unzigzag(lowest_byte_first(r, width)) + b;
        for (size_t p = 0; p < width; p++) {
            content[at + p] = (uint8_t)(element >> 8 * p);
        }
    }
}
