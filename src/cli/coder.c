#include "coder.h"

#include "environment.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define SALVAGE_HINT "huff -d --salvage recovers what is intact"

/* With room for a longer table from a newer huff, so that it is not taken for a damaged one. */
typedef struct table_bytes {
    uint8_t data[64 * 1024];
    size_t size;
} table_bytes;

static int collect_table(void *context, const void *data, size_t size)
{
    table_bytes *const bytes = context;
    const size_t room = sizeof bytes->data - bytes->size;
    const size_t count = size < room ? size : room;
    memcpy(bytes->data + bytes->size, data, count);
    bytes->size += count;
    return count < room ? 0 : -1;
}

static bool load_table(coder *coding, const char *path)
{
    input in;
    if (!input_open(&in, &(entry){.path = path})) {
        return false;
    }
    table_bytes bytes = {.size = 0};
    huff_status status = input_copy(&in, &(huff_sink){&bytes, collect_table});
    if (status != HUFF_ERROR_READ) {
        status = huff_table_load(&coding->table, bytes.data, bytes.size);
    }
    if (status == HUFF_OK && !file_set_add(&coding->table_file, &in.stat)) {
        status = HUFF_ERROR_MEMORY;
    }
    const bool loaded = status == HUFF_OK || coder_fail(coding, &in, status);
    input_close(&in);
    return loaded;
}

static huff_options library_options(const coder *coding, huff_format format)
{
    huff_options settings = HUFF_OPTIONS_INIT;
    settings.format = format;
    settings.threads = coding->threads;
    if (format == HUFF_FORMAT_HUF) {
        settings.level = coding->chosen->level;
        settings.filter = coding->chosen->filter;
        settings.table = coding->table;
        settings.base = coding->base.base;
    }
    return settings;
}

/* There is one encoder at a time, so that memory stays within its bound. */
static huff_status prepare_encoder(coder *coding, bool with_base)
{
    if (coding->encoder != NULL && coding->encoder_has_base == with_base) {
        return HUFF_OK;
    }
    huff_encoder_free(coding->encoder);
    huff_options settings = library_options(coding, coding->chosen->format);
    if (!with_base) {
        settings.base = NULL;
    }
    coding->encoder_has_base = with_base;
    return huff_encoder_create(&coding->encoder, &settings);
}

static bool is_fault_of_base(huff_status status)
{
    return status == HUFF_ERROR_BASE_UNUSABLE || status == HUFF_ERROR_BASE_READ;
}

int coder_start(coder *coding, const options *chosen)
{
    *coding = (coder){.chosen = chosen, .threads = thread_count(chosen)};
    if (chosen->table != NULL && !load_table(coding, chosen->table)) {
        return EXIT_FAILURE;
    }
    if (chosen->base != NULL && chosen->task != TASK_LIST &&
        !base_file_open(&coding->base, chosen->base)) {
        return EXIT_FAILURE;
    }
    if (chosen->task != TASK_COMPRESS) {
        return EXIT_SUCCESS;
    }
    const huff_status status = prepare_encoder(coding, true);
    if (status == HUFF_ERROR_FILTER) {
        fail(NULL, "unknown filter '%s'; try auto, none, bf16, f32, s16x2, s24, record30 or rgb",
             chosen->filter);
        return EXIT_MISUSE;
    }
    if (is_fault_of_base(status)) {
        base_file_fail(&coding->base, status);
        return EXIT_FAILURE;
    }
    if (status != HUFF_OK) {
        fail(NULL, "%s", huff_status_message(status));
        return EXIT_FAILURE;
    }
    return EXIT_SUCCESS;
}

void coder_free(coder *coding)
{
    huff_encoder_free(coding->encoder);
    for (size_t format = 0; format < FORMAT_COUNT; format++) {
        huff_decoder_free(coding->decoders[format]);
    }
    base_file_close(&coding->base);
    huff_table_free(coding->table);
    file_set_free(&coding->table_file);
}

huff_status coder_compress(coder *coding, input *in, const huff_sink *sink)
{
    /* A set of outputs that seems to hold the base must really do so. */
    const bool stands_alone = coding->chosen->several && is_base_file(&coding->base, &in->stat);
    const huff_status status = prepare_encoder(coding, !stands_alone);
    const huff_source source = input_source(in);
    return status == HUFF_OK ? huff_encode_stream(coding->encoder, &source, sink) : status;
}

