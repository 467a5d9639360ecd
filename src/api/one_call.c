/* Whole buffers in memory. Each call makes a context, uses it once and frees it. */
#include "api/context.h"

/* A sink over a huff_buffers, for work that cannot go through huff_encode or huff_decode. */
static int write_memory(void *context, const void *data, size_t size)
{
    huff_buffers *const memory = context;
    if (size > memory->out_size) {
        return -1;
    }
    memory->out = put_bytes(memory->out, data, size);
    memory->out_size -= size;
    return 0;
}

static bool are_buffers(const huff_buffers *memory)
{
    return (memory->in != NULL || memory->in_size == 0) &&
           (memory->out != NULL || memory->out_size == 0);
}

static huff_status report(huff_status status, size_t *written, size_t size)
{
    if (written != NULL) {
        *written = status == HUFF_OK ? size : 0;
    }
    return status == HUFF_AGAIN || status == HUFF_ERROR_WRITE ? HUFF_ERROR_CAPACITY : status;
}

size_t huff_compress_bound(size_t size)
{
    const size_t growth = 32 + size / 10000;
    return size > SIZE_MAX - growth ? 0 : size + growth;
}

huff_status huff_compress(void *dst, size_t capacity, size_t *written, const void *src, size_t size,
                          const huff_options *options)
{
    return huff_compress_array(dst, capacity, written, src, size, NULL, options);
}

huff_status huff_compress_array(void *dst, size_t capacity, size_t *written, const void *src,
                                size_t size, const huff_layout *layout, const huff_options *options)
{
    huff_buffers memory = {src, size, dst, capacity};
    huff_encoder *encoder = NULL;
    huff_status status = written != NULL && are_buffers(&memory)
                             ? huff_encoder_create(&encoder, options)
                             : HUFF_ERROR_ARGUMENT;
    if (status == HUFF_OK) {
        status = huff_encoder_set_layout(encoder, layout);
    }
    if (status == HUFF_OK) {
        status = huff_encode(encoder, &memory, HUFF_FINISH);
    }
    if (status == HUFF_ERROR_UNSUPPORTED) {
        memory_run run = {src, size};
        const huff_source source = huff_memory_source(&run);
        status = huff_encode_stream(encoder, &source, &(huff_sink){&memory, write_memory});
    }
    huff_encoder_free(encoder);
    return report(status, written, capacity - memory.out_size);
}

huff_status huff_decompress(void *dst, size_t capacity, size_t *written, const void *src,
                            size_t size, const huff_options *options)
{
    huff_buffers memory = {src, size, dst, capacity};
    huff_decoder *decoder = NULL;
    huff_status status = written != NULL && are_buffers(&memory)
                             ? huff_decoder_create(&decoder, options)
                             : HUFF_ERROR_ARGUMENT;
    if (status == HUFF_OK) {
        status = huff_decode(decoder, &memory, HUFF_FINISH);
    }
    if (status == HUFF_ERROR_UNSUPPORTED) {
        memory_run run = {src, size};
        const huff_source source = huff_memory_source(&run);
        status = huff_decode_stream(decoder, &source, &(huff_sink){&memory, write_memory});
    }
    huff_decoder_free(decoder);
    return report(status, written, capacity - memory.out_size);
}

huff_status huff_decompress_range(void *dst, const void *src, size_t size, uint64_t offset,
                                  size_t length, const huff_options *options)
{
    const huff_buffers memory = {src, size, dst, length};
    huff_decoder *decoder = NULL;
    huff_status status =
        are_buffers(&memory) ? huff_decoder_create(&decoder, options) : HUFF_ERROR_ARGUMENT;
    if (status == HUFF_OK) {
        memory_run run = {src, size};
        const huff_source source = huff_memory_source(&run);
        status = huff_decode_range_into(decoder, &source, dst, offset, length);
    }
    huff_decoder_free(decoder);
    return status;
}

huff_status huff_content_size(uint64_t *content_size, const void *src, size_t size)
{
    const huff_buffers memory = {src, size, NULL, 0};
    if (content_size == NULL || !are_buffers(&memory)) {
        return HUFF_ERROR_ARGUMENT;
    }
    memory_run run = {src, size};
    const huff_source source = huff_memory_source(&run);
    huff_summary summary;
    const huff_status status = huff_inspect(&summary, &source, NULL, NULL);
    *content_size = status == HUFF_OK ? summary.content_size : 0;
    return status;
}
