/* Words of a command line that every program takes alike. A false result has been explained. */
#ifndef HUFF_CONSOLE_ARGUMENTS_H
#define HUFF_CONSOLE_ARGUMENTS_H

#include <getopt.h>
#include <stdbool.h>
#include <stdint.h>

#define EXIT_MISUSE 2

/* The value of -T. */
bool take_threads(int32_t *threads, const char *text);

/* Any value but an empty one. */
bool take_name(const char **field, const char *option, const char *name);

/* After getopt_long has returned '?'. `word` is the last one that it finished with. */
bool refuse_option(const struct option *known, const char *word);

#endif
