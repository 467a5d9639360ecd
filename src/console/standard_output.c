#include "console/standard_output.h"

#include "console/message.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static bool used;

/* The library's threads block SIGPIPE, so it is raised here. It may also be ignored. */
void end_if_closed_pipe(int error)
{
    if (error == EPIPE) {
        raise(SIGPIPE);
        _exit(EXIT_FAILURE);
    }
}

void use_standard_output(void)
{
    used = true;
}

bool close_standard_output(void)
{
    if (fflush(stdout) != 0 || ferror(stdout)) {
        end_if_closed_pipe(errno);
        return fail_errno("stdout", "write");
    }
    return !used || close(STDOUT_FILENO) == 0 || fail_errno("stdout", "close");
}
