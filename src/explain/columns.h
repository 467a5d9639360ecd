/* Lining text up on standard output, by the width that it takes in a terminal. */
#ifndef HUFF_EXPLAIN_COLUMNS_H
#define HUFF_EXPLAIN_COLUMNS_H

#include <stddef.h>

enum { MAX_COLUMNS = 8, LINE_WIDTH = 80 };

typedef struct table_row {
    const char *cells[MAX_COLUMNS]; /* NULL is an empty cell. */
    struct table_row *next;
} table_row;

/* Set `alignment` to an 'l' or an 'r' for each column, and the rest to zero. */
typedef struct table {
    const char *alignment;
    table_row *first;
    table_row *last;
} table;

void add_row(table *rows, table_row row);
void print_table(const table *rows);

/* A heading and then items, on as many lines as they need. */
typedef struct flow {
    size_t indent;
    size_t column;
    size_t gap;
} flow;

flow begin_flow(const char *heading, size_t gap);
void add_item(flow *line, const char *item);

#endif
