/* The decoder: finds the chunks that are wanted, decodes them, and gives out what is verified. */
#include "api/decoder.h"

#include <stdlib.h>

#include "api/context.h"
#include "formats/algs4.h"
#include "formats/gzip.h"
#include "frame/checksum.h"
#include "frame/pages.h"
#include "frame/reader.h"
#include "frame/table.h"

struct huff_decoder {
    /* The content that is wanted: all of it, unless this is a range. */
    uint64_t first;
    uint64_t end;
    /* Used by fetch. */
    frame_reader reader;
    bool has_chunk; /* The reader has found a chunk whose payload has not all come. */
    gzip_reader *gzip;
    stream_context stream;
};

static void prepare(const void *owner, void *scratch)
{
    ((payload_reader *)scratch)->coder.kernels = ((const huff_decoder *)owner)->stream.kernels;
}

static huff_status check_table(const huff_decoder *decoder)
{
    const huff_table *const table = decoder->stream.options.table;
    const frame_header header = decoder->reader.header;
    if (!header.has_table) {
        return HUFF_OK;
    }
    if (table == NULL) {
        return HUFF_ERROR_TABLE_MISSING;
    }
    return checksum_holds(huff_table_id(table), header.table_id) ? HUFF_OK : HUFF_ERROR_TABLE_WRONG;
}

/* Moves on to the next chunk that reaches the range, or to the end of the input. */
static huff_status find_chunk(huff_decoder *decoder)
{
    frame_reader *const reader = &decoder->reader;
    huff_status status = HUFF_OK;
    while (status == HUFF_OK && !decoder->has_chunk) {
        reader_event event = FOUND_INPUT_END;
        status = huff_reader_next(reader, &event);
        if (status == HUFF_OK && event == FOUND_INPUT_END) {
            const uint64_t needed = decoder->end == HUFF_TO_END ? decoder->first : decoder->end;
            return reader->base < needed ? HUFF_ERROR_RANGE : HUFF_OK;
        }
        if (status == HUFF_OK && event == FOUND_CHUNK) {
            decoder->has_chunk = reader->base + reader->ledger.now.offset > decoder->first;
            status = decoder->has_chunk
                         ? check_table(decoder)
                         : huff_input_skip(reader->input, reader->chunk.payload_size);
        }
    }
    return status;
}

/* Works out which of the chunk's bytes are wanted, and where it is best decoded. */
static void place_result(huff_decoder *decoder, chunk_job *job)
{
    const uint64_t first = decoder->reader.base + job->record.offset;
    const uint64_t end = min_u64(first + job->record.size, decoder->end);
    job->result_start = (size_t)(decoder->first - min_u64(decoder->first, first));
    job->result_size = (size_t)(end - min_u64(end, first + job->result_start));
    job->is_last = end == decoder->end;
    uint8_t *place = NULL;
    job->ends_run =
        !huff_output_reserve(&decoder->stream.output, job->result_size, &place) || job->is_last;
    job->result =
        place != NULL && job->result_size == job->record.size ? place : job->output_buffer;
}

static void fetch(void *owner, chunk_job *job)
{
    huff_decoder *const decoder = owner;
    stream_context *const stream = &decoder->stream;
    if (stream->input.source == NULL) {
        stream->input.ended = stream->action == HUFF_FINISH;
    }
    job->status = find_chunk(decoder);
    job->is_last = !decoder->has_chunk;
    if (job->status == HUFF_OK && decoder->has_chunk) {
        job->record = decoder->reader.chunk;
        job->status = huff_input_claim(&stream->input, &job->claim, job->input_buffer,
                                       job->record.payload_size, KERNEL_MARGIN);
    }
    job->ends_run = job->status != HUFF_OK || job->is_last;
    if (!job->ends_run) {
        decoder->has_chunk = false;
        job->table = decoder->reader.header.has_table ? &stream->options.table->code : NULL;
        job->is_heavy = job->record.size == CHUNK_MAX_SIZE;
        place_result(decoder, job);
    }
}

static void work(const void *owner, void *scratch, chunk_job *job)
{
    const frame_record *const chunk = &job->record;
    if (job->status != HUFF_OK || chunk->size == 0) {
        return;
    }
    job->status =
        huff_claim_complete(&job->claim, ((const huff_decoder *)owner)->stream.input.source);
    huff_pages_look_up(job->result, chunk->size);
    huff_pages_look_up(job->claim.data, job->claim.size);
    if (job->status == HUFF_OK && job->claim.size < chunk->payload_size) {
        job->status = HUFF_ERROR_TRUNCATED;
    } else if (job->status == HUFF_OK && chunk->tag == TAG_CODED_CHUNK) {
        payload_reader *const reader = scratch;
        reader->coder.table = job->table;
        reader->coder.input_end = job->claim.data + job->claim.size + job->claim.following;
        job->status =
            huff_payload_read(reader, job->result, chunk->size, job->claim.data, job->claim.size);
    } else if (job->claim.data == job->input_buffer && job->result == job->output_buffer) {
        job->result = job->input_buffer;
    } else if (job->status == HUFF_OK) {
        memcpy(job->result, job->claim.data, chunk->size);
    }
    if (job->status == HUFF_OK &&
        !checksum_holds(huff_crc32(job->result, chunk->size), chunk->crc)) {
        job->status = HUFF_ERROR_CHECKSUM;
    }
}

static bool deliver(void *owner, chunk_job *job)
{
    return huff_context_deliver(&((huff_decoder *)owner)->stream, job);
}

