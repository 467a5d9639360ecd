#include "store/access.h"

#include "files/acl.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool access_matters(const session *store)
{
    return (store->file_mode & (S_IRGRP | S_IROTH)) != 0 && !store->call->share;
}

/* A list on the store's folder may name anybody. */
static bool is_one_group(const session *store)
{
    acl list;
    return (store->file_mode & S_IROTH) == 0 && acl_read(&list, store->folders[IN_OBJECTS]) &&
           list.size == 0;
}

/* `rights` are in the place of the others' bits. */
static bool check_rights(session *store, const char *path, mode_t mode, gid_t group, mode_t rights)
{
    const bool has_group = (mode >> 3 & rights) == rights;
    const bool has_others = (mode & rights) == rights;
    return (has_group && (has_others || (group == store->group && is_one_group(store)))) ||
           refuse(store, EACCES, path,
                  "private, and other users can read the store; --share adds it all the same");
}

bool access_check(session *store, const char *path, mode_t mode, gid_t group)
{
    return !access_matters(store) ||
           check_rights(store, path, mode, group, S_ISDIR(mode) ? S_IROTH | S_IXOTH : S_IROTH);
}

bool access_mode(session *store, const char *path, open_file file, mode_t *mode)
{
    acl list;
    if (!acl_read(&list, file.fd)) {
        return fail_system(store, path, "read the access control list");
    }
    *mode = file.stat->st_mode;
    if (list.size > 0) {
        *mode = (*mode & ~(mode_t)(S_IRWXU | S_IRWXG | S_IRWXO)) | acl_narrow_mode(&list);
    }
    return true;
}

static bool check_passage(session *store, const char *path)
{
    struct stat folder;
    if (stat(path, &folder) != 0) {
        return fail_system(store, path, "examine");
    }
    /* The list of a folder that cannot be read is not known. */
    mode_t mode = folder.st_mode;
    const int fd = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    const bool is_known = fd < 0 || access_mode(store, path, (open_file){fd, &folder}, &mode);
    close_quietly(fd);
    return is_known && check_rights(store, path, mode, folder.st_gid, S_IXOTH);
}

bool access_check_way(session *store, const char *real_path)
{
    if (!access_matters(store)) {
        return true;
    }
    char home[PATH_MAX];
    if (realpath(store->call->path, home) == NULL) {
        return fail_system(store, store->call->path, "examine");
    }
    char folder[PATH_MAX];
    for (path_parent(folder, real_path); !path_is_within(home, folder);
         path_parent(folder, folder)) {
        if (!check_passage(store, folder)) {
            return false;
        }
    }
    return true;
}
