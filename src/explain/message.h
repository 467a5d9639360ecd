/* Messages on standard error. The user's text must be made printable before it goes into one. */
#ifndef HUFF_EXPLAIN_MESSAGE_H
#define HUFF_EXPLAIN_MESSAGE_H

#include "memory.h"
#include "text.h"

/* An option's value, which a message can point into. */
typedef struct argument {
    const char *option;
    span text;
} argument;

PRINTF_LIKE(1, 2) void notice(const char *pattern, ...);

/* Prints the problem, then the text with characters `from` up to `to` marked. Returns false. */
bool fail_at(const argument *given, size_t from, size_t to, const char *problem);

/* Fails unless the value is UTF-8. */
bool read_argument(argument *given, const char *option, const char *value);

#endif