huff_status huff_decoder_create(huff_decoder **decoder, const huff_options *options)
{
    static const pipeline_steps STEPS = {sizeof(payload_reader), prepare, fetch, work, deliver};
    if (decoder == NULL) {
        return HUFF_ERROR_ARGUMENT;
    }
    *decoder = NULL;
    huff_options resolved;
    huff_status status = huff_options_resolve(&resolved, options);
    if (status != HUFF_OK) {
        return status;
    }
    huff_decoder *const made = malloc(sizeof *made);
    status = made ? huff_context_init(&made->stream, &resolved, &STEPS, made) : HUFF_ERROR_MEMORY;
    if (status != HUFF_OK) {
        free(made);
        return status;
    }
    made->gzip = NULL;
    huff_decoder_reset(made);
    *decoder = made;
    return HUFF_OK;
}

void huff_decoder_reset(huff_decoder *decoder)
{
    huff_context_reset(&decoder->stream);
    huff_reader_start(&decoder->reader, &decoder->stream.input);
    decoder->first = 0;
    decoder->end = HUFF_TO_END;
    decoder->has_chunk = false;
}

void huff_decoder_free(huff_decoder *decoder)
{
    if (decoder != NULL) {
        huff_pipeline_free(decoder->stream.line);
        huff_gzip_reader_free(decoder->gzip);
        free(decoder);
    }
}

huff_status huff_decode(huff_decoder *decoder, huff_buffers *buffers, huff_action action)
{
    if (decoder == NULL) {
        return HUFF_ERROR_ARGUMENT;
    }
    if (decoder->stream.options.format != HUFF_FORMAT_HUF) {
        return HUFF_ERROR_UNSUPPORTED;
    }
    const huff_status status = huff_context_push(&decoder->stream, buffers, action);
    if (status == HUFF_OK && action == HUFF_FINISH) {
        huff_decoder_reset(decoder);
    }
    return status;
}

huff_status huff_decode_stream(huff_decoder *decoder, const huff_source *source,
                               const huff_sink *sink)
{
    if (decoder == NULL || !is_source(source) || !is_sink_or_null(sink)) {
        return HUFF_ERROR_ARGUMENT;
    }
    if (decoder->stream.options.format == HUFF_FORMAT_ALGS4) {
        return huff_algs4_expand(source, sink);
    }
    if (decoder->stream.options.format == HUFF_FORMAT_GZIP) {
        return huff_gzip_expand(&decoder->gzip, source, sink);
    }
    huff_decoder_reset(decoder);
    huff_context_connect(&decoder->stream, source, sink);
    const huff_status status = huff_context_run(&decoder->stream);
    huff_decoder_reset(decoder);
    return status;
}

static huff_status seek_from_start(huff_decoder *decoder, uint64_t target, uint64_t *content_size)
{
    huff_input_seek(&decoder->stream.input, 0);
    huff_reader_start(&decoder->reader, &decoder->stream.input);
    return huff_reader_seek(&decoder->reader, target, content_size);
}

/* *content_size is UINT64_MAX until the end of the content has been seen. */
static huff_status run_range(huff_decoder *decoder, uint64_t offset, uint64_t length,
                             uint64_t *content_size)
{
    *content_size = UINT64_MAX;
    if (decoder->stream.options.format != HUFF_FORMAT_HUF) {
        return HUFF_ERROR_UNSUPPORTED;
    }
    /* No content is as long as 2^63, so a range that goes further may as well stop there. */
    const uint64_t beyond = (uint64_t)INT64_MAX + 1;
    decoder->first = min_u64(offset, beyond);
    const uint64_t needed =
        decoder->first + (length == HUFF_TO_END ? 0 : min_u64(length, beyond - decoder->first));
    decoder->end = length == HUFF_TO_END ? HUFF_TO_END : needed;

    if (decoder->stream.input.source->read_at != NULL) {
        huff_status status = HUFF_OK;
        if (needed > decoder->first) {
            status = seek_from_start(decoder, needed - 1, content_size);
        }
        if (status == HUFF_OK && *content_size == UINT64_MAX) {
            status = seek_from_start(decoder, decoder->first, content_size);
        }
        if (status != HUFF_OK || *content_size != UINT64_MAX) {
            return status == HUFF_OK && *content_size < needed ? HUFF_ERROR_RANGE : status;
        }
    }
    const huff_status status = huff_context_run(&decoder->stream);
    *content_size = decoder->reader.base;
    return status;
}

huff_status huff_decode_range(huff_decoder *decoder, const huff_source *source,
                              const huff_sink *sink, uint64_t offset, uint64_t length,
                              uint64_t *content_size)
{
    if (decoder == NULL || !is_source(source) || !is_sink_or_null(sink)) {
        return HUFF_ERROR_ARGUMENT;
    }
    huff_decoder_reset(decoder);
    huff_context_connect(&decoder->stream, source, sink);
    uint64_t found_size = 0;
    const huff_status status = run_range(decoder, offset, length, &found_size);
    if (status == HUFF_ERROR_RANGE && content_size != NULL) {
        *content_size = found_size;
    }
    huff_decoder_reset(decoder);
    return status;
}

huff_status huff_decode_range_into(huff_decoder *decoder, const huff_source *source, uint8_t *dst,
                                   uint64_t offset, size_t length)
{
    huff_decoder_reset(decoder);
    decoder->stream.input.source = source;
    decoder->stream.output.next = dst;
    decoder->stream.output.left = length;
    uint64_t content_size = 0;
    return run_range(decoder, offset, min_u64(length, INT64_MAX), &content_size);
}
