/* Sums up .huf data from its headers. */
#include <stdlib.h>

#include "api/context.h"
#include "chunk/words.h"
#include "filter/names.h"
#include "frame/checksum.h"
#include "frame/reader.h"

typedef struct inspector {
    frame_input input;
    frame_reader reader;
    uint8_t held[INPUT_MAX_HELD];
    uint8_t payload[CHUNK_MAX_SIZE];
} inspector;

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
    char words[WORDS_SIZE] = "stored as it is";
    huff_chunk_info info = {
        .content_offset = state->reader.base + chunk->offset,
        .content_size = chunk->size,
        .compressed_size = (uint32_t)huff_record_size(chunk) + chunk->payload_size,
        .crc32 = chunk->crc,
        .filter = name,
        .steps = words,
        .uses_base = chunk->tag == TAG_BASED_CHUNK,
        .stored_blocks = chunk->tag == TAG_STORED_CHUNK,
    };
    payload_outline outline = {.filter = planes_filter(1)};
    field_cursor cursor = {claim.data, claim.size, HUFF_OK};
    if (info.uses_base) {
        huff_base_fields_take(&cursor);
        status = cursor.status;
    }
    if (status == HUFF_OK && chunk->tag != TAG_STORED_CHUNK) {
        status = huff_payload_outline(&outline, &info, cursor.next, cursor.left);
        huff_outline_words(words, &outline);
    }
    if (status == HUFF_OK) {
        huff_filter_name(name, &outline.filter);
        info.delta_order = (uint32_t)min_size(outline.filter.how.order, 2);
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

huff_status huff_inspect(huff_summary *summary, const huff_source *source,
                         huff_chunk_visitor *visit, void *context)
{
    if (summary == NULL || !is_source(source)) {
        return HUFF_ERROR_ARGUMENT;
    }
    *summary = (huff_summary){0};
    inspector *const state = malloc(sizeof *state);
    if (state == NULL) {
        return HUFF_ERROR_MEMORY;
    }
    huff_input_start(&state->input, source, state->held);
    huff_reader_start(&state->reader, &state->input);
    huff_status status = HUFF_OK;
    for (reader_event event = FOUND_FRAME; status == HUFF_OK && event != FOUND_INPUT_END;) {
        status = huff_reader_next(&state->reader, &event);
        if (status == HUFF_OK && event == FOUND_CHUNK) {
            summary->base_chunks += state->reader.chunk.tag == TAG_BASED_CHUNK;
            status = visit != NULL
                         ? visit_chunk(state, visit, context)
                         : huff_input_skip(&state->input, state->reader.chunk.payload_size);
        } else if (status == HUFF_OK && event == FOUND_FRAME_END) {
            add_frame(summary, &state->reader);
        }
    }
    summary->compressed_size = state->input.position;
    free(state);
    return status;
}
