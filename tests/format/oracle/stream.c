#include "decoder.h"

/* Of a chunk or an end mark. */
typedef struct header {
    uint8_t tag;
    uint64_t offset;
    size_t size;
    size_t payload_size; /* Of a stored chunk, its size. */
    const uint8_t *check;
} header;

static header read_header(input *stream)
{
    header head = {.tag = read_u8(stream)};
    require(stream, head.tag < TAGS, NEWER);
    require(stream, head.tag != 0, DAMAGED);
    head.offset = read_varint(stream);
    if (head.tag != END_MARK) {
        head.size = read_size(stream, MAX_CHUNK);
        head.payload_size = head.tag == STORED_CHUNK ? head.size : read_size(stream, MAX_CHUNK);
    }
    head.check = read_bytes(stream, 4);
    return head;
}

/* Reads what follows the header, and adds the chunk to the frame's size and CRC in `so_far`. */
static void read_chunk(input *stream, const header *head, index_entry *so_far)
{
    static uint8_t content[MAX_CHUNK];
    decoder *const state = stream->decoder;
    input payload = read_part(stream, head->payload_size);
    if (head->tag == STORED_CHUNK) {
        memcpy(content, read_bytes(&payload, head->size), head->size);
    } else if (head->tag >= BASE_CHUNK) {
        read_against_base(&payload, head->tag, head->offset, content, head->size);
    } else {
        read_payload(&payload, CLASSES, content, head->size);
    }
    require(stream, payload.used == payload.size, DAMAGED);
    state->report->stored_chunks += head->tag == STORED_CHUNK;
    state->report->coded_chunks += head->tag != STORED_CHUNK;
    require_check(stream, head->check, extend_crc(0, content, head->size));
    bytes_append(state->content, content, head->size);
    so_far->check = extend_crc(so_far->check, content, head->size);
    if (state->frame_is_long) {
        memset(content, head->tag == LONG_CHUNK, head->size);
        bytes_append(&state->refers_back, content, head->size);
    }
    state->report->tags[head->tag]++;
    so_far->offset += head->size;
}

static void expect(input *in, size_t width, uint64_t value)
{
    require(in, lowest_byte_first(read_bytes(in, width), width) == value, DAMAGED);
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
    input index = read_part(stream, 20 * ((chunks - 1) / stride) + 29);
    for (size_t chunk = stride; chunk < chunks; chunk += stride) {
        index_entry entry;
        memcpy(&entry, state->entries.data + chunk * sizeof entry, sizeof entry);
        expect(&index, 8, entry.offset);
        expect(&index, 8, entry.position);
        expect(&index, 4, entry.check);
    }
    expect(&index, 8, chunks);
    expect(&index, 8, content_size);
    expect(&index, 8, stream->used - frame_start);
    expect(&index, 4, extend_crc(0, index.data, index.used));
    expect(&index, 1, 0x02);
    note_most(&state->report->widest_stride, stride);
}

static void read_frame(input *stream)
{
    decoder *const state = stream->decoder;
    const size_t start = stream->used;
    read_magic(stream, "\x89HUF", start == 0 ? NOT_THIS_FORMAT : TRAILING);
    read_version(stream, DAMAGED);
    const uint8_t flags = read_u8(stream);
    require(stream, flags <= 3, NEWER);
    state->frame_uses_table = (flags & 1) != 0;
    state->frame_is_long = (flags & 2) != 0;
    const uint64_t id = state->frame_uses_table ? read_u32(stream) : 0;

    index_entry so_far = {0};
    state->entries.size = state->refers_back.size = 0;
    for (;;) {
        so_far.position = stream->used - start;
        const header head = read_header(stream);
        require(stream, head.offset == so_far.offset, CHUNK_ORDER);
        if (head.tag == END_MARK) {
            require_check(stream, head.check, (uint32_t)so_far.check);
            break;
        }
        require(stream, head.tag != LONG_CHUNK || state->frame_is_long, DAMAGED);
        if (state->frame_uses_table) {
            require(stream, state->has_table, TABLE_MISSING);
            require(stream, state->table_id == id, TABLE_WRONG);
        }
        bytes_append(&state->entries, &so_far, sizeof so_far);
        read_chunk(stream, &head, &so_far);
    }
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

static oracle_cause decode(byte_array *content, oracle_report *report, const byte_array *stream,
                           const byte_array *table, const byte_array *parts, size_t part_count)
{
    static decoder state; /* Static, so that longjmp leaves its value defined. */
    state = (decoder){.cause = ACCEPTED,
                      .content = content,
                      .report = report,
                      .parts = parts,
                      .part_count = part_count,
                      .stream_start = stream->data};
    if (setjmp(state.escape) == 0) {
        if (table != NULL) {
            read_table(&(input){&state, table->data, table->size, 0, TABLE_DAMAGED});
        }
        read_stream(&(input){&state, stream->data, stream->size, 0, TRUNCATED});
    }
    free(state.entries.data);
    free(state.refers_back.data);
    return state.cause;
}

/* Returns whether the file's content is now the next of `parts`. */
static bool add_part(byte_array *parts, size_t count, const byte_array *file)
{
    parts[count].size = 0;
    if (file->size < 4 || memcmp(file->data, "\x89HUF", 4) != 0) {
        bytes_append(&parts[count], file->data, file->size);
        return true;
    }
    return decode(&parts[count], &(oracle_report){0}, file, NULL, parts, count) == ACCEPTED;
}

oracle_cause oracle_decode_with_parts(byte_array *content, oracle_report *report,
                                      const byte_array *stream, const byte_array *table,
                                      const byte_array *files, size_t count)
{
    assert_true(count <= MOST_PARTS);
    byte_array parts[MOST_PARTS] = {0};
    bool is_added[MOST_PARTS] = {0};
    size_t added = 0;
    /* Each round expands the files that need only what the rounds before have given. */
    for (size_t round = 0; round < count; round++) {
        for (size_t i = 0; i < count; i++) {
            if (!is_added[i] && add_part(parts, added, &files[i])) {
                is_added[i] = true;
                added++;
            }
        }
    }
    const oracle_cause cause =
        added < count ? BASE_UNUSABLE
                      : decode(content, report, stream, table, files != NULL ? parts : NULL, count);
    for (size_t i = 0; i < count; i++) {
        free(parts[i].data);
    }
    return cause;
}

oracle_cause oracle_decode(byte_array *content, oracle_report *report, const byte_array *stream,
                           const byte_array *table, const byte_array *base)
{
    return oracle_decode_with_parts(content, report, stream, table, base, base != NULL);
}
