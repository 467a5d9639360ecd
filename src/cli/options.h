/* The command line. */
#ifndef HUFF_CLI_OPTIONS_H
#define HUFF_CLI_OPTIONS_H

#include "console/arguments.h"
#include "console/environment.h"
#include "console/progress.h"
#include "huff.h"

typedef enum task {
    TASK_COMPRESS,
    TASK_EXPAND,
    TASK_TEST,
    TASK_LIST,
    TASK_TRAIN,
    TASK_HELP,
    TASK_VERSION
} task;

typedef struct options {
    task task;
    bool said_compress; /* -c was typed, perhaps by a hand that meant gzip's -c. */
    bool said_z;

    char *const *files;
    size_t file_count;
    const char *files_from;
    bool null_separated;
    bool recursive;
    bool several; /* There may be more than one file. */

    /* At most one of these three is set. With none, each output goes beside its input. */
    bool to_stdout;
    const char *output;
    const char *output_dir;
    bool force;
    bool skip_existing;
    bool remove_source;
    bool no_sparse;

    int32_t level;
    int32_t threads; /* Or THREADS_UNSET. 0 leaves it to the machine. */
    const char *filter;
    const char *table;
    const char *const *bases;
    size_t base_count;
    bool long_mode;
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
