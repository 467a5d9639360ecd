#include "decoder.h"

enum { GAP, LENGTH, DISTANCE };

static uint8_t planes[9][MAX_REPEATS];

static size_t number_of(const input *payload, size_t which, size_t i)
{
    const uint8_t bytes[] = {planes[3 * which][i], planes[3 * which + 1][i],
                             planes[3 * which + 2][i]};
    const size_t number = (size_t)lowest_byte_first(bytes, 3);
    note_most(&payload->decoder->report->largest_repeat_numbers[which], number);
    return number;
}

void read_repeats(input *payload, uint8_t *content, size_t size)
{
    static uint8_t literal_bytes[MAX_CHUNK];
    oracle_report *const report = payload->decoder->report;
    const size_t count = read_size(payload, MAX_REPEATS);
    require(payload, count < size, DAMAGED);
    const size_t literal_size = read_size(payload, size - count);
    for (size_t p = 0; p < COUNT_OF(planes); p++) {
        read_plane(payload, planes[p], count);
    }
    read_payload(payload, REPEATS, literal_bytes, literal_size);

    input literals = {payload->decoder, literal_bytes, literal_size, 0, DAMAGED};
    size_t done = 0;
    size_t distance = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t gap = number_of(payload, GAP, i);
        const size_t length = number_of(payload, LENGTH, i);
        const size_t stated = number_of(payload, DISTANCE, i);
        distance = stated > 0 ? stated : distance;
        require(payload, length > 0 && distance > 0, DAMAGED);
        require(payload, distance <= done + gap, DAMAGED);
        require(payload, done + gap + length <= size, DAMAGED);
        memcpy(content + done, read_bytes(&literals, gap), gap);
        done += gap;
        for (size_t k = 0; k < length; k++, done++) {
            content[done] = content[done - distance];
        }
        report->reused_distances += stated == 0;
        report->overlapping_repeats += distance < length;
        report->short_repeats += length < 8;
    }
    memcpy(content + done, read_bytes(&literals, size - done), size - done);
    require(payload, literals.used == literals.size, DAMAGED);
}
