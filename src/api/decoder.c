/* The decoder: finds the chunks that are wanted, decodes them, and gives out what is verified. */
#include "api/decoder.h"

#include <stdlib.h>

#include "content/view.h"
#include "frame/table.h"
#include "stream/pages.h"

typedef struct decode_job {
    job_result out;
    input_claim claim;
    frame_record record;
    record_place place;
    reader_mark frame;
    const block_code *table;
    alignas(KERNEL_BATCH) uint8_t input_buffer[CHUNK_MAX_SIZE + KERNEL_MARGIN];
    alignas(KERNEL_BATCH) uint8_t output_buffer[CHUNK_MAX_SIZE];
} decode_job;

/* One thread's working memory: megabytes, touched only as needed. */
typedef struct chunk_expander {
    content_view view;
    view_scratch scratch;
} chunk_expander;

static void prepare(const void *owner, void *scratch)
{
    const stream_context *const stream = &((const huff_decoder *)owner)->stream;
    chunk_expander *const expander = scratch;
    huff_view_init(&expander->view, stream->kernels, stream->options.base, &expander->scratch);
}

static void release(void *scratch)
{
    huff_view_release(&((chunk_expander *)scratch)->view);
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
            return reader->frame_offset < needed ? HUFF_ERROR_RANGE : HUFF_OK;
        }
        if (status == HUFF_OK && event == FOUND_CHUNK) {
            decoder->frame = reader->mark.chunks == 0 ? reader->mark : decoder->frame;
            decoder->has_chunk = reader->frame_offset + reader->ledger.now.offset > decoder->first;
            status = decoder->has_chunk
                         ? HUFF_OK
                         : huff_input_skip(reader->input, reader->chunk.payload_size);
        }
    }
    return status == HUFF_OK ? huff_table_check(decoder->stream.options.table, &reader->header)
                             : status;
}

/* Works out which of the chunk's bytes are wanted, and where it is best decoded. False if they do
 * not fit. */
static bool place_result(huff_decoder *decoder, decode_job *job)
{
    const uint64_t first = decoder->reader.frame_offset + job->record.offset;
    const uint64_t end = min_u64(first + job->record.size, decoder->end);
    job->out.start = (size_t)(decoder->first - min_u64(decoder->first, first));
    job->out.size = (size_t)(end - min_u64(end, first + job->out.start));
    job->out.is_last = end == decoder->end;
    uint8_t *place = NULL;
    const bool fits = huff_output_reserve(&decoder->stream.output, job->out.size, &place);
    job->out.bytes =
        place != NULL && job->out.size == job->record.size ? place : job->output_buffer;
    return fits;
}

static fetched fetch(void *owner, void *slot)
{
    decode_job *const job = slot;
    memset(job, 0, offsetof(decode_job, input_buffer));
    huff_decoder *const decoder = owner;
    stream_context *const stream = &decoder->stream;
    if (stream->input.source == NULL) {
        stream->input.ended = stream->action == HUFF_FINISH;
    }
    job->out.status = find_chunk(decoder);
    job->place = decoder->reader.latest;
    job->out.is_last = !decoder->has_chunk;
    if (job->out.status == HUFF_OK && decoder->has_chunk) {
        job->record = decoder->reader.chunk;
        const bool knows_start = decoder->frame.position > 0 &&
                                 decoder->frame.frame_offset == decoder->reader.frame_offset;
        job->frame = knows_start ? decoder->frame : decoder->reader.mark;
        job->out.status = huff_input_claim(&stream->input, &job->claim, job->input_buffer,
                                           job->record.payload_size, KERNEL_MARGIN);
    }
    if (job->out.status != HUFF_OK || job->out.is_last) {
        return (fetched){.ends_run = true};
    }
    decoder->has_chunk = false;
    job->table = decoder->reader.header.has_table ? &stream->options.table->code : NULL;
    const bool fits = place_result(decoder, job);
    return (fetched){!fits || job->out.is_last, job->record.size >= CHUNK_MAX_SIZE / 4};
}

static void work(const void *owner, void *scratch, void *slot)
{
    decode_job *const job = slot;
    const huff_decoder *const decoder = owner;
    const frame_record *const chunk = &job->record;
    if (job->out.status != HUFF_OK || chunk->size == 0) {
        return;
    }
    job->out.status = huff_claim_complete(&job->claim, decoder->stream.input.source);
    huff_pages_look_up(job->out.bytes, chunk->size);
    huff_pages_look_up(job->claim.data, job->claim.size);
    if (job->out.status == HUFF_OK && job->claim.size < chunk->payload_size) {
        job->out.status = HUFF_ERROR_TRUNCATED;
    }
    if (job->out.status != HUFF_OK) {
        return;
    }
    if (chunk->tag == TAG_STORED_CHUNK && job->claim.data == job->input_buffer &&
        job->out.bytes == job->output_buffer) {
        job->out.bytes = job->input_buffer;
    }
    content own = decoder->stream.whole;
    own.map = decoder->map;
    own.table = decoder->stream.options.table;
    content_view *const view = &((chunk_expander *)scratch)->view;
    const chunk_in_hand in_hand = {chunk, job->table, job->claim.data, job->claim.following};
    job->out.status = huff_view_expand(view, &in_hand, &own, &job->frame, job->out.bytes);
    job->out.fault = view->fault;
}

