/* -l: learning about each file. */
#include "cli/job/identify.h"
#include "cli/show/report.h"
#include "cli/tasks.h"

#include <stdio.h>
#include <string.h>

#define MOST_LINES 12 /* Of filters, and of steps, for a person to read. */

typedef struct lister {
    coder *coding;
    size_t files;
    uint64_t compressed_size;
    uint64_t content_size;
} lister;

typedef struct findings {
    const base_set *bases;
    details details;
    size_t part_count;
    needed_part parts[HUFF_MAX_PARTS];
} findings;

static void note_part(void *context, const huff_part_id *id)
{
    findings *const found = context;
    if (found->part_count < HUFF_MAX_PARTS) {
        found->parts[found->part_count++] = (needed_part){*id, bases_path_of(found->bases, *id)};
    }
}

static void tally_chunk(void *context, const huff_chunk_info *chunk)
{
    details *const found = &((findings *)context)->details;
    tally_add(&found->filters, chunk->filter, chunk->delta_order);
    tally_add(&found->steps, chunk->steps, 0);
    found->stored_blocks += chunk->stored_blocks;
    found->repeat_blocks += chunk->repeat_blocks;
    found->by_symbol_blocks += chunk->by_symbol_blocks;
    found->by_node_blocks += chunk->by_node_blocks;
    found->table_blocks += chunk->table_blocks;
    found->map_blocks += chunk->map_blocks;
}

/* The details and the parts last until the next call. */
static huff_status inspect(listing *file, input *in, const coder *coding)
{
    static findings found;
    const options *const chosen = coding->chosen;
    const bool is_verbose = chosen->verbosity == VERBOSITY_VERBOSE;
    found.bases = &coding->bases;
    found.part_count = 0;
    if (is_verbose) {
        memset(&found.details, 0, sizeof found.details);
        file->details = &found.details;
    }
    const huff_source source = input_source(in);
    const huff_status status =
        huff_inspect_parts(&file->summary, &source, is_verbose ? tally_chunk : NULL,
                           is_verbose || chosen->json ? note_part : NULL, &found);
    file->parts = found.parts;
    file->part_count = found.part_count;
    if (is_verbose && !chosen->json) {
        tally_trim(&found.details.filters, MOST_LINES);
        tally_trim(&found.details.steps, MOST_LINES);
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
    const huff_status status = found.format == HUFF_FORMAT_HUF ? inspect(&file, in, state->coding)
                                                               : measure(&file, in, state->coding);
    if (status == HUFF_OK) {
        show(state, &file);
        return true;
    }
    return found.format == HUFF_FORMAT_HUF ? coder_fail_reading(state->coding, in, status)
                                           : coder_fail(state->coding, in, status);
}

static visit_result list_file(void *context, const entry *file)
{
    input in;
    if (!input_open(&in, file)) {
        return VISIT_FAILED;
    }
    const bool ok = list_input(context, &in);
    input_close(&in);
    return ok ? VISIT_DONE : VISIT_FAILED;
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
