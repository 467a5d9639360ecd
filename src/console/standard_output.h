/* Noticing that standard output has failed. */
#ifndef HUFF_CONSOLE_STANDARD_OUTPUT_H
#define HUFF_CONSOLE_STANDARD_OUTPUT_H

#include <stdbool.h>

/* Ends the program quietly, as SIGPIPE does, if `error` is EPIPE. */
void end_if_closed_pipe(int error);

/* Notes that data is written to the descriptor itself, and not through stdio. */
void use_standard_output(void);

/* Call last: some file systems report a failed write only when the descriptor is closed. */
bool close_standard_output(void);

#endif
