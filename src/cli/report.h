/* What -l has learned about a file, and its two printed forms. */
#ifndef HUFF_CLI_REPORT_H
#define HUFF_CLI_REPORT_H

#include "huff.h"
#include "tally.h"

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

typedef struct listing {
    const char *name;
    huff_format format;
    huff_summary summary;   /* For gzip and algs4, the two sizes alone. */
    const details *details; /* NULL without -v. */
} listing;

void print_heading(void);
void print_row(const listing *file);
void print_total(uint64_t compressed_size, uint64_t content_size, size_t files);

void print_json_object(const listing *file);

#endif
