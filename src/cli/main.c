/* huff: compresses and expands files. */
#include "cli/name_list.h"
#include "cli/tasks.h"
#include "console/environment.h"
#include "console/standard_output.h"
#include "files/system.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

static int exit_status(bool ok)
{
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}

static int run_with_coder(const options *chosen, bool (*task_for_files)(coder *))
{
    coder coding;
    int status = coder_start(&coding, chosen);
    if (status == EXIT_SUCCESS) {
        status = exit_status(task_for_files(&coding));
    }
    coder_free(&coding);
    return status;
}

static int run(const options *chosen)
{
    switch (chosen->task) {
    case TASK_HELP:
        print_help();
        return EXIT_SUCCESS;
    case TASK_VERSION:
        printf("huff %s (CPU level: %s, CRC-32: %s)\n", huff_version(), huff_cpu_level(),
               huff_crc_library());
        return EXIT_SUCCESS;
    case TASK_TRAIN:
        return exit_status(train_table(chosen));
    case TASK_LIST:
        return run_with_coder(chosen, list_files);
    default:
        return run_with_coder(chosen, convert_files);
    }
}

static int run_with_list(options *chosen)
{
    const bool has_list =
        chosen->files_from != NULL && chosen->task != TASK_HELP && chosen->task != TASK_VERSION;
    name_list list = {0};
    const int status = !has_list || name_list_read(&list, chosen) ? run(chosen) : EXIT_FAILURE;
    name_list_free(&list);
    return status;
}

int main(int argc, char *argv[])
{
    message_start("huff");
    if (!reserve_standard_descriptors()) {
        return exit_status(fail_errno("/dev/null", "open"));
    }
    /* A limit on file size then shows as a failed write, as a full disk does. */
    signal(SIGXFSZ, SIG_IGN);

    options chosen;
    int status = EXIT_MISUSE;
    if (options_parse(&chosen, argc, argv)) {
        message_set_verbosity(chosen.verbosity);
        progress_choose(chosen.progress, chosen.verbosity);
        check_cpu_level();
        status = run_with_list(&chosen);
    }
    if (status == EXIT_MISUSE) {
        fputs("Try 'huff --help'.\n", stderr);
    }
    return close_standard_output() ? status : EXIT_FAILURE;
}