bool coder_used_base(const coder *coding)
{
    return coding->encoder != NULL && huff_encoder_used_base(coding->encoder) != 0;
}

static huff_status prepare_decoder(coder *coding, huff_format format)
{
    if (coding->decoders[format] != NULL) {
        return HUFF_OK;
    }
    const huff_options settings = library_options(coding, format);
    return huff_decoder_create(&coding->decoders[format], &settings);
}

huff_status coder_expand(coder *coding, huff_format format, input *in, const huff_sink *sink)
{
    const huff_status status = prepare_decoder(coding, format);
    if (status != HUFF_OK) {
        return status;
    }
    const options *const chosen = coding->chosen;
    huff_decoder *const decoder = coding->decoders[format];
    const huff_source source = input_source(in);
    return chosen->has_range ? huff_decode_range(decoder, &source, sink, chosen->range_offset,
                                                 chosen->range_length, &coding->content_size)
                             : huff_decode_stream(decoder, &source, sink);
}

huff_status coder_salvage(coder *coding, input *in, const huff_sink *sink, losses *lost)
{
    const huff_status status = prepare_decoder(coding, HUFF_FORMAT_HUF);
    if (status != HUFF_OK) {
        return status;
    }
    const huff_source source = input_source(in);
    return huff_decode_salvage(coding->decoders[HUFF_FORMAT_HUF], &source, sink, note_loss, lost);
}

bool coder_fail(const coder *coding, const input *in, huff_status status)
{
    const char *const cause = huff_status_message(status);
    switch (status) {
    case HUFF_ERROR_READ:
        return input_fail(in);
    case HUFF_ERROR_RANGE:
        return fail(in->name, "the range reaches past the end: the content is %" PRIu64 " bytes",
                    coding->content_size);
    case HUFF_ERROR_TOO_LARGE:
        return coding->chosen->format == HUFF_FORMAT_ALGS4
                   ? fail(in->name, "too large: an algs4 file holds at most %d bytes", INT32_MAX)
                   : fail(in->name, "%s", cause);
    case HUFF_ERROR_TABLE_MISSING:
        return fail(in->name, "%s; name it with --table", cause);
    case HUFF_ERROR_TABLE_WRONG:
        return fail(in->name, "%s (%s is table %08" PRIx32 "; huff -lv shows the one needed)",
                    cause, coding->chosen->table, huff_table_id(coding->table));
    case HUFF_ERROR_BASE_MISSING:
        return fail(in->name, "%s; name it with --base", cause);
    case HUFF_ERROR_BASE_WRONG:
        return fail(in->name, "%s (%s is not what it was compressed against)", cause,
                    coding->base.path);
    default:
        return is_fault_of_base(status) ? base_file_fail(&coding->base, status)
                                        : fail(in->name, "%s", cause);
    }
}

static bool is_damage(huff_status status)
{
    return status == HUFF_ERROR_FORMAT || status == HUFF_ERROR_NEWER ||
           status == HUFF_ERROR_TRUNCATED || status == HUFF_ERROR_DAMAGED ||
           status == HUFF_ERROR_CHECKSUM || status == HUFF_ERROR_CHUNK_ORDER ||
           status == HUFF_ERROR_TRAILING;
}

bool coder_fail_reading(const coder *coding, const input *in, huff_status status)
{
    if (!is_damage(status) || in->head_size == 0) {
        return coder_fail(coding, in, status);
    }
    const char *const cause = huff_status_message(status);
    if (coding->chosen->salvage) {
        return fail(in->name, "nothing to salvage: %s", cause);
    }
    if (coding->chosen->task == TASK_LIST) {
        return fail(in->name, "%s; " SALVAGE_HINT, cause);
    }
    uint64_t position;
    uint64_t content_offset;
    huff_decoder_error_place(coding->decoders[HUFF_FORMAT_HUF], &position, &content_offset);
    return fail(in->name, "%s (at byte %" PRIu64 ", content offset %" PRIu64 "); " SALVAGE_HINT,
                cause, position, content_offset);
}
