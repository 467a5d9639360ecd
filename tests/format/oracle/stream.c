#include "decoder.h"

static void require_check(const input *stream, size_t position, uint32_t crc)
{
    stream->decoder->report->wrong_check_position = position;
    stream->decoder->report->right_check = crc;
    require(stream, lowest_byte_first(stream->data + position, 4) == crc, CHECKSUM);
}

/* Reads what follows the offset, and adds the chunk to the frame's size and CRC in `so_far`. */
static void read_chunk(input *stream, bool coded, index_entry *so_far)
{
    static uint8_t content[MAX_CHUNK];
    decoder *const state = stream->decoder;
    const size_t size = read_size(stream, MAX_CHUNK);
    const size_t payload_size = coded ? read_size(stream, MAX_CHUNK) : size;
    const size_t check_position = stream->used;
    read_u32(stream);
    input payload = read_part(stream, payload_size);
    if (coded) {
        read_payload(&payload, content, size);
        state->report->coded_chunks++;
    } else {
        memcpy(content, payload.data, size);
        state->report->stored_chunks++;
    }
    require_check(stream, check_position, extend_crc(0, content, size));
    bytes_append(state->content, content, size);
    so_far->offset += size;
    so_far->check = extend_crc(so_far->check, content, size);
}

static void expect(input *stream, size_t width, uint64_t value)
{
    require(stream, lowest_byte_first(read_bytes(stream, width), width) == value, DAMAGED);
}

static void read_closing(input *stream, size_t frame_start, uint64_t content_size)
{
    decoder *const state = stream->decoder;
    const size_t chunks = state->entries.size / sizeof(index_entry);
    if (chunks <= 16) {
        expect(stream, 1, 0x01);
        return;
    }
    size_t stride = 16;
    while ((chunks - 1) / stride > 255) {
        stride *= 2;
    }
    const size_t index_start = stream->used;
    for (size_t chunk = stride; chunk < chunks; chunk += stride) {
        index_entry entry;
        memcpy(&entry, state->entries.data + chunk * sizeof entry, sizeof entry);
        expect(stream, 8, entry.offset);
        expect(stream, 8, entry.position);
        expect(stream, 4, entry.check);
    }
    expect(stream, 8, chunks);
    expect(stream, 8, content_size);
    expect(stream, 8, stream->used + 8 + 4 + 1 - frame_start);
    expect(stream, 4, extend_crc(0, stream->data + index_start, stream->used - index_start));
    expect(stream, 1, 0x02);
    if (stride > state->report->widest_stride) {
        state->report->widest_stride = stride;
    }
}

static void read_frame(input *stream)
{
    decoder *const state = stream->decoder;
    const size_t start = stream->used;
    read_magic(stream, "\x89HUF", start == 0 ? NOT_THIS_FORMAT : TRAILING);
    read_version(stream, DAMAGED);
    const uint8_t flags = read_u8(stream);
    require(stream, flags <= 1, NEWER);
    state->frame_uses_table = flags == 1;
    const uint64_t id = state->frame_uses_table ? read_u32(stream) : 0;

    index_entry so_far = {0};
    state->entries.size = 0;
    for (;;) {
        so_far.position = stream->used - start;
        const uint8_t tag = read_u8(stream);
        require(stream, tag <= 3, NEWER);
        require(stream, tag != 0, DAMAGED);
        require(stream, read_varint(stream) == so_far.offset, CHUNK_ORDER);
        if (tag == 3) {
            break;
        }
        if (state->frame_uses_table) {
            require(stream, state->has_table, TABLE_MISSING);
            require(stream, state->table_id == id, TABLE_WRONG);
        }
        bytes_append(&state->entries, &so_far, sizeof so_far);
        read_chunk(stream, tag == 1, &so_far);
    }
    read_u32(stream);
    require_check(stream, stream->used - 4, (uint32_t)so_far.check);
    read_closing(stream, start, so_far.offset);
    state->report->frames++;
}

static void read_stream(input *stream)
{
    do {
        read_frame(stream);
    } while (stream->used < stream->size && stream->data[stream->used] != 0);
    while (stream->used < stream->size) {
        require(stream, read_u8(stream) == 0, TRAILING);
    }
}

oracle_cause oracle_decode(byte_array *content, oracle_report *report, const byte_array *stream,
                           const byte_array *table)
{
    static decoder state; /* Static, so that longjmp leaves its value defined. */
    state = (decoder){.cause = ACCEPTED, .content = content, .report = report};
    if (setjmp(state.escape) == 0) {
        if (table != NULL) {
            read_table(&(input){&state, table->data, table->size, 0, TABLE_DAMAGED});
        }
        read_stream(&(input){&state, stream->data, stream->size, 0, TRUNCATED});
    }
    free(state.entries.data);
    return state.cause;
}
