/* What --salvage could not recover from one input. */
#ifndef HUFF_CLI_SHOW_LOSSES_H
#define HUFF_CLI_SHOW_LOSSES_H

#include <stdbool.h>
#include <stdint.h>

typedef struct losses {
    const char *name;
    uint64_t count;
    uint64_t bytes;    /* Of the losses whose extent is known. */
    bool perhaps_more; /* Some are of unknown extent. */
} losses;

/* A huff_loss_visitor, whose context is the losses. It prints a line for each. */
void note_loss(void *context, uint64_t offset, uint64_t length);

/* True if nothing was lost. Otherwise it sums up, as an error. */
bool check_nothing_lost(const losses *lost);

#endif
