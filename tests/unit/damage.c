#include "unit/damage.h"

#include "frame/records.h"

static byte_array encode(const byte_array *content, size_t piece, const huff_options *options)
{
    huff_encoder *encoder = NULL;
    assert_int_equal(huff_encoder_create(&encoder, options), HUFF_OK);
    byte_array file =
        bytes_zeroed(huff_compress_bound(content->size) + MAX_CHUNKS * 2 * CHUNK_HEADER_MAX_SIZE);
    huff_buffers buffers = {content->data, 0, file.data, file.size};
    for (size_t done = 0; done < content->size; done += piece) {
        buffers.in_size = min_size(piece, content->size - done);
        assert_int_equal(huff_encode(encoder, &buffers, HUFF_FLUSH), HUFF_OK);
    }
    assert_int_equal(huff_encode(encoder, &buffers, HUFF_FINISH), HUFF_OK);
    huff_encoder_free(encoder);
    file.size -= buffers.out_size;
    return file;
}

sample *sample_of(byte_array content, size_t piece, const huff_options *options)
{
    sample *const made = calloc(1, sizeof *made);
    if (made == NULL) {
        abort();
    }
    made->content = content;
    made->file = encode(&content, piece == 0 ? content.size : piece, options);
    field_cursor cursor = {made->file.data, made->file.size, HUFF_OK};
    huff_frame_header_take(&cursor);
    for (;;) {
        const size_t start = made->file.size - cursor.left;
        const frame_record record = huff_record_take(&cursor);
        const size_t body = made->file.size - cursor.left;
        assert_true(cursor.status == HUFF_OK && made->chunks < MAX_CHUNKS);
        /* The end mark's place follows the chunks'. */
        made->places[made->chunks] = (chunk_place){start, body, body + record.payload_size,
                                                   (size_t)record.offset, record.size};
        if (record.tag == TAG_END_MARK) {
            return made;
        }
        take_bytes(&cursor, record.payload_size);
        made->chunks++;
    }
}

void sample_free(sample *made)
{
    free(made->content.data);
    free(made->file.data);
    free(made);
}

byte_array spliced(const byte_array *file, size_t position, size_t removed, size_t added)
{
    removed = min_size(removed, file->size - position);
    const byte_array noise = make_noise(added, position);
    const byte_array copy = bytes_zeroed(file->size - removed + added);
    put_bytes(put_bytes(put_bytes(copy.data, file->data, position), noise.data, added),
              file->data + position + removed, file->size - position - removed);
    free(noise.data);
    return copy;
}

static void note_loss(void *context, uint64_t offset, uint64_t length)
{
    salvaged *const result = context;
    assert_true(result->loss_count < MAX_LOSSES);
    result->losses[result->loss_count++] = (loss){offset, length};
}

salvaged salvage(byte_array file, const huff_options *options)
{
    /* Sharing one shows that no job leaves a trace, and spares a sanitizer much mapping. */
    static huff_decoder *shared;
    huff_decoder *own = NULL;
    huff_decoder **const decoder = options == NULL ? &shared : &own;
    if (*decoder == NULL) {
        assert_int_equal(huff_decoder_create(decoder, options), HUFF_OK);
    }
    array_reader reader = {&file, 50000, 0};
    const huff_source source =
        file.size % 2 == 0 ? sequential_source(&reader) : seekable_source(&reader);
    salvaged result = {0};
    const huff_sink sink = sink_into(&result.output);
    result.status = huff_decode_salvage(*decoder, &source, &sink, note_loss, &result);
    huff_decoder_free(own);
    free(file.data);
    return result;
}

size_t assert_true_to(const salvaged *result, const byte_array *content)
{
    assert_int_equal(result->status, HUFF_OK);
    byte_array expected = spliced(content, 0, 0, 0);
    size_t lost = 0;
    size_t reached = 0;
    for (size_t i = 0; i < result->loss_count; i++) {
        const loss range = result->losses[i];
        assert_in_range(range.offset, reached, content->size);
        reached = (size_t)range.offset;
        if (range.length != HUFF_TO_END) {
            assert_in_range(range.length, 1, content->size - reached);
            memset(expected.data + reached, 0, (size_t)range.length);
            lost += (size_t)range.length;
            reached += (size_t)range.length;
        } else if (i + 1 == result->loss_count && reached == result->output.size) {
            lost += content->size - reached;
            expected.size = reached;
        }
    }
    assert_bytes_equal(&result->output, &expected);
    free(expected.data);
    free(result->output.data);
    return lost;
}
