#include "decoder.h"

void read_array(input *payload, uint8_t kind, uint8_t *content, size_t size, const uint8_t *base)
{
    static uint8_t plane[MAX_CHUNK];
    oracle_report *const report = payload->decoder->report;
    const filter_fields f = read_filter(payload, kind);
    require(payload, (f.guide == BASE_GUIDE) == (base != NULL), DAMAGED);

    const size_t head = f.skip < size ? f.skip : size;
    const size_t rows = (size - head) / f.planes;
    const size_t tail = (size - head) % f.planes;
    memcpy(content, read_bytes(payload, head), head);
    memcpy(content + size - tail, read_bytes(payload, tail), tail);
    for (size_t p = 0; p < f.planes; p++) {
        read_plane(payload, plane, rows);
        if ((f.steps[p / 8] >> p % 8 & 1) == 1) {
            undo_steps(plane, rows);
            report->stepped_planes++;
        }
        for (size_t i = 0; i < rows; i++) {
            content[head + i * f.planes + p] = plane[i];
        }
    }
    restore_elements(&f, content + head, rows * f.planes, base != NULL ? base + head : NULL);

    report->latest_filter = f;
    report->filters[f.kind][f.width][f.big_endian]++;
    report->shapes[f.order][f.guide] += f.kind == SHAPED;
    note_most(&report->most_planes, f.planes);
}