static bool deliver(void *owner, void *slot)
{
    decode_job *const job = slot;
    huff_decoder *const decoder = owner;
    const bool goes_on = huff_context_deliver(&decoder->stream, &job->out);
    decoder->error_place = decoder->stream.status != HUFF_OK ? job->place : (record_place){0, 0};
    return goes_on;
}

huff_status huff_decoder_end_job(huff_decoder *decoder, huff_status status)
{
    const record_place place = decoder->error_place;
    huff_decoder_reset(decoder);
    decoder->error_place = place;
    return status;
}

huff_status huff_decoder_create(huff_decoder **decoder, const huff_options *options)
{
    static const pipeline_stages STAGES = {
        sizeof(decode_job), sizeof(chunk_expander), prepare, release, fetch, work, deliver};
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
    status = made ? huff_context_init(&made->stream, &resolved, &STAGES, made) : HUFF_ERROR_MEMORY;
    if (status != HUFF_OK) {
        free(made);
        return status;
    }
    huff_map_init(&made->own_map, MARKS_FOR_A_FILE);
    made->given_map = NULL;
    made->algs4 = NULL;
    made->gzip = NULL;
    made->salvage = NULL;
    huff_decoder_reset(made);
    *decoder = made;
    return HUFF_OK;
}

void huff_decoder_reset(huff_decoder *decoder)
{
    huff_context_reset(&decoder->stream);
    huff_reader_start(&decoder->reader, &decoder->stream.input);
    huff_map_clear(&decoder->own_map, false);
    decoder->map = &decoder->own_map;
    decoder->frame = (reader_mark){0};
    decoder->first = 0;
    decoder->end = HUFF_TO_END;
    decoder->has_chunk = false;
    decoder->error_place = (record_place){0, 0};
}

void huff_decoder_error_place(const huff_decoder *decoder, uint64_t *position,
                              uint64_t *content_offset)
{
    if (position != NULL) {
        *position = decoder->error_place.position;
    }
    if (content_offset != NULL) {
        *content_offset = decoder->error_place.content_offset;
    }
}

huff_base_fault huff_decoder_base_fault(const huff_decoder *decoder)
{
    return decoder->stream.fault;
}

void huff_decoder_free(huff_decoder *decoder)
{
    if (decoder != NULL) {
        huff_pipeline_free(decoder->stream.line);
        huff_map_destroy(&decoder->own_map);
        free(decoder->algs4);
        huff_gzip_reader_free(decoder->gzip);
        huff_salvager_free(decoder->salvage);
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
        return huff_algs4_expand(&decoder->algs4, source, sink);
    }
    if (decoder->stream.options.format == HUFF_FORMAT_GZIP) {
        return huff_gzip_expand(&decoder->gzip, source, sink);
    }
    huff_decoder_reset(decoder);
    huff_context_connect(&decoder->stream, source, sink);
    return huff_decoder_end_job(decoder, huff_context_run(&decoder->stream));
}

huff_status huff_decode_salvage(huff_decoder *decoder, const huff_source *source,
                                const huff_sink *sink, huff_loss_visitor *visit, void *context)
{
    if (decoder == NULL || !is_source(source) || !is_sink_or_null(sink)) {
        return HUFF_ERROR_ARGUMENT;
    }
    const stream_context *const stream = &decoder->stream;
    if (stream->options.format != HUFF_FORMAT_HUF) {
        return HUFF_ERROR_UNSUPPORTED;
    }
    huff_decoder_reset(decoder);
    if (decoder->salvage == NULL) {
        decoder->salvage = huff_salvager_create(stream->kernels, &stream->options);
    }
    if (decoder->salvage == NULL) {
        return HUFF_ERROR_MEMORY;
    }
    record_place place = {0, 0};
    const huff_status status = huff_salvage(decoder->salvage, source, sink, visit, context, &place);
    decoder->error_place = status == HUFF_OK ? (record_place){0, 0} : place;
    if (is_about_base(status)) {
        decoder->stream.fault = huff_salvager_fault(decoder->salvage);
    }
    return status;
}
