#include "builder.h"

#include <zlib.h>

#define ENTRY_SIZE 20

void begin_frame(stream_builder *builder, const byte_array *table)
{
    builder->frame_start = builder->stream.size;
    builder->frame_size = 0;
    builder->frame_crc = 0;
    builder->entries.size = 0;
    bytes_append(&builder->stream, "\x89HUF\x01", 5);
    put_number(&builder->stream, table != NULL, 1);
    if (table != NULL) {
        bytes_append(&builder->stream, table->data + table->size - 4, 4);
    }
}

static void put_chunk(stream_builder *builder, uint8_t tag, const byte_array *content,
                      const byte_array *payload)
{
    byte_array *const out = &builder->stream;
    put_number(&builder->entries, builder->frame_size, 8);
    put_number(&builder->entries, out->size - builder->frame_start, 8);
    put_number(&builder->entries, builder->frame_crc, 4);

    put_number(out, tag, 1);
    put_varint(out, builder->frame_size);
    put_varint(out, content->size);
    if (payload != NULL) {
        put_varint(out, payload->size);
    }
    put_number(out, crc_of(content->data, content->size), 4);
    const byte_array *const rest = payload != NULL ? payload : content;
    bytes_append(out, rest->data, rest->size);

    bytes_append(&builder->content, content->data, content->size);
    builder->frame_size += content->size;
    builder->frame_crc = (uint32_t)crc32(builder->frame_crc, content->data, (uInt)content->size);
}

void add_chunk(stream_builder *builder, const byte_array *content, const byte_array *payload)
{
    put_chunk(builder, payload != NULL ? 1 : 2, content, payload);
}

void add_coded_chunk(stream_builder *builder, coded_content chunk)
{
    put_chunk(builder, chunk.tag != 0 ? chunk.tag : CODED_CHUNK, &chunk.content, &chunk.payload);
    free(chunk.content.data);
    free(chunk.payload.data);
}

void add_block_chunk(stream_builder *builder, block_kind kind, const leaf_list *trie,
                     const byte_array *symbols)
{
    byte_array payload = bytes_zeroed(1);
    put_coded_block(&payload, kind, trie, symbols, symbols->size % 2 == 1);
    const byte_array content = bytes_zeroed(symbols->size);
    for (size_t i = 0; i < symbols->size; i++) {
        content.data[i] = trie->at[symbols->data[i]].byte;
    }
    add_chunk(builder, &content, &payload);
    free(payload.data);
    free(content.data);
}

void add_random_chunk(stream_builder *builder, const byte_array *content,
                      const filter_fields *filter, const leaf_list *table, uint64_t *seed)
{
    block_style style = {content->size > 4096 ? RUNS_AND_STORED : ANY_BUT_MAPS, table, NULL};
    style.seed = seed;
    add_coded_chunk(builder, code_array(copy_of(content->data, content->size), filter, &style));
}

void end_frame_with_stride(stream_builder *builder, size_t stride)
{
    byte_array *const out = &builder->stream;
    put_number(out, 3, 1);
    put_varint(out, builder->frame_size);
    put_number(out, builder->frame_crc, 4);
    if (stride == 0) {
        put_number(out, 1, 1);
        return;
    }
    const size_t chunks = builder->entries.size / ENTRY_SIZE;
    const size_t index_start = out->size;
    for (size_t i = 1; i <= (chunks - 1) / stride; i++) {
        bytes_append(out, builder->entries.data + i * stride * ENTRY_SIZE, ENTRY_SIZE);
    }
    const size_t frame_end = out->size + 29;
    put_number(out, chunks, 8);
    put_number(out, builder->frame_size, 8);
    put_number(out, frame_end - builder->frame_start, 8);
    put_number(out, crc_of(out->data + index_start, out->size - index_start), 4);
    put_number(out, 2, 1);
}

void end_frame(stream_builder *builder)
{
    const size_t chunks = builder->entries.size / ENTRY_SIZE;
    size_t stride = 16;
    while (chunks > 256 * stride) {
        stride *= 2;
    }
    end_frame_with_stride(builder, chunks > 16 ? stride : 0);
}

void free_builder(stream_builder *builder)
{
    free(builder->stream.data);
    free(builder->content.data);
    free(builder->entries.data);
    *builder = (stream_builder){0};
}
