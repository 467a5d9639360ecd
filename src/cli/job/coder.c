#include "cli/job/coder.h"

#include "cli/show/bad_filter.h"
#include "cli/show/base_words.h"
#include "console/environment.h"
#include "files/system.h"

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
        settings.base = coding->bases.base;
        settings.long_mode = coding->chosen->long_mode;
    }
    return settings;
}

static bool open_bases(coder *coding)
{
    if (!bases_open(&coding->bases, coding->chosen)) {
        return false;
    }
    turn_take(&coding->turn, &coding->bases, coding->chosen);
    if (coding->turn.count == 0) {
        return true;
    }
    /* The run before this one may have changed the folder since it was listed. */
    bases_close(&coding->bases);
    return bases_open(&coding->bases, coding->chosen);
}

int coder_start(coder *coding, const options *chosen)
{
    *coding = (coder){.chosen = chosen, .threads = thread_count(chosen->threads)};
    if (chosen->table != NULL && !load_table(coding, chosen->table)) {
        return EXIT_FAILURE;
    }
    /* A listing only names the files of the base, and can do without. */
    if (chosen->base_count > 0 && !open_bases(coding) && chosen->task != TASK_LIST) {
        return EXIT_FAILURE;
    }
    if (chosen->task != TASK_COMPRESS) {
        return EXIT_SUCCESS;
    }
    if (chosen->base_count > 0 && !bases_prepare(&coding->bases)) {
        return EXIT_FAILURE;
    }
    const huff_options settings = library_options(coding, chosen->format);
    const huff_status status = huff_encoder_create(&coding->encoder, &settings);
    if (status == HUFF_ERROR_FILTER) {
        explain_bad_filter(chosen->filter);
        return EXIT_MISUSE;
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
    lineage_free(coding->family);
    bases_close(&coding->bases);
    turn_end(&coding->turn);
    huff_table_free(coding->table);
    file_set_free(&coding->table_file);
}

/* An input that is a part must not come to need itself, except in a plain `huff --base f f`. */
static huff_status limit_parts(coder *coding, size_t part)
{
    const options *const chosen = coding->chosen;
    base_set *const set = &coding->bases;
    if (set->count == 0 || (set->count == 1 && !part_files_at(set->files, 0)->is_found &&
                            !chosen->several && !chosen->remove_source)) {
        return huff_encoder_allow_parts(coding->encoder, NULL);
    }
    if (coding->family == NULL) {
        coding->family = lineage_trace(set);
    }
    if (coding->family == NULL ||
        (part != HUFF_NO_PART && !lineage_find_outputs(coding->family, chosen->output_dir))) {
        return HUFF_ERROR_MEMORY;
    }
    /* Frames that are joined in one stream, or need a table, cannot serve as each other's bases. */
    const bool stands_alone =
        part != HUFF_NO_PART && ((chosen->several && chosen->to_stdout) || coding->table != NULL);
    memset(set->uses, 0, set->count);
    return huff_encoder_allow_parts(
        coding->encoder, stands_alone ? set->uses : lineage_allowed(coding->family, part));
}

huff_status coder_compress(coder *coding, input *in, const huff_sink *sink)
{
    const size_t part = bases_find(&coding->bases, &in->stat);
    const huff_source source = input_source(in);
    huff_status status = limit_parts(coding, part);
    status = status == HUFF_OK ? huff_encode_stream(coding->encoder, &source, sink) : status;
    if (status != HUFF_OK) {
        return status;
    }
    huff_encoder_used_parts(coding->encoder, coding->bases.uses);
    return part == HUFF_NO_PART || coding->family == NULL || lineage_note(coding->family, part)
               ? HUFF_OK
               : HUFF_ERROR_MEMORY;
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
    if (is_about_base(status)) {
        const huff_base_fault fault =
            coding->encoder != NULL ? huff_encoder_base_fault(coding->encoder)
                                    : huff_decoder_base_fault(coding->decoders[HUFF_FORMAT_HUF]);
        return explain_base_fault(&coding->bases, in->name, status, fault);
    }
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
    case HUFF_ERROR_READ_BACK:
        return fail(in->name,
                    "a later frame was made with --long, so give --long to expand it from a pipe");
    default:
        return fail(in->name, "%s", cause);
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
