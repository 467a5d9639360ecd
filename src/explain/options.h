/* The command line. */
#ifndef HUFF_EXPLAIN_OPTIONS_H
#define HUFF_EXPLAIN_OPTIONS_H

#include "code.h"

typedef enum view {
    VIEW_SUMMARY,
    VIEW_TREE,
    VIEW_DOT,
    VIEW_SVG,
    VIEW_ENCODE,
    VIEW_DECODE,
    VIEW_HELP,
    VIEW_VERSION
} view;

typedef struct options {
    code_source source;
    const char *input; /* A path, a text or a list. */
    view shown;
    const char *message; /* To encode, or the bits to decode. */
    bool steps;
    bool json;
} options;

/* Prints a message if it fails. */
bool parse_options(options *chosen, int argc, char *argv[]);

void print_help(void);

#endif
