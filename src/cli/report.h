/* What -l has learned about a file, and its two printed forms. */
#ifndef HUFF_CLI_REPORT_H
#define HUFF_CLI_REPORT_H

#include "huff.h"

#include <stdbool.h>

typedef struct filter_use {
    char name[16];
    uint32_t delta_order;
    uint64_t chunks;
} filter_use;

typedef struct listing {
    const char *name;
    huff_format format;
    huff_summary summary; /* For gzip and algs4, the two sizes alone. */

    bool detailed; /* Whether the rest is filled in. */
    filter_use *filters;
    size_t filter_count;
    uint64_t stored_blocks;
    uint64_t repeat_blocks;
    uint64_t by_symbol_blocks;
    uint64_t by_node_blocks;
    uint64_t table_blocks;
} listing;

void print_heading(void);
void print_row(const listing *file);
void print_total(uint64_t compressed_size, uint64_t content_size, size_t files);

void print_json_object(const listing *file);

#endif
