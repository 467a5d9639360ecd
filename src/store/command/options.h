/* The command line of huff-store. */
#ifndef HUFF_STORE_COMMAND_OPTIONS_H
#define HUFF_STORE_COMMAND_OPTIONS_H

#include "console/progress.h"
#include "store/store.h"

typedef enum verb {
    VERB_ADD,
    VERB_LS,
    VERB_GET,
    VERB_RM,
    VERB_CHECK,
    VERB_HELP,
    VERB_VERSION
} verb;

typedef struct store_options {
    verb verb;
    store_call call; /* Its threads are as -T gave them. */
    char **words;    /* Those after the store. */
    size_t word_count;
    const char *name; /* --as */
    const char *out;
    bool json;
    verbosity verbosity;
    progress_choice progress;
} store_options;

/* A false result has been explained. */
bool store_options_parse(store_options *chosen, int argc, char *argv[]);
void print_store_help(void);

#endif
