#include "inspection.h"

#include <stdio.h>

typedef struct totals {
    huff_chunk_info sums; /* Of the fields that are counts. */
    char latest_name[64];
} totals;

static void assert_name_is_accepted(const char *name)
{
    huff_options options = HUFF_OPTIONS_INIT;
    options.filter = name;
    huff_decoder *decoder = NULL;
    if (huff_decoder_create(&decoder, &options) != HUFF_OK) {
        fail_msg("huff_inspect names the filter \"%s\", which huff_options refuses", name);
    }
    huff_decoder_free(decoder);
}

static void visit(void *context, const huff_chunk_info *chunk)
{
    totals *const so_far = context;
    if (strcmp(chunk->filter, so_far->latest_name) != 0) {
        assert_name_is_accepted(chunk->filter);
        (void)snprintf(so_far->latest_name, sizeof so_far->latest_name, "%s", chunk->filter);
    }
    for (const char *at = chunk->steps; *at != '\0'; at++) {
        assert_in_range(*at, ' ', '~');
    }
    assert_in_range(chunk->delta_order, 0, 3);
    assert_in_range(chunk->uses_base, 0, 1);
    so_far->sums.stored_blocks += chunk->stored_blocks;
    so_far->sums.repeat_blocks += chunk->repeat_blocks;
    so_far->sums.by_symbol_blocks += chunk->by_symbol_blocks;
    so_far->sums.by_node_blocks += chunk->by_node_blocks;
    so_far->sums.table_blocks += chunk->table_blocks;
    so_far->sums.map_blocks += chunk->map_blocks;
    so_far->sums.uses_base += chunk->uses_base;
}

void assert_inspection_agrees(const byte_array *stream, const oracle_report *met)
{
    array_reader reader = {stream, SIZE_MAX, 0};
    const huff_source source = seekable_source(&reader);
    totals found = {.latest_name = "none"};
    huff_summary summary;
    assert_int_equal(huff_inspect(&summary, &source, visit, &found), HUFF_OK);
    assert_int_equal(summary.frames, met->frames);
    assert_int_equal(summary.chunks, met->stored_chunks + met->coded_chunks);
    assert_int_equal(summary.base_chunks, met->base_chunks);

    const size_t *const blocks = met->blocks;
    assert_int_equal(found.sums.stored_blocks, blocks[STORED] + met->stored_chunks);
    assert_int_equal(found.sums.repeat_blocks, blocks[REPEAT]);
    assert_int_equal(found.sums.by_symbol_blocks, blocks[BY_SYMBOL] + blocks[TABLE_BY_SYMBOL]);
    assert_int_equal(found.sums.by_node_blocks, blocks[BY_NODE] + blocks[TABLE_BY_NODE]);
    assert_int_equal(found.sums.table_blocks, blocks[TABLE_BY_SYMBOL] + blocks[TABLE_BY_NODE]);
    assert_int_equal(found.sums.map_blocks, blocks[MAP]);
    assert_int_equal(found.sums.uses_base, met->base_chunks);

    /* With no visitor it skips the payloads, and must still find the chunks that need a base. */
    assert_int_equal(huff_inspect(&summary, &source, NULL, NULL), HUFF_OK);
    assert_int_equal(summary.base_chunks, met->base_chunks);
}
