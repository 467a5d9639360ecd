#include "encode.h"

void encode_frame(byte_array *stream, const byte_array *content, huff_options options,
                  const byte_array *table, const byte_array *base, size_t piece)
{
    huff_table *loaded = NULL;
    huff_encoder *encoder;
    if (table != NULL) {
        assert_int_equal(huff_table_load(&loaded, table->data, table->size), HUFF_OK);
    }
    huff_base *opened = NULL;
    if (base != NULL) {
        assert_int_equal(huff_base_from_memory(&opened, base->data, base->size), HUFF_OK);
    }
    options.table = loaded;
    options.base = opened;
    assert_int_equal(huff_encoder_create(&encoder, &options), HUFF_OK);
    size_t done = 0;
    do {
        const bool last = content->size - done <= piece;
        huff_buffers buffers = {content->data + done, last ? content->size - done : piece, NULL, 0};
        done += buffers.in_size;
        huff_status status = HUFF_AGAIN;
        while (status == HUFF_AGAIN) {
            uint8_t out[4096];
            buffers.out = out;
            buffers.out_size = sizeof out;
            status = huff_encode(encoder, &buffers, last ? HUFF_FINISH : HUFF_FLUSH);
            bytes_append(stream, out, sizeof out - buffers.out_size);
        }
        assert_int_equal(status, HUFF_OK);
    } while (done < content->size);
    huff_encoder_free(encoder);
    huff_table_free(loaded);
    huff_base_free(opened);
}

byte_array train_table(const byte_array *sample)
{
    uint64_t counts[256] = {0};
    huff_table *table;
    huff_count_bytes(counts, sample->data, sample->size);
    assert_int_equal(huff_table_train(&table, counts), HUFF_OK);
    const byte_array file = bytes_zeroed(HUFF_TABLE_SIZE);
    size_t written = 0;
    assert_int_equal(huff_table_save(file.data, file.size, &written, table), HUFF_OK);
    huff_table_free(table);
    return file;
}
