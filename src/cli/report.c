#include "report.h"

#include "names.h"
#include "text.h"

#include <inttypes.h>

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

static void print_details(const listing *file)
{
    static const char *const deltas[] = {"", " (delta)", " (second delta)"};
    const huff_summary *const summary = &file->summary;
    printf("  frames:  %" PRIu64 "\n  chunks:  %" PRIu64 "\n", summary->frames, summary->chunks);
    if (summary->table_frames > 0) {
        printf("  table:   %08" PRIx32 "\n", summary->table_id);
    }
    for (size_t i = 0; i < file->filter_count; i++) {
        const filter_use *const use = &file->filters[i];
        printf("  filter:  %s%s in %" PRIu64 " chunk%s\n", use->name,
               deltas[use->delta_order < 2 ? use->delta_order : 2], use->chunks,
               use->chunks == 1 ? "" : "s");
    }
    printf("  blocks:  %" PRIu64 " stored, %" PRIu64 " of one byte, %" PRIu64 " by symbol, %" PRIu64
           " by node",
           file->stored_blocks, file->repeat_blocks, file->by_symbol_blocks, file->by_node_blocks);
    if (summary->table_frames > 0) {
        printf("; %" PRIu64 " with the table", file->table_blocks);
    }
    putchar('\n');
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
    putchar('\n');
    if (file->detailed) {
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

static void print_json_details(const listing *file)
{
    fputs(", \"filters\": [", stdout);
    for (size_t i = 0; i < file->filter_count; i++) {
        const filter_use *const use = &file->filters[i];
        printf("%s{\"name\": \"%s\", \"delta_order\": %" PRIu32 ", \"chunks\": %" PRIu64 "}",
               i > 0 ? ", " : "", use->name, use->delta_order, use->chunks);
    }
    printf("], \"blocks\": {\"stored\": %" PRIu64, file->stored_blocks);
    print_json_count("repeat", true, file->repeat_blocks);
    print_json_count("by_symbol", true, file->by_symbol_blocks);
    print_json_count("by_node", true, file->by_node_blocks);
    print_json_count("with_table", true, file->table_blocks);
    putchar('}');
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
    if (file->detailed) {
        print_json_details(file);
    }
    putchar('}');
}
