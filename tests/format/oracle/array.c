#include "decoder.h"

void read_array(input *payload, uint8_t kind, uint8_t *content, size_t size, const uint8_t *base)
{
    static uint8_t plane[MAX_CHUNK];
    oracle_report *const report = payload->decoder->report;
    const filter_fields f = read_filter(payload, kind);
    require(payload, (f.predictor == BASE_PREDICTOR) == (base != NULL), DAMAGED);

    size_t rows = 0;
    const size_t head = read_ends(payload, content, size, f.skip, f.planes, &rows);
    for (size_t p = 0; p < f.planes; p++) {
        read_plane(payload, plane, rows);
        if ((f.differenced[p / 8] >> p % 8 & 1) == 1) {
            undo_differences(plane, rows);
            report->differenced_planes++;
        }
        for (size_t i = 0; i < rows; i++) {
            content[head + i * f.planes + p] = plane[i];
        }
    }
    restore_elements(&f, content + head, rows * f.planes, base != NULL ? base + head : NULL);

    report->latest_filter = f;
    report->filters[f.kind][f.width][f.big_endian]++;
    report->shapes[f.order][f.predictor] += f.kind == SHAPED;
    if (f.kind == SHAPED && f.order == 0 && f.predictor == NO_PREDICTOR && f.width > 1) {
        report->rotations[1 + f.distance]++;
    }
    note_most(&report->most_planes, f.planes);
}
