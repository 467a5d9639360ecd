/* The encoder: cuts its input into chunks, and wraps them as a .huf frame or a gzip member. */
#include <stdlib.h>

#include "api/context.h"
#include "formats/algs4.h"
#include "formats/gzip.h"
#include "frame/checksum.h"
#include "frame/ledger.h"
#include "frame/pack.h"
#include "frame/table.h"

/* Beyond a chunk's size, the room that a job needs for its output. */
enum { JOB_SLACK = FRAME_HEADER_MAX_SIZE + PACK_SLACK + END_MAX_SIZE };

typedef struct encode_job {
    job_result out;
    bool is_first;
    input_claim claim;
    uint64_t offset;
    relay_turn turn;
    lead_list leads;
    packed_chunks packed;
    size_t header_size; /* Of the frame, at the start of the first result. */
    alignas(KERNEL_BATCH) uint8_t input_buffer[CHUNK_MAX_SIZE + KERNEL_MARGIN];
    alignas(KERNEL_BATCH) uint8_t output_buffer[CHUNK_MAX_SIZE + JOB_SLACK];
} encode_job;

_Static_assert((int)CHUNK_MAX_SIZE <= (int)GZIP_MAX_CHUNK &&
                   GZIP_HEADER_SIZE + GZIP_CHUNK_MARGIN + GZIP_TRAILER_SIZE <= JOB_SLACK,
               "a job's buffers serve for gzip too");

struct huff_encoder {
    plan_settings settings;
    const base_survey *survey; /* NULL without a base. */
    locator *finder;           /* Used by fetch; NULL without a base or long mode. */
    uint8_t *uses;             /* Used by deliver: a huff_part_use for each part. */
    bool used_base;            /* Used by deliver. */
    bool has_started;          /* Used by fetch. */
    uint64_t jobs;             /* Used by fetch: how many this frame has had. */
    plan_relay relay;
    frame_ledger ledger; /* Used by deliver. */
    stream_context stream;
};

static bool writes_gzip(const huff_encoder *encoder)
{
    return encoder->stream.options.format == HUFF_FORMAT_GZIP;
}

static bool is_long(const huff_encoder *encoder)
{
    const huff_options *const options = &encoder->stream.options;
    return options->long_mode != 0 && options->format == HUFF_FORMAT_HUF;
}

static void prepare(const void *owner, void *scratch)
{
    const huff_encoder *const encoder = owner;
    const huff_options *const options = &encoder->stream.options;
    huff_packer_init(scratch, encoder->stream.kernels, &encoder->settings,
                     options->table == NULL ? NULL : &options->table->code, encoder->survey);
}

static void release(void *scratch)
{
    huff_packer_release(scratch);
}

/* Where a chunk lies in the base is judged from where the last did, so this goes in order. */
static void locate(huff_encoder *encoder, encode_job *job)
{
    const size_t claimed = job->claim.size;
    job->out.status = huff_claim_complete(&job->claim, encoder->stream.input.source);
    job->out.is_last |= job->claim.size < claimed;
    if (job->out.status == HUFF_OK && job->claim.size > 0) {
        huff_locate(encoder->finder, &job->leads, job->claim.data, job->claim.size, job->offset);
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
    if (is_long(encoder) && stream->whole.source == NULL) {
        job->out.status = HUFF_ERROR_READ_BACK;
        return (fetched){.ends_run = true};
    }
    job->offset = input->position;
    job->out.status = huff_input_claim(input, &job->claim, job->input_buffer, CHUNK_MAX_SIZE, 0);
    job->out.is_last = job->claim.size < CHUNK_MAX_SIZE && stream->action == HUFF_FINISH;
    if (job->out.status == HUFF_OK && job->claim.size == 0 && !job->out.is_last) {
        job->out.status = HUFF_AGAIN;
    }
    if (job->out.status == HUFF_OK && encoder->finder != NULL) {
        locate(encoder, job);
    }
    if (job->out.status != HUFF_OK) {
        return (fetched){.ends_run = true};
    }
    job->is_first = !encoder->has_started;
    encoder->has_started = true;
    job->turn = huff_turn_begin(&encoder->relay, encoder->jobs++);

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
    return huff_frame_header_put(
        dst, (frame_header){table != NULL, is_long(encoder), table ? huff_table_id(table) : 0});
}

static void encode(const huff_encoder *encoder, chunk_packer *packer, encode_job *job)
{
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
        packer->turn = &job->turn;
        const size_t following = encoder->stream.options.threads > 1 ? 0 : job->claim.following;
        const pack_request request = {
            src, size, job->offset, &job->leads, &encoder->stream.whole, min_size(following, size)};
        job->out.status = huff_pack(packer, &job->packed, next, &request);
        job->out.fault = packer->view.fault;
        next = job->packed.end;
    }
    job->out.size = (size_t)(next - job->out.bytes);
}

static void work(const void *owner, void *scratch, void *slot)
{
    encode_job *const job = slot;
    encode(owner, scratch, job);
    huff_turn_pass(&job->turn, NULL);
}

