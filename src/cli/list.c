/* -l: learning about each file. */
#include "identify.h"
#include "report.h"
#include "tasks.h"

#include <stdio.h>
#include <string.h>

#define MOST_LINES 12 /* Of filters, and of steps, for a person to read. */

typedef struct lister {
    coder *coding;
    size_t files;
    uint64_t compressed_size;
    uint64_t content_size;
} lister;

static void tally_chunk(void *context, const huff_chunk_info *chunk)
{
    details *const found = context;
    tally_add(&found->filters, chunk->filter, chunk->delta_order);
    tally_add(&found->steps, chunk->steps, 0);
    found->stored_blocks += chunk->stored_blocks;
    found->repeat_blocks += chunk->repeat_blocks;
    found->by_symbol_blocks += chunk->by_symbol_blocks;
    found->by_node_blocks += chunk->by_node_blocks;
    found->table_blocks += chunk->table_blocks;
    found->map_blocks += chunk->map_blocks;
}

/* The details last until the next call. */
static huff_status inspect(listing *file, input *in, const options *chosen)
{
    static details found;
    const huff_source source = input_source(in);
    if (chosen->verbosity != VERBOSITY_VERBOSE) {
        return huff_inspect(&file->summary, &source, NULL, NULL);
    }
    memset(&found, 0, sizeof found);
    file->details = &found;
    const huff_status status = huff_inspect(&file->summary, &source, tally_chunk, &found);
    if (!chosen->json) {
        tally_trim(&found.filters, MOST_LINES);
        tally_trim(&found.steps, MOST_LINES);
    }
    return status;
}

static int add_size(void *context, const void *data, size_t size)
{
    (void)data;
    *(uint64_t *)context += size;
    return 0;
}

/* A gzip trailer has only the last member's size, modulo 2^32. Expanding gives the true one. */
static huff_status measure(listing *file, input *in, coder *coding)
{
    const huff_sink counter = {&file->summary.content_size, add_size};
    const huff_status status = coder_expand(coding, file->format, in, &counter);
    file->summary.compressed_size = in->size;
    return status;
}

static void show(lister *state, const listing *file)
{
    if (state->coding->chosen->json) {
        fputs(state->files > 0 ? ",\n  " : "\n  ", stdout);
        print_json_object(file);
    } else {
        if (state->files == 0) {
            print_heading();
        }
        print_row(file);
    }
    state->files++;
    state->compressed_size += file->summary.compressed_size;
    state->content_size += file->summary.content_size;
}

static bool list_input(lister *state, input *in)
{
    const options *const chosen = state->coding->chosen;
    identity found;
    if (!identify(&found, chosen, in)) {
        return false;
    }
    if (!found.readable) {
        return refuse_foreign(chosen, in);
    }
    listing file = {.name = in->path != NULL ? in->path : "-", .format = found.format};
    const huff_status status = found.format == HUFF_FORMAT_HUF ? inspect(&file, in, chosen)
                                                               : measure(&file, in, state->coding);
    if (status == HUFF_OK) {
        show(state, &file);
        return true;
    }
    return found.format == HUFF_FORMAT_HUF ? coder_fail_reading(state->coding, in, status)
                                           : coder_fail(state->coding, in, status);
}

static bool list_file(void *context, const entry *file)
{
    input in;
    if (!input_open(&in, file)) {
        return false;
    }
    const bool ok = list_input(context, &in);
    input_close(&in);
    return ok;
}

bool list_files(coder *coding)
{
    lister state = {.coding = coding};
    const bool json = coding->chosen->json;
    if (json) {
        putchar('[');
    }
    const bool ok = walk(coding->chosen, list_file, &state);
    if (json) {
        puts(state.files > 0 ? "\n]" : "]");
    } else if (state.files > 1) {
        print_total(state.compressed_size, state.content_size, state.files);
    }
    return ok;
}
