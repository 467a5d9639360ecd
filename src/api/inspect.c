/* Sums up .huf data from its headers. */
#include <stdio.h>
#include <stdlib.h>

#include "api/context.h"
#include "chunk/words.h"
#include "content/id_set.h"
#include "filter/names.h"
#include "frame/checksum.h"
#include "frame/expand.h"
#include "frame/reader.h"

typedef struct inspector {
    frame_input input;
    frame_reader reader;
    id_set parts;
    edit_list edits;
    uint8_t held[INPUT_MAX_HELD];
    uint8_t payload[CHUNK_MAX_SIZE];
} inspector;

enum { REMARK_SIZE = 64 };

static void say_steps(char words[WORDS_SIZE + REMARK_SIZE], const frame_record *chunk,
                      const chunk_outline *outline)
{
    const bool is_long = chunk->tag == TAG_LONG_CHUNK;
    if (outline->is_copy) {
        snprintf(words, WORDS_SIZE, "a copy of %s", is_long ? "earlier content" : "the base");
    } else {
        huff_outline_words(words, &outline->payload);
    }
    snprintf(words + strlen(words), REMARK_SIZE, "%s",
             outline->edits > 0             ? ", after edits to it"
             : is_long && !outline->is_copy ? ", which is earlier content"
                                            : "");
}

static huff_status visit_chunk(inspector *state, huff_chunk_visitor *visit, void *context)
{
    const frame_record *const chunk = &state->reader.chunk;
    input_claim claim;
    huff_status status =
        huff_input_claim(&state->input, &claim, state->payload, chunk->payload_size, 0);
    if (status == HUFF_OK) {
        status = huff_claim_complete(&claim, state->input.source);
    }
    if (status != HUFF_OK || claim.size < chunk->payload_size) {
        return status != HUFF_OK ? status : HUFF_ERROR_TRUNCATED;
    }
    char name[FILTER_NAME_SIZE];
    char words[WORDS_SIZE + REMARK_SIZE] = "stored as it is";
    huff_chunk_info info = {
        .content_offset = state->reader.frame_offset + chunk->offset,
        .content_size = chunk->size,
        .compressed_size = (uint32_t)huff_record_size(chunk) + chunk->payload_size,
        .crc32 = chunk->crc,
        .filter = name,
        .steps = words,
        .stored_blocks = chunk->tag == TAG_STORED_CHUNK,
    };
    chunk_outline outline = {.payload.filter = planes_filter(1)};
    if (chunk->tag != TAG_STORED_CHUNK) {
        status = huff_chunk_outline(&outline, &info, &state->edits, chunk, claim.data);
    }
    if (status == HUFF_OK && chunk->tag != TAG_STORED_CHUNK) {
        say_steps(words, chunk, &outline);
    }
    if (status == HUFF_OK) {
        huff_filter_name(name, &outline.payload.filter);
        info.delta_order = (uint32_t)min_size(outline.payload.filter.how.order, 2);
        visit(context, &info);
    }
    return status;
}

static void add_frame(huff_summary *summary, const frame_reader *reader)
{
    const frame_mark totals = reader->ledger.now;
    summary->content_size += totals.offset;
    summary->crc32 = huff_crc32_join(summary->crc32, totals.crc, totals.offset);
    summary->frames++;
    summary->chunks += reader->ledger.chunks;
    if (reader->header.has_table && summary->table_frames++ == 0) {
        summary->table_id = reader->header.table_id;
    }
}

static huff_status visit_new_part(inspector *state, huff_part_visitor *visit, void *context)
{
    chunk_reference reference;
    huff_status status = huff_reader_reference(&state->reader, &reference);
    if (status == HUFF_OK && !huff_id_set_has(&state->parts, reference.part)) {
        status = huff_id_set_add(&state->parts, reference.part);
        visit(context, &reference.part);
    }
    return status == HUFF_ERROR_CAPACITY ? HUFF_OK : status;
}

int huff_is_long(const void *src, size_t size)
{
    field_cursor cursor = {src, size, HUFF_OK};
    const frame_header header = huff_frame_header_take(&cursor);
    return header.is_long && (cursor.status == HUFF_OK || cursor.status == HUFF_ERROR_TRUNCATED);
}

huff_status huff_inspect(huff_summary *summary, const huff_source *source,
                         huff_chunk_visitor *visit, void *context)
{
    return huff_inspect_parts(summary, source, visit, NULL, context);
}

huff_status huff_inspect_parts(huff_summary *summary, const huff_source *source,
                               huff_chunk_visitor *visit, huff_part_visitor *visit_part,
                               void *context)
{
    if (summary == NULL || !is_source(source)) {
        return HUFF_ERROR_ARGUMENT;
    }
    *summary = (huff_summary){0};
    inspector *const state = malloc(sizeof *state);
    if (state == NULL) {
        return HUFF_ERROR_MEMORY;
    }
    state->parts = (id_set){0};
    huff_input_start(&state->input, source, state->held);
    huff_reader_start(&state->reader, &state->input);
    huff_status status = HUFF_OK;
    for (reader_event event = FOUND_FRAME; status == HUFF_OK && event != FOUND_INPUT_END;) {
        status = huff_reader_next(&state->reader, &event);
        if (status == HUFF_OK && event == FOUND_CHUNK) {
            const frame_record *const chunk = &state->reader.chunk;
            summary->base_chunks += needs_part(chunk);
            summary->long_chunks += chunk->tag == TAG_LONG_CHUNK;
            if (visit_part != NULL && needs_part(chunk)) {
                status = visit_new_part(state, visit_part, context);
            }
            if (status == HUFF_OK) {
                status = visit != NULL ? visit_chunk(state, visit, context)
                                       : huff_input_skip(&state->input, chunk->payload_size);
            }
        } else if (status == HUFF_OK && event == FOUND_FRAME_END) {
            add_frame(summary, &state->reader);
        }
    }
    summary->compressed_size = state->input.position;
    free(state->parts.ids);
    free(state);
    return status;
}
