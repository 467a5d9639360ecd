/* Names and numbers, made fit to show. */
#ifndef HUFF_CONSOLE_TEXT_H
#define HUFF_CONSOLE_TEXT_H

#include <stdint.h>
#include <stdio.h>

/* Control characters, and bytes that are not UTF-8, become \xNN; a backslash is doubled. */
void print_escaped(FILE *stream, const char *text);

/* With its quotes. A byte that is not UTF-8 becomes U+FFFD. */
void print_json_string(FILE *stream, const char *text);

typedef struct short_text {
    char text[32];
} short_text;

short_text size_text(uint64_t bytes);                   /* "1.5 MiB" */
short_text percent_text(uint64_t part, uint64_t whole); /* "57.3%", or "-" of nothing */

#endif
