/* How many chunks have each description, in bounded memory. Start from {0}. */
#ifndef HUFF_CLI_SHOW_TALLY_H
#define HUFF_CLI_SHOW_TALLY_H

#include <stddef.h>
#include <stdint.h>

#define TALLY_ROWS 256
#define TALLY_TEXT_SIZE 201 /* The library's longest description, and its end. */

typedef struct tally_row {
    char text[TALLY_TEXT_SIZE];
    uint32_t variant; /* Rows with one text are told apart by this. */
    uint64_t chunks;
} tally_row;

typedef struct tally {
    size_t size;
    uint64_t others;            /* Chunks that have no row. */
    tally_row rows[TALLY_ROWS]; /* In the order in which they were met. */
} tally;

void tally_add(tally *counts, const char *text, uint32_t variant);

/* Keeps only the `most` commonest rows, in their order. */
void tally_trim(tally *counts, size_t most);

#endif
