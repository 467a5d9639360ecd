/* -l: learning about each file. */
#include "identify.h"
#include "report.h"
#include "tasks.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct lister {
    coder *coding;
    size_t files;
    uint64_t compressed_size;
    uint64_t content_size;
} lister;

typedef struct survey {
    listing *file;
    bool out_of_memory;
} survey;

/* The list stays short: the format has only so many filters. */
static filter_use *find_or_add_filter(listing *file, const huff_chunk_info *chunk)
{
    filter_use wanted = {.delta_order = chunk->delta_order};
    snprintf(wanted.name, sizeof wanted.name, "%s", chunk->filter);
    for (size_t i = 0; i < file->filter_count; i++) {
        filter_use *const use = &file->filters[i];
        if (use->delta_order == wanted.delta_order && strcmp(use->name, wanted.name) == 0) {
            return use;
        }
    }
    filter_use *const longer = realloc(file->filters, (file->filter_count + 1) * sizeof *longer);
    if (longer == NULL) {
        return NULL;
    }
    file->filters = longer;
    longer[file->filter_count] = wanted;
    return &longer[file->filter_count++];
}

static void tally_chunk(void *context, const huff_chunk_info *chunk)
{
    survey *const state = context;
    listing *const file = state->file;
    filter_use *const use = find_or_add_filter(file, chunk);
    if (use == NULL) {
        state->out_of_memory = true;
        return;
    }
    use->chunks++;
    file->stored_blocks += chunk->stored_blocks;
    file->repeat_blocks += chunk->repeat_blocks;
    file->by_symbol_blocks += chunk->by_symbol_blocks;
    file->by_node_blocks += chunk->by_node_blocks;
    file->table_blocks += chunk->table_blocks;
}

static huff_status inspect(listing *file, input *in, bool detailed)
{
    const huff_source source = input_source(in);
    survey state = {.file = file};
    file->detailed = detailed;
    const huff_status status =
        huff_inspect(&file->summary, &source, detailed ? tally_chunk : NULL, &state);
    return status == HUFF_OK && state.out_of_memory ? HUFF_ERROR_MEMORY : status;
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
    const huff_status status = found.format == HUFF_FORMAT_HUF
                                   ? inspect(&file, in, chosen->verbosity == VERBOSITY_VERBOSE)
                                   : measure(&file, in, state->coding);
    if (status == HUFF_OK) {
        show(state, &file);
    }
    free(file.filters);
    return status == HUFF_OK || coder_fail(state->coding, in, status);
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
