#include "cli/show/report.h"

#include "cli/names.h"
#include "cli/show/base_words.h"
#include "console/text.h"

#include <inttypes.h>
#include <stdbool.h>

static void print_sizes(uint64_t compressed_size, uint64_t content_size, const char *crc,
                        const char *format)
{
    printf("%14" PRIu64 " %14" PRIu64 " %7s  %-8s  %-6s  ", compressed_size, content_size,
           percent_text(compressed_size, content_size).text, crc, format);
}

void print_heading(void)
{
    printf("%14s %14s %7s  %-8s  %-6s  name\n", "compressed", "content", "ratio", "crc32",
           "format");
}

static void print_use(const char *label, const char *text, const char *remark, uint64_t chunks)
{
    printf("  %-8s ", label);
    print_escaped(stdout, text);
    printf("%s in %" PRIu64 " chunk%s\n", remark, chunks, chunks == 1 ? "" : "s");
}

static void print_choices(const details *found)
{
    static const char *const deltas[] = {"", " (delta)", " (second delta)", " (third delta)"};
    for (size_t i = 0; i < found->filters.size; i++) {
        const tally_row *const row = &found->filters.rows[i];
        print_use("filter:", row->text, deltas[row->variant < 3 ? row->variant : 3], row->chunks);
    }
    if (found->filters.others > 0) {
        print_use("filter:", "others", "", found->filters.others);
    }
    for (size_t i = 0; i < found->steps.size; i++) {
        print_use("steps:", found->steps.rows[i].text, ",", found->steps.rows[i].chunks);
    }
    if (found->steps.others > 0) {
        print_use("steps:", "others", ",", found->steps.others);
    }
}

static void print_parts(const listing *file)
{
    for (size_t i = 0; i < file->part_count; i++) {
        printf("  part:    %s", name_of_part(file->parts[i].id).text);
        if (file->parts[i].path != NULL) {
            fputs(", in ", stdout);
            print_escaped(stdout, file->parts[i].path);
        }
        putchar('\n');
    }
}

static void print_details(const listing *file)
{
    const huff_summary *const summary = &file->summary;
    const details *const found = file->details;
    printf("  frames:  %" PRIu64 "\n  chunks:  %" PRIu64 "\n", summary->frames, summary->chunks);
    if (summary->table_frames > 0) {
        printf("  table:   %08" PRIx32 "\n", summary->table_id);
    }
    if (summary->base_chunks > 0) {
        print_use("base:", "needed", "", summary->base_chunks);
    }
    print_parts(file);
    if (summary->long_chunks > 0) {
        print_use("long:", "earlier content", "", summary->long_chunks);
    }
    print_choices(found);
    printf("  blocks:  %" PRIu64 " stored, %" PRIu64 " of one byte, %" PRIu64 " by symbol, %" PRIu64
           " by node",
           found->stored_blocks, found->repeat_blocks, found->by_symbol_blocks,
           found->by_node_blocks);
    if (summary->table_frames > 0) {
        printf("; %" PRIu64 " with the table", found->table_blocks);
    }
    putchar('\n');
    if (found->map_blocks > 0) {
        printf("  maps:    %" PRIu64 "\n", found->map_blocks);
    }
}

void print_row(const listing *file)
{
    short_text crc = {"-"};
    if (file->format == HUFF_FORMAT_HUF) {
        snprintf(crc.text, sizeof crc.text, "%08" PRIx32, file->summary.crc32);
    }
    print_sizes(file->summary.compressed_size, file->summary.content_size, crc.text,
                format_name(file->format));
    print_escaped(stdout, file->name);
    puts(file->summary.base_chunks > 0 ? "  (needs a base)" : "");
    if (file->details != NULL) {
        print_details(file);
    }
}

void print_total(uint64_t compressed_size, uint64_t content_size, size_t files)
{
    print_sizes(compressed_size, content_size, "-", "-");
    printf("(total of %zu files)\n", files);
}

static void print_json_count(const char *key, bool known, uint64_t count)
{
    printf(", \"%s\": ", key);
    if (known) {
        printf("%" PRIu64, count);
    } else {
        fputs("null", stdout);
    }
}

static void print_json_checksum(const char *key, bool known, uint32_t checksum)
{
    printf(", \"%s\": ", key);
    if (known) {
        printf("\"%08" PRIx32 "\"", checksum);
    } else {
        fputs("null", stdout);
    }
}

static void print_json_tally(const char *key, const tally *counts, const char *text_key,
                             const char *variant_key)
{
    printf(", \"%s\": [", key);
    for (size_t i = 0; i < counts->size; i++) {
        printf("%s{\"%s\": ", i > 0 ? ", " : "", text_key);
        print_json_string(stdout, counts->rows[i].text);
        if (variant_key != NULL) {
            print_json_count(variant_key, true, counts->rows[i].variant);
        }
        print_json_count("chunks", true, counts->rows[i].chunks);
        putchar('}');
    }
    printf("], \"chunks_with_other_%s\": %" PRIu64, key, counts->others);
}

static void print_json_details(const details *found)
{
    print_json_tally("filters", &found->filters, "name", "delta_order");
    print_json_tally("steps", &found->steps, "text", NULL);
    printf(", \"blocks\": {\"stored\": %" PRIu64, found->stored_blocks);
    print_json_count("repeat", true, found->repeat_blocks);
    print_json_count("by_symbol", true, found->by_symbol_blocks);
    print_json_count("by_node", true, found->by_node_blocks);
    print_json_count("with_table", true, found->table_blocks);
    putchar('}');
    print_json_count("maps", true, found->map_blocks);
}

static void print_json_parts(const listing *file)
{
    fputs(", \"parts\": [", stdout);
    for (size_t i = 0; i < file->part_count; i++) {
        const needed_part *const part = &file->parts[i];
        printf("%s{\"file\": ", i > 0 ? ", " : "");
        if (part->path != NULL) {
            print_json_string(stdout, part->path);
        } else {
            fputs("null", stdout);
        }
        print_json_count("content_size", part->id.size > 0, part->id.size);
        print_json_checksum("crc32", part->id.size > 0, part->id.crc32);
        putchar('}');
    }
    putchar(']');
}

void print_json_object(const listing *file)
{
    const huff_summary *const summary = &file->summary;
    const bool huf = file->format == HUFF_FORMAT_HUF;
    fputs("{\"name\": ", stdout);
    print_json_string(stdout, file->name);
    printf(", \"format\": \"%s\"", format_name(file->format));
    print_json_count("compressed_size", true, summary->compressed_size);
    print_json_count("content_size", true, summary->content_size);
    if (summary->content_size > 0) {
        printf(", \"ratio\": %.6g",
               (double)summary->compressed_size / (double)summary->content_size);
    } else {
        fputs(", \"ratio\": null", stdout);
    }
    print_json_checksum("crc32", huf, summary->crc32);
    print_json_count("frames", huf, summary->frames);
    print_json_count("chunks", huf, summary->chunks);
    print_json_checksum("table", summary->table_frames > 0, summary->table_id);
    printf(", \"needs_base\": %s", summary->base_chunks > 0 ? "true" : "false");
    print_json_count("base_chunks", huf, summary->base_chunks);
    print_json_parts(file);
    print_json_count("long_chunks", huf, summary->long_chunks);
    if (file->details != NULL) {
        print_json_details(file->details);
    }
    putchar('}');
}
