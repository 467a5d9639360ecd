#include "frame/reader.h"

#include "frame/checksum.h"
#include "stream/io.h"

void huff_reader_start(frame_reader *reader, frame_input *input)
{
    reader->input = input;
    reader->place = BETWEEN_FRAMES;
    reader->frame_offset = 0;
    reader->latest = (record_place){0, 0};
}

frame_reader *huff_walk_start(header_walk *walk, const huff_source *source)
{
    huff_input_start(&walk->input, source, walk->held);
    huff_input_seek(&walk->input, 0);
    huff_reader_start(&walk->reader, &walk->input);
    return &walk->reader;
}

huff_status huff_reader_reference(frame_reader *reader, chunk_reference *reference)
{
    const size_t size = min_size(reader->chunk.payload_size, REFERENCE_MAX_SIZE);
    huff_status status = HUFF_OK;
    while (status == HUFF_OK && huff_input_peek(reader->input).left < size) {
        status = huff_input_extend(reader->input);
    }
    if (status != HUFF_OK) {
        return status;
    }
    field_cursor cursor = {huff_input_peek(reader->input).next, size, HUFF_OK};
    *reference = huff_reference_take(&cursor, &reader->chunk);
    return cursor.status;
}

void huff_reader_resume(frame_reader *reader, const reader_mark *mark)
{
    huff_input_seek(reader->input, mark->position);
    reader->place = IN_FRAME;
    reader->has_skipped = mark->chunks > 0;
    reader->frame_offset = mark->frame_offset;
    reader->header = mark->header;
    uint8_t header[FRAME_HEADER_MAX_SIZE];
    const size_t header_size = (size_t)(huff_frame_header_put(header, mark->header) - header);
    huff_ledger_resume(&reader->ledger, (frame_mark){mark->offset, header_size, mark->crc},
                       mark->chunks);
}

/* Each of these changes the reader only if it succeeds, so it can be tried again on more bytes. */

static void read_frame_header(frame_reader *reader, field_cursor *cursor)
{
    const size_t before = cursor->left;
    const frame_header header = huff_frame_header_take(cursor);
    if (cursor->status == HUFF_ERROR_FORMAT && reader->input->position > 0) {
        cursor->status = HUFF_ERROR_TRAILING;
    } else if (cursor->status == HUFF_OK) {
        reader->header = header;
        reader->has_skipped = false;
        huff_ledger_start(&reader->ledger, before - cursor->left);
        reader->place = IN_FRAME;
    }
}

static void read_record(frame_reader *reader, field_cursor *cursor)
{
    frame_ledger *const ledger = &reader->ledger;
    const size_t before = cursor->left;
    const frame_record record = huff_record_take(cursor);
    if (record.offset != ledger->now.offset) {
        cursor_fail(cursor, HUFF_ERROR_CHUNK_ORDER);
    } else if (record.tag == TAG_END_MARK && !checksum_holds(ledger->now.crc, record.crc)) {
        cursor_fail(cursor, HUFF_ERROR_CHECKSUM);
    } else if (record.tag == TAG_LONG_CHUNK && !reader->header.is_long) {
        cursor_fail(cursor, HUFF_ERROR_DAMAGED);
    }
    if (cursor->status != HUFF_OK) {
        return;
    }
    if (record.tag == TAG_END_MARK) {
        reader->place = AT_CLOSING;
    } else {
        reader->chunk = record;
        reader->mark = (reader_mark){reader->input->position, reader->frame_offset, record.offset,
                                     ledger->chunks,          ledger->now.crc,      reader->header};
        huff_ledger_add(ledger, record.size, record.crc,
                        before - cursor->left + record.payload_size);
    }
}

static bool is_right_closing(const frame_reader *reader, const uint8_t *found, size_t size)
{
    if (reader->has_skipped) {
        return huff_closing_measure(found, size, reader->ledger.now.offset) == size;
    }
    uint8_t expected[CLOSING_MAX_SIZE];
    huff_ledger_put_closing(expected, &reader->ledger);
    return memcmp(found, expected, size) == 0;
}

static void read_closing(frame_reader *reader, field_cursor *cursor)
{
    const size_t size = huff_closing_size(reader->ledger.chunks);
    const uint8_t *const found = take_bytes(cursor, size);
    if (found != NULL && !is_right_closing(reader, found, size)) {
        cursor_fail(cursor, HUFF_ERROR_DAMAGED);
    } else if (found != NULL) {
        reader->frame_offset += reader->ledger.now.offset;
        reader->place = BETWEEN_FRAMES;
    }
}

static void read_padding(field_cursor *cursor)
{
    const size_t zeros = huff_count_zeros(cursor->next, cursor->left);
    if (zeros > 0) {
        take_bytes(cursor, zeros);
    } else {
        cursor_fail(cursor, cursor->left > 0 ? HUFF_ERROR_TRAILING : HUFF_ERROR_TRUNCATED);
    }
}

/* Returns whether there is an event to report. */
static bool read_one(frame_reader *reader, field_cursor *cursor, reader_event *event)
{
    if (reader->place == BETWEEN_FRAMES && reader->input->position > 0 && cursor->left > 0 &&
        cursor->next[0] == 0) {
        reader->place = IN_PADDING;
    }
    switch (reader->place) {
    case BETWEEN_FRAMES:
        read_frame_header(reader, cursor);
        *event = FOUND_FRAME;
        return true;
    case IN_FRAME:
        read_record(reader, cursor);
        *event = FOUND_CHUNK;
        return reader->place == IN_FRAME;
    case AT_CLOSING:
        read_closing(reader, cursor);
        *event = FOUND_FRAME_END;
        return true;
    default:
        read_padding(cursor);
        return false;
    }
}

huff_status huff_reader_next(frame_reader *reader, reader_event *event)
{
    frame_input *const input = reader->input;
    for (;;) {
        const bool in_frame = reader->place == IN_FRAME || reader->place == AT_CLOSING;
        reader->latest = (record_place){
            input->position, reader->frame_offset + (in_frame ? reader->ledger.now.offset : 0)};
        field_cursor cursor = huff_input_peek(input);
        const size_t visible = cursor.left;
        const bool has_event = read_one(reader, &cursor, event);
        if (cursor.status == HUFF_OK) {
            huff_input_advance(input, visible - cursor.left);
            if (has_event) {
                return HUFF_OK;
            }
            continue;
        }
        const huff_status status =
            cursor.status == HUFF_ERROR_TRUNCATED ? huff_input_extend(input) : cursor.status;
        if (status == HUFF_ERROR_TRUNCATED && visible == 0 && input->position > 0 &&
            (reader->place == BETWEEN_FRAMES || reader->place == IN_PADDING)) {
            *event = FOUND_INPUT_END;
            return HUFF_OK;
        }
        if (status != HUFF_OK) {
            return status;
        }
    }
}
