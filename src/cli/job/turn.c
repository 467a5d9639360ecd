#define _DEFAULT_SOURCE
#define _DARWIN_C_SOURCE
#include "cli/job/turn.h"

#include "cli/job/walk.h"
#include "files/path.h"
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

typedef struct wanted_lock {
    struct stat identity;
    const char *path;
    bool is_parent; /* Of that path. */
} wanted_lock;

/* In one order, however they were spelt or given, so that two runs cannot wait for each other. */
typedef struct lock_list {
    size_t count;
    wanted_lock folders[MOST_LOCKS + 1];
} lock_list;

static const char *name_of(const wanted_lock *one, char parent[PATH_MAX])
{
    if (one->is_parent) {
        path_parent(parent, one->path);
    }
    return one->is_parent ? parent : one->path;
}

/* If the list is full, the last in the order is left out. */
static void add_folder(lock_list *list, const char *path, bool is_parent)
{
    wanted_lock next = {.path = path, .is_parent = is_parent};
    char parent[PATH_MAX];
    if (stat(name_of(&next, parent), &next.identity) != 0 || !S_ISDIR(next.identity.st_mode)) {
        return;
    }
    wanted_lock *const end = list->folders + list->count;
    wanted_lock *place = list->folders;
    while (place < end && compare_files(&place->identity, &next.identity) < 0) {
        place++;
    }
    if (place == end || !same_file(&place->identity, &next.identity)) {
        memmove(place + 1, place, (size_t)(end - place) * sizeof *place);
        *place = next;
        list->count += list->count < MOST_LOCKS;
    }
}

/* Returns a descriptor, or -1. */
static int lock_folder(const char *path)
{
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

void turn_take(base_turn *turn, const base_set *set, const options *chosen)
{
    lock_list list = {0};
    for (size_t i = 0; i < chosen->base_count; i++) {
        add_folder(&list, chosen->bases[i], false);
    }
    if (list.count == 0 || !may_replace_parts(set, chosen)) {
        return;
    }
    /* Another run may have named only a folder within one of these. */
    for (size_t i = 0; i < set->count; i++) {
        const part_file *const file = part_files_at(set->files, i);
        if (file != NULL && file->is_found) {
            add_folder(&list, file->path, true);
        }
    }
    for (size_t i = 0; i < list.count; i++) {
        char parent[PATH_MAX];
        turn->locks[turn->count] = lock_folder(name_of(&list.folders[i], parent));
        turn->count += turn->locks[turn->count] >= 0;
    }
}

void turn_end(base_turn *turn)
{
    while (turn->count > 0) {
        close_quietly(turn->locks[--turn->count]);
    }
}
