/* The encoder: cuts its input into chunks, and wraps them as a .huf frame or a gzip member. */
#include <stdlib.h>

#include "api/context.h"
#include "api/pack.h"
#include "formats/algs4.h"
#include "formats/gzip.h"
#include "frame/checksum.h"
#include "frame/ledger.h"
#include "frame/table.h"

/* Beyond a chunk's size, the room that a job needs for its output. */
enum { JOB_SLACK = FRAME_HEADER_MAX_SIZE + PACK_SLACK + END_MAX_SIZE };

typedef struct encode_job {
    job_result out;
    bool is_first;
    input_claim claim;
    uint64_t offset;
    shift_list shifts;
    packed_chunks packed;
    size_t header_size; /* Of the frame, at the start of the first result. */
    alignas(KERNEL_STEP) uint8_t input_buffer[CHUNK_MAX_SIZE + KERNEL_MARGIN];
    alignas(KERNEL_STEP) uint8_t output_buffer[CHUNK_MAX_SIZE + JOB_SLACK];
} encode_job;

_Static_assert((int)CHUNK_MAX_SIZE <= (int)GZIP_MAX_CHUNK &&
                   GZIP_HEADER_SIZE + GZIP_CHUNK_MARGIN + GZIP_TRAILER_SIZE <= JOB_SLACK,
               "a job's buffers serve for gzip too");

struct huff_encoder {
    plan_settings settings;
    landmark_map *landmarks; /* Used by fetch; NULL without a base. */
    bool used_base;          /* Used by deliver. */
    bool has_started;        /* Used by fetch. */
    frame_ledger ledger;     /* Used by deliver. */
    stream_context stream;
};

static bool writes_gzip(const huff_encoder *encoder)
{
    return encoder->stream.options.format == HUFF_FORMAT_GZIP;
}

static void prepare(const void *owner, void *scratch)
{
    const huff_encoder *const encoder = owner;
    const huff_options *const options = &encoder->stream.options;
    huff_packer_init(scratch, encoder->stream.kernels, &encoder->settings,
                     options->table == NULL ? NULL : &options->table->code, options->base);
}

/* Where a chunk lies in the base is judged from where the last did, so this goes in order. */
static void locate(huff_encoder *encoder, encode_job *job)
{
    const size_t claimed = job->claim.size;
    job->out.status = huff_claim_complete(&job->claim, encoder->stream.input.source);
    job->out.is_last |= job->claim.size < claimed;
    if (!encoder->has_started) {
        huff_landmarks_restart(encoder->landmarks);
    }
    if (job->out.status == HUFF_OK && job->claim.size > 0) {
        huff_landmarks_locate(encoder->landmarks, &job->shifts, job->claim.data, job->claim.size,
                              job->offset);
    }
}

static fetched fetch(void *owner, void *slot)
{
    encode_job *const job = slot;
    memset(job, 0, offsetof(encode_job, input_buffer));
    huff_encoder *const encoder = owner;
    stream_context *const stream = &encoder->stream;
    frame_input *const input = &stream->input;
    if (input->source == NULL) {
        input->ended = stream->action != HUFF_CONTINUE;
    }
    job->offset = input->position;
    job->out.status = huff_input_claim(input, &job->claim, job->input_buffer, CHUNK_MAX_SIZE, 0);
    job->out.is_last = job->claim.size < CHUNK_MAX_SIZE && stream->action == HUFF_FINISH;
    if (job->out.status == HUFF_OK && job->claim.size == 0 && !job->out.is_last) {
        job->out.status = HUFF_AGAIN;
    }
    if (job->out.status == HUFF_OK && encoder->landmarks != NULL) {
        locate(encoder, job);
    }
    if (job->out.status != HUFF_OK) {
        return (fetched){.ends_run = true};
    }
    job->is_first = !encoder->has_started;
    encoder->has_started = true;

    /* Only a lone thread knows where its output will go, and can write it there. */
    const bool is_alone = stream->options.threads == 1;
    if (is_alone) {
        huff_output_settle(&stream->output);
    }
    uint8_t *place = NULL;
    const bool fits = huff_output_reserve(&stream->output, job->claim.size + JOB_SLACK, &place);
    job->out.bytes = is_alone && place != NULL ? place : job->output_buffer;
    return (fetched){job->out.is_last || !fits, job->claim.size == CHUNK_MAX_SIZE};
}

static uint8_t *put_header(const huff_encoder *encoder, uint8_t *dst)
{
    if (writes_gzip(encoder)) {
        return dst + huff_gzip_header(dst);
    }
    const huff_table *const table = encoder->stream.options.table;
    return huff_frame_header_put(dst,
                                 (frame_header){table != NULL, table ? huff_table_id(table) : 0});
}

