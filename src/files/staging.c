#include "files/staging.h"

#include "files/path.h"
#include "files/system.h"

#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Not made from the destination's name, which may already be as long as a name can be. */
#define TEMPORARY_NAME TEMPORARY_PREFIX "XXXXXX"

/*
 * The library's threads block every signal, so the handler runs on the main thread. The record
 * changes only between hold and release; a signal that comes then waits in `deferred`. This costs
 * no system call, as masking would.
 */
static struct {
    char file[PATH_MAX];   /* Empty if there is none. */
    char folder[PATH_MAX]; /* The deepest. The others are prefixes of it. */
    uint32_t folder_ends[PATH_MAX / 2];
    size_t folders;
} staged;

static atomic_bool holding;
static atomic_int deferred;

static void remove_staged(void)
{
    if (staged.file[0] != '\0') {
        unlink(staged.file);
        staged.file[0] = '\0';
    }
    while (staged.folders > 0) {
        staged.folder[staged.folder_ends[--staged.folders]] = '\0';
        rmdir(staged.folder);
    }
}

static void on_signal(int number)
{
    if (atomic_exchange(&holding, true)) {
        deferred = number;
        return;
    }
    remove_staged();
    signal(number, SIG_DFL);
    raise(number);
}

static void catch_signals(void)
{
    static const int fatal[] = {SIGHUP,  SIGINT,  SIGQUIT, SIGPIPE, SIGALRM,
                                SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU};
    struct sigaction action = {.sa_handler = on_signal};
    sigfillset(&action.sa_mask);
    for (size_t i = 0; i < sizeof fatal / sizeof *fatal; i++) {
        /* A signal that came ignored, as under nohup, stays so. */
        struct sigaction inherited;
        if (sigaction(fatal[i], NULL, &inherited) == 0 && inherited.sa_handler != SIG_IGN) {
            sigaction(fatal[i], &action, NULL);
        }
    }
}

static void hold(void)
{
    static bool catching;
    if (!catching) {
        catching = true;
        catch_signals();
    }
    holding = true;
}

static void release(void)
{
    holding = false;
    if (deferred != 0) {
        on_signal(deferred);
    }
}

bool staging_make_folder(const char *path, mode_t mode)
{
    hold();
    const bool made = mkdir(path, mode) == 0;
    if (made) {
        const size_t length = strlen(path);
        memcpy(staged.folder, path, length + 1);
        staged.folder_ends[staged.folders++] = (uint32_t)length;
    }
    release();
    return made;
}

int staging_create(const char *destination)
{
    hold();
    const int fd =
        path_beside(staged.file, destination, TEMPORARY_NAME) ? mkstemp(staged.file) : -1;
    if (fd < 0) {
        staged.file[0] = '\0';
    }
    release();
    return fd;
}

bool staging_publish(const char *destination, bool replace)
{
    hold();
    const bool published = replace ? rename(staged.file, destination) == 0
                                   : rename_exclusive(staged.file, destination);
    if (published) {
        staged.file[0] = '\0';
    }
    release();
    return published;
}

void staging_keep(void)
{
    holding = true;
    staged.folders = 0;
    release();
}

void staging_discard(void)
{
    holding = true;
    remove_staged();
    release();
}

int create_nameless_file(const char *folder)
{
    char path[PATH_MAX] = "";
    if (!path_append(path, folder) || !path_descend(path, TEMPORARY_NAME)) {
        return -1;
    }
    hold();
    const int fd = mkstemp(path);
    if (fd >= 0) {
        unlink(path);
    }
    release();
    return fd;
}
