/* huff: compresses and expands files. */
#include "environment.h"
#include "output.h"
#include "system.h"
#include "tasks.h"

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

int main(int argc, char *argv[])
{
    message_start();
    if (!reserve_standard_descriptors()) {
        return exit_status(fail_errno("/dev/null", "open"));
    }
    /* A limit on file size then shows as a failed write, as a full disk does. */
    signal(SIGXFSZ, SIG_IGN);

    options chosen;
    int status = EXIT_MISUSE;
    if (options_parse(&chosen, argc, argv)) {
        message_set_verbosity(chosen.verbosity);
        check_cpu_level();
        status = run(&chosen);
    }
    if (status == EXIT_MISUSE) {
        fputs("Try 'huff --help'.\n", stderr);
    }
    return close_standard_output() ? status : EXIT_FAILURE;
}
