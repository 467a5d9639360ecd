#include "columns.h"

#include "memory.h"
#include "text.h"

#include <stdio.h>
#include <string.h>

enum { COLUMN_GAP = 2 };

void add_row(table *rows, table_row row)
{
    table_row *const added = allocate(1, sizeof *added);
    for (size_t i = 0; i < MAX_COLUMNS; i++) {
        added->cells[i] = row.cells[i] != NULL ? row.cells[i] : "";
    }
    *(rows->first == NULL ? &rows->first : &rows->last->next) = added;
    rows->last = added;
}

void print_table(const table *rows)
{
    const size_t columns = strlen(rows->alignment);
    size_t widths[MAX_COLUMNS] = {0};
    for (const table_row *row = rows->first; row != NULL; row = row->next) {
        for (size_t i = 0; i < columns; i++) {
            const size_t width = width_of(row->cells[i]);
            widths[i] = width > widths[i] ? width : widths[i];
        }
    }
    for (const table_row *row = rows->first; row != NULL; row = row->next) {
        /* Spaces wait for the text after them, so that no line ends in one. */
        size_t waiting = 0;
        for (size_t i = 0; i < columns; i++) {
            const size_t slack = widths[i] - width_of(row->cells[i]);
            const size_t before = rows->alignment[i] == 'r' ? slack : 0;
            waiting += before;
            if (*row->cells[i] != '\0') {
                printf("%*s%s", (int)waiting, "", row->cells[i]);
                waiting = 0;
            }
            waiting += widths[i] > 0 ? slack - before + COLUMN_GAP : 0;
        }
        putchar('\n');
    }
}

flow begin_flow(const char *heading, size_t gap)
{
    fputs(heading, stdout);
    return (flow){width_of(heading), width_of(heading), gap};
}

void add_item(flow *line, const char *item)
{
    const size_t width = width_of(item);
    if (line->column > line->indent && line->column + line->gap + width > LINE_WIDTH) {
        printf("\n%*s", (int)line->indent, "");
        line->column = line->indent;
    }
    const size_t gap = line->column > line->indent ? line->gap : 0;
    printf("%*s%s", (int)gap, "", item);
    line->column += gap + width;
}
