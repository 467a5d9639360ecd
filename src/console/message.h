/* Lines on standard error. All of each line is escaped, so any argument may be a file's name. */
#ifndef HUFF_CONSOLE_MESSAGE_H
#define HUFF_CONSOLE_MESSAGE_H

#include <stdbool.h>

#if defined(__GNUC__)
#define PRINTF_LIKE(position) __attribute__((format(printf, (position), (position) + 1)))
#else
#define PRINTF_LIKE(position)
#endif

typedef enum verbosity { VERBOSITY_QUIET, VERBOSITY_NORMAL, VERBOSITY_VERBOSE } verbosity;

void message_start(const char *program);
void message_set_verbosity(verbosity level);

/* "PROGRAM: NAME: text", without the name if that is NULL. Both return false, to be passed on. */
PRINTF_LIKE(2) bool fail(const char *name, const char *format, ...);
bool fail_errno(const char *name, const char *action); /* "cannot ACTION: reason" */

/* The same form, for what is no failure. -q silences it. */
PRINTF_LIKE(2) void notice(const char *name, const char *format, ...);

/* "NAME: text", if the verbosity is at least `least`. */
PRINTF_LIKE(3) void inform(verbosity least, const char *name, const char *format, ...);

/* True only if a person is there to ask, and says yes. */
bool can_ask(void);
bool ask(const char *name, const char *question);

#endif
