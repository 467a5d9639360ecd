/* The user's text, as characters, and made fit to show. All output is UTF-8. */
#ifndef HUFF_EXPLAIN_TEXT_H
#define HUFF_EXPLAIN_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <wchar.h>

#define BLANKS L" \t\r\n"

typedef struct span {
    const wchar_t *at;
    size_t size;
    bool is_bytes; /* The values are bytes, not Unicode characters. */
} span;

/* Must succeed before any other call. The user's own locale changes nothing. */
bool use_utf8(void);

bool is_character(unsigned long value);

/* Both leave a zero after the last value. Each byte that is not UTF-8 counts as one value. */
span span_of_bytes(const char *string);
span span_of_utf8(const char *string, size_t *first_invalid); /* SIZE_MAX if it is all valid. */

span slice(span text, size_t from, size_t to);
bool starts_with(span text, span start);

/* The bytes that the text is stored as. They may include zeros. */
const char *stored_form(span text, size_t *size);

/* What would not show, or would disturb a terminal, becomes an escape such as \n or \x7f. */
const char *printable(span text);
const char *printable_string(const char *string);
const char *visible(span text); /* The same, with a mark for each space. */

/* In terminal columns. The string must be printable. */
size_t width_of(const char *string);

const char *plural(size_t count, const char *noun); /* "1 bit", "2 bits" */

#endif