static uint8_t *put_end(const huff_encoder *encoder, uint8_t *dst)
{
    const frame_record end = end_mark_of(&encoder->ledger);
    if (writes_gzip(encoder)) {
        return dst + huff_gzip_trailer(dst, end.crc, end.offset);
    }
    return huff_ledger_put_closing(huff_record_put(dst, &end), &encoder->ledger);
}

static size_t part_count(const huff_encoder *encoder)
{
    return encoder->stream.options.base != NULL ? encoder->stream.options.base->count : 0;
}

static void forget_uses(huff_encoder *encoder)
{
    if (encoder->used_base) {
        memset(encoder->uses, HUFF_USE_NONE, part_count(encoder));
    }
    encoder->used_base = false;
}

static bool deliver(void *owner, void *slot)
{
    encode_job *const job = slot;
    huff_encoder *const encoder = owner;
    if (job->out.status == HUFF_OK) {
        if (job->is_first) {
            huff_ledger_start(&encoder->ledger, job->header_size);
            forget_uses(encoder);
        }
        for (size_t i = 0; i < job->packed.count; i++) {
            const frame_record *const chunk = &job->packed.records[i];
            huff_ledger_add(&encoder->ledger, chunk->size, chunk->crc,
                            huff_record_size(chunk) + chunk->payload_size);
            if (needs_part(chunk)) {
                encoder->used_base = true;
                encoder->uses[job->packed.parts[i]] = HUFF_USE_DIRECT;
            }
        }
        if (job->out.is_last) {
            job->out.size =
                (size_t)(put_end(encoder, job->out.bytes + job->out.size) - job->out.bytes);
        }
    }
    return huff_context_deliver(&encoder->stream, &job->out);
}

static huff_status start_locating(huff_encoder *encoder)
{
    const huff_options *const options = &encoder->stream.options;
    if (options->format != HUFF_FORMAT_HUF || (options->base == NULL && !is_long(encoder))) {
        return HUFF_OK;
    }
    if (options->base != NULL) {
        const huff_status status = huff_base_prepare(options->base, NULL);
        if (status != HUFF_OK) {
            return status;
        }
        encoder->survey = options->base->prepared->survey;
    }
    encoder->uses = calloc(part_count(encoder) + 1, 1);
    encoder->finder =
        huff_locator_create(encoder->stream.kernels, encoder->survey, is_long(encoder));
    return encoder->uses != NULL && encoder->finder != NULL ? HUFF_OK : HUFF_ERROR_MEMORY;
}

huff_status huff_encoder_create(huff_encoder **encoder, const huff_options *options)
{
    static const pipeline_stages STAGES = {
        sizeof(encode_job), sizeof(chunk_packer), prepare, release, fetch, work, deliver};
    if (encoder == NULL) {
        return HUFF_ERROR_ARGUMENT;
    }
    *encoder = NULL;
    huff_options resolved;
    huff_status status = huff_options_resolve(&resolved, options);
    if (status != HUFF_OK) {
        return status;
    }
    plan_settings settings;
    if (!huff_settings_init(&settings, resolved.level, resolved.filter)) {
        return HUFF_ERROR_FILTER;
    }

    huff_encoder *const made = malloc(sizeof *made);
    status = made ? huff_context_init(&made->stream, &resolved, &STAGES, made) : HUFF_ERROR_MEMORY;
    if (status != HUFF_OK) {
        free(made);
        return status;
    }
    made->settings = settings;
    huff_relay_init(&made->relay);
    made->used_base = false;
    made->survey = NULL;
    made->finder = NULL;
    made->uses = NULL;
    huff_encoder_reset(made);
    status = start_locating(made);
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
    encoder->jobs = 0;
}

static bool is_idle(const huff_encoder *encoder)
{
    return encoder != NULL && !encoder->has_started && encoder->stream.input.end == 0;
}

huff_status huff_encoder_set_layout(huff_encoder *encoder, const huff_layout *layout)
{
    return is_idle(encoder) && huff_layout_import(&encoder->settings.layout, layout)
               ? HUFF_OK
               : HUFF_ERROR_ARGUMENT;
}

huff_status huff_encoder_allow_parts(huff_encoder *encoder, const uint8_t *allowed)
{
    if (!is_idle(encoder)) {
        return HUFF_ERROR_ARGUMENT;
    }
    if (encoder->finder != NULL) {
        huff_locator_allow(encoder->finder, allowed);
    }
    return HUFF_OK;
}

void huff_encoder_used_parts(const huff_encoder *encoder, uint8_t *uses)
{
    for (size_t i = 0; i < part_count(encoder); i++) {
        uses[i] = encoder->used_base ? encoder->uses[i] : HUFF_USE_NONE;
    }
    if (encoder->used_base) {
        huff_chains_mark_beneath(encoder->survey->links, part_count(encoder), uses);
    }
}

huff_base_fault huff_encoder_base_fault(const huff_encoder *encoder)
{
    return encoder->stream.fault;
}

int huff_encoder_used_base(const huff_encoder *encoder)
{
    return encoder->used_base;
}

void huff_encoder_free(huff_encoder *encoder)
{
    if (encoder != NULL) {
        huff_pipeline_free(encoder->stream.line);
        huff_relay_destroy(&encoder->relay);
        huff_locator_free(encoder->finder);
        free(encoder->uses);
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
