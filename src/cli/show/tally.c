#include "cli/show/tally.h"

#include <stdio.h>
#include <string.h>

void tally_add(tally *counts, const char *text, uint32_t variant)
{
    tally_row *const end = counts->rows + counts->size;
    for (tally_row *row = counts->rows; row < end; row++) {
        if (row->variant == variant && strncmp(row->text, text, sizeof row->text - 1) == 0) {
            row->chunks++;
            return;
        }
    }
    if (counts->size == TALLY_ROWS) {
        counts->others++;
        return;
    }
    *end = (tally_row){.variant = variant, .chunks = 1};
    snprintf(end->text, sizeof end->text, "%s", text);
    counts->size++;
}

void tally_trim(tally *counts, size_t most)
{
    while (counts->size > most) {
        size_t rarest = 0;
        for (size_t i = 1; i < counts->size; i++) {
            rarest = counts->rows[i].chunks <= counts->rows[rarest].chunks ? i : rarest;
        }
        counts->others += counts->rows[rarest].chunks;
        counts->size--;
        memmove(counts->rows + rarest, counts->rows + rarest + 1,
                (counts->size - rarest) * sizeof *counts->rows);
    }
}
