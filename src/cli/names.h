/* Paths, and the names and suffixes of the formats. */
#ifndef HUFF_CLI_NAMES_H
#define HUFF_CLI_NAMES_H

#include "huff.h"

#include <limits.h>
#include <stdbool.h>

#ifndef PATH_MAX
#define PATH_MAX 4096
#endif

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

const char *last_component(const char *path);

/* These fail with ENAMETOOLONG. */
bool path_append(char path[PATH_MAX], const char *text);
bool path_descend(char path[PATH_MAX], const char *name); /* Adds a slash if one is needed. */
bool path_beside(char path[PATH_MAX], const char *neighbour, const char *name);

#endif
