/* The names and suffixes of the formats. */
#ifndef HUFF_CLI_NAMES_H
#define HUFF_CLI_NAMES_H

#include "files/path.h"
#include "huff.h"

#define FORMAT_COUNT 3

typedef struct suffix {
    const char *compressed;
    const char *expanded; /* What takes its place in expansion. */
    huff_format format;
} suffix;

const char *format_name(huff_format format);
const char *format_suffix(huff_format format);

/* The suffix that the path ends in, in any letter case, or NULL. A suffix alone is a name. */
const suffix *suffix_of(const char *path);

#endif
