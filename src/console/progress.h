/* The progress bar on standard error. There is one, for the input being read. */
#ifndef HUFF_CONSOLE_PROGRESS_H
#define HUFF_CONSOLE_PROGRESS_H

#include "console/message.h"

#include <stdint.h>

typedef enum progress_choice { PROGRESS_AUTO, PROGRESS_ALWAYS, PROGRESS_NEVER } progress_choice;

/* Call it once, before any bar. */
void progress_choose(progress_choice choice, verbosity level);

/*
 * `total` is the number of bytes to be read, or 0 if it is unknown. In a pipeline the terminal
 * belongs to other programs too, and only --progress draws on it.
 */
void progress_start(const char *name, uint64_t total, bool in_pipeline);

/* Any thread may call this, between a start and a stop. At other times it does nothing. */
void progress_advance(uint64_t bytes);

/* Call one of these before printing anything. After the first, the bar comes back. */
void progress_erase(void);
void progress_stop(void);

#endif
