/* What -l has learned about a file, and its two printed forms. */
#ifndef HUFF_CLI_SHOW_REPORT_H
#define HUFF_CLI_SHOW_REPORT_H

#include "cli/show/tally.h"
#include "huff.h"

typedef struct details {
    tally filters; /* The variant is the order of differences. */
    tally steps;
    uint64_t stored_blocks;
    uint64_t repeat_blocks;
    uint64_t by_symbol_blocks;
    uint64_t by_node_blocks;
    uint64_t table_blocks;
    uint64_t map_blocks;
} details;

typedef struct needed_part {
    huff_part_id id;
    const char *path; /* Of a file that --base gives and that has this content, or NULL. */
} needed_part;

typedef struct listing {
    const char *name;
    huff_format format;
    huff_summary summary; /* For gzip and algs4, the two sizes alone. */
    const needed_part *parts;
    size_t part_count;
    const details *details; /* NULL without -v. */
} listing;

void print_heading(void);
void print_row(const listing *file);
void print_total(uint64_t compressed_size, uint64_t content_size, size_t files);

void print_json_object(const listing *file);

#endif
