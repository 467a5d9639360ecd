#define _DEFAULT_SOURCE
#define _DARWIN_C_SOURCE
#include "cli/job/turn.h"

#include "cli/job/walk.h"
#include "files/system.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>

typedef struct part_search {
    const base_set *set;
    bool is_found;
} part_search;

static bool look_for_part(void *context, const char *path, const struct stat *file)
{
    part_search *const search = context;
    struct stat target = *file;
    search->is_found |= (!S_ISLNK(file->st_mode) || stat(path, &target) == 0) &&
                        bases_find(search->set, &target) != HUFF_NO_PART;
    return !search->is_found;
}

static bool may_replace_parts(const base_set *set, const options *chosen)
{
    part_search search = {set, false};
    if (!chosen->to_stdout &&
        (chosen->task == TASK_COMPRESS || (chosen->task == TASK_EXPAND && chosen->remove_source))) {
        walk_quietly(chosen, look_for_part, &search);
    }
    return search.is_found;
}

/* The same one however the folders are spelt or ordered, or NULL. One lock cannot deadlock. */
static const char *folder_to_lock(const options *chosen)
{
    const char *path = NULL;
    struct stat least;
    for (size_t i = 0; i < chosen->base_count; i++) {
        struct stat folder;
        if (stat(chosen->bases[i], &folder) == 0 && S_ISDIR(folder.st_mode) &&
            (path == NULL || compare_files(&folder, &least) < 0)) {
            path = chosen->bases[i];
            least = folder;
        }
    }
    return path;
}

int turn_take(const base_set *set, const options *chosen)
{
    const char *const path = folder_to_lock(chosen);
    if (path == NULL || !may_replace_parts(set, chosen)) {
        return -1;
    }
    const int fd = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    int result = fd < 0 ? -1 : flock(fd, LOCK_EX | LOCK_NB);
    if (result != 0 && errno == EWOULDBLOCK) {
        notice(path, "waiting for another run that works on this base");
        do {
            result = flock(fd, LOCK_EX);
        } while (result != 0 && errno == EINTR);
    }
    if (result != 0) {
        notice(path, "warning: cannot lock it, so start no other run on it: %s", strerror(errno));
        close_quietly(fd);
        return -1;
    }
    return fd;
}