static void work(const void *owner, void *scratch, void *slot)
{
    encode_job *const job = slot;
    const huff_encoder *const encoder = owner;
    const size_t claimed = job->claim.size;
    if (job->out.status == HUFF_OK) {
        job->out.status = huff_claim_complete(&job->claim, encoder->stream.input.source);
    }
    if (job->out.status != HUFF_OK) {
        return;
    }
    const uint8_t *const src = job->claim.data;
    const size_t size = job->claim.size;
    job->out.is_last |= size < claimed;

    uint8_t *next = job->is_first ? put_header(encoder, job->out.bytes) : job->out.bytes;
    job->header_size = (size_t)(next - job->out.bytes);
    if (size > 0 && writes_gzip(encoder)) {
        const kernel_table *const kernels = encoder->stream.kernels;
        job->packed.records[job->packed.count++] =
            (frame_record){.size = (uint32_t)size, .crc = kernels->crc32(src, size)};
        next += huff_gzip_chunk(kernels, next, src, size);
    } else if (size > 0) {
        job->out.status =
            huff_pack(scratch, &job->packed, next, src, size, job->offset, &job->shifts);
        next = job->packed.end;
    }
    job->out.size = (size_t)(next - job->out.bytes);
}

static uint8_t *put_end(const huff_encoder *encoder, uint8_t *dst)
{
    const frame_record end = end_mark_of(&encoder->ledger);
    if (writes_gzip(encoder)) {
        return dst + huff_gzip_trailer(dst, end.crc, end.offset);
    }
    return huff_ledger_put_closing(huff_record_put(dst, &end), &encoder->ledger);
}

static bool deliver(void *owner, void *slot)
{
    encode_job *const job = slot;
    huff_encoder *const encoder = owner;
    if (job->out.status == HUFF_OK) {
        if (job->is_first) {
            huff_ledger_start(&encoder->ledger, job->header_size);
            encoder->used_base = false;
        }
        for (size_t i = 0; i < job->packed.count; i++) {
            const frame_record *const chunk = &job->packed.records[i];
            huff_ledger_add(&encoder->ledger, chunk->size, chunk->crc,
                            huff_record_size(chunk) + chunk->payload_size);
            encoder->used_base |= chunk->tag == TAG_BASED_CHUNK;
        }
        if (job->out.is_last) {
            job->out.size =
                (size_t)(put_end(encoder, job->out.bytes + job->out.size) - job->out.bytes);
        }
    }
    return huff_context_deliver(&encoder->stream, &job->out);
}

huff_status huff_encoder_create(huff_encoder **encoder, const huff_options *options)
{
    static const pipeline_steps STEPS = {
        sizeof(encode_job), sizeof(chunk_packer), prepare, fetch, work, deliver};
    if (encoder == NULL) {
        return HUFF_ERROR_ARGUMENT;
    }
    *encoder = NULL;
    huff_options resolved;
    huff_status status = huff_options_resolve(&resolved, options);
    if (status != HUFF_OK) {
        return status;
    }
    plan_settings settings = {.level = resolved.level};
    settings.is_named = resolved.filter != NULL && strcmp(resolved.filter, "auto") != 0;
    if (settings.is_named && !huff_filter_from_name(&settings.named, resolved.filter)) {
        return HUFF_ERROR_FILTER;
    }

    huff_encoder *const made = malloc(sizeof *made);
    status = made ? huff_context_init(&made->stream, &resolved, &STEPS, made) : HUFF_ERROR_MEMORY;
    if (status != HUFF_OK) {
        free(made);
        return status;
    }
    made->settings = settings;
    made->used_base = false;
    made->landmarks = NULL;
    huff_encoder_reset(made);
    if (resolved.base != NULL && resolved.format == HUFF_FORMAT_HUF) {
        status = huff_landmarks_make(&made->landmarks, resolved.base, made->stream.kernels);
    }
    if (status != HUFF_OK) {
        huff_encoder_free(made);
        return status;
    }
    *encoder = made;
    return HUFF_OK;
}

void huff_encoder_reset(huff_encoder *encoder)
{
    huff_context_reset(&encoder->stream);
    encoder->has_started = false;
}

int huff_encoder_used_base(const huff_encoder *encoder)
{
    return encoder->used_base;
}

void huff_encoder_free(huff_encoder *encoder)
{
    if (encoder != NULL) {
        huff_pipeline_free(encoder->stream.line);
        huff_landmarks_free(encoder->landmarks);
        free(encoder);
    }
}

huff_status huff_encode(huff_encoder *encoder, huff_buffers *buffers, huff_action action)
{
    if (encoder == NULL) {
        return HUFF_ERROR_ARGUMENT;
    }
    if (encoder->stream.options.format == HUFF_FORMAT_ALGS4) {
        return HUFF_ERROR_UNSUPPORTED;
    }
    const huff_status status = huff_context_push(&encoder->stream, buffers, action);
    if (status == HUFF_OK && action == HUFF_FINISH) {
        huff_encoder_reset(encoder);
    }
    return status;
}

huff_status huff_encode_stream(huff_encoder *encoder, const huff_source *source,
                               const huff_sink *sink)
{
    if (encoder == NULL || !is_source(source) || sink == NULL || !is_sink_or_null(sink)) {
        return HUFF_ERROR_ARGUMENT;
    }
    if (encoder->stream.options.format == HUFF_FORMAT_ALGS4) {
        return huff_algs4_compress(encoder->stream.kernels, source, sink);
    }
    huff_encoder_reset(encoder);
    huff_context_connect(&encoder->stream, source, sink);
    const huff_status status = huff_context_run(&encoder->stream);
    huff_encoder_reset(encoder);
    return status;
}
