/* The command line. */
#ifndef HUFF_CLI_OPTIONS_H
#define HUFF_CLI_OPTIONS_H

#include "huff.h"
#include "message.h"

#define EXIT_MISUSE 2

typedef enum task {
    TASK_COMPRESS,
    TASK_EXPAND,
    TASK_TEST,
    TASK_LIST,
    TASK_TRAIN,
    TASK_HELP,
    TASK_VERSION
} task;

typedef enum progress_choice { PROGRESS_AUTO, PROGRESS_ALWAYS, PROGRESS_NEVER } progress_choice;

typedef struct options {
    task task;
    bool said_compress; /* -c was typed, perhaps by a hand that meant gzip's -c. */
    bool said_z;

    char *const *files;
    size_t file_count;
    bool recursive;
    bool several; /* There may be more than one file. */

    /* At most one of these three is set. With none, each output goes beside its input. */
    bool to_stdout;
    const char *output;
    const char *output_dir;
    bool force;
    bool remove_source;
    bool no_sparse;

    int32_t level;
    int32_t threads; /* 0 leaves it to the machine. */
    bool has_threads;
    const char *filter;
    const char *table;
    const char *base;
    huff_format format;
    bool has_format;
    bool has_range;
    uint64_t range_offset;
    uint64_t range_length;
    bool salvage;

    verbosity verbosity;
    progress_choice progress;
    bool json;
} options;

/* On misuse, says what is wrong and returns false. */
bool options_parse(options *chosen, int argc, char *argv[]);

void print_help(void);

#endif
