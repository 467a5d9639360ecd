/* Payloads of kind 8, fields. */
#include "decoder.h"

typedef struct field {
    size_t width;
    cuts by;
    uint8_t key_mask;
    dealt_members members;
} field;

typedef struct run {
    size_t gap;
    size_t rows;
} run;

/* Returns the record's length. */
static size_t read_layout(input *payload, field *fields, size_t count, size_t key)
{
    size_t length = 0;
    bool needs_key = false;
    for (field *each = fields; each < fields + count; each++) {
        each->width = read_size(payload, 4096 - length);
        each->by = read_cuts(payload);
        each->key_mask = each->by.classes > 1 ? read_u8(payload) : 0;
        length += each->width;
        needs_key |= each->by.classes > 1;
        payload->decoder->report->fields_by_classes[each->by.classes]++;
    }
    require(payload, length >= 5, DAMAGED);
    require(payload, !needs_key || (fields[key].width == 1 && fields[key].by.classes == 1),
            DAMAGED);
    return length;
}

/* Returns the number of records. */
static size_t read_runs(input *payload, run *runs, size_t count, size_t length, size_t size)
{
    size_t records = 0;
    for (run *each = runs; each < runs + count; each++) {
        const uint64_t gap = read_varint(payload);
        require(payload, gap <= size, DAMAGED);
        each->gap = (size_t)gap;
        each->rows = read_size(payload, (size - each->gap) / length);
        size -= each->gap + each->rows * length;
        records += each->rows;
    }
    return records;
}

void read_records(input *payload, uint8_t *content, size_t size)
{
    static uint8_t store[MAX_CHUNK];
    const uint8_t *const opening = read_bytes(payload, 3);
    const size_t field_count = opening[0];
    const size_t key = opening[1];
    const size_t run_count = opening[2];
    require(payload, field_count <= 16 && run_count <= 32, NEWER);
    require(payload, key < field_count && run_count > 0, DAMAGED);
    field fields[16];
    run runs[32];
    const size_t length = read_layout(payload, fields, field_count, key);
    const size_t records = read_runs(payload, runs, run_count, length, size);

    input loose = {payload->decoder, store, size - records * length, 0, DAMAGED};
    if (loose.size > 0) {
        read_payload(payload, FIELDS, store, loose.size);
    }
    uint8_t *plane = store + loose.size;
    for (field *each = fields; each < fields + field_count; each++) {
        each->members = read_class_planes(payload, each->by, plane, records, each->width);
        plane += records * each->width;
    }

    const uint8_t *keys = fields[key].members.classes[0].data;
    for (const run *at = runs; at < runs + run_count; at++) {
        memcpy(content, read_bytes(&loose, at->gap), at->gap);
        content += at->gap;
        for (size_t row = 0; row < at->rows; row++, keys++) {
            for (field *each = fields; each < fields + field_count; content += each++->width) {
                memcpy(content,
                       next_member(&each->members, each->by, *keys & each->key_mask, each->width),
                       each->width);
            }
        }
    }
    memcpy(content, loose.data + loose.used, loose.size - loose.used);

    oracle_report *const report = payload->decoder->report;
    report->latest_record_length = length;
    note_most(&report->most_fields, field_count);
    note_most(&report->most_runs, run_count);
}
