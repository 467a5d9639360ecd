#include "files/metadata.h"

#include "files/acl.h"
#include "files/path.h"

#include <errno.h>
#include <unistd.h>

#define PERMISSIONS ((mode_t)(S_IRWXU | S_IRWXG | S_IRWXO))
#define SPECIAL_BITS ((mode_t)(S_ISUID | S_ISGID | S_ISVTX))
#define NEW_FILE_MODE (S_IRUSR | S_IWUSR | S_IRGRP | S_IWGRP | S_IROTH | S_IWOTH)

static mode_t left_by_umask(void)
{
    const mode_t mask = umask(S_IRWXG | S_IRWXO);
    umask(mask);
    return PERMISSIONS & ~mask;
}

static bool take_group(open_file file, const struct stat *source)
{
    return file.stat->st_gid == source->st_gid || fchown(file.fd, (uid_t)-1, source->st_gid) == 0;
}

static bool take_owner(open_file file, const struct stat *source)
{
    return file.stat->st_uid == source->st_uid || fchown(file.fd, source->st_uid, (gid_t)-1) == 0;
}

/* People change sides between "group" and "others", so both get what both had. */
static mode_t for_another_group(mode_t mode)
{
    const mode_t common = (mode >> 3) & mode & S_IRWXO;
    return (mode_t)((mode & S_IRWXU) | common << 3 | common);
}

/*
 * Gives the file the source's list, or none, in place of any that it inherited from its folder.
 * *permissions becomes the bits that then let in nobody whom the source keeps out.
 */
static bool take_list(int fd, open_file source, bool same_group, mode_t *permissions)
{
    acl list;
    list.size = 0;
    if (source.fd >= 0 && !acl_read(&list, source.fd)) {
        return false;
    }
    *permissions = source.stat->st_mode & PERMISSIONS;
    if (list.size > 0) {
        if (same_group && acl_write(&list, fd)) {
            return true;
        }
        *permissions = acl_narrow_mode(&list);
    }
    if (!same_group) {
        *permissions = for_another_group(*permissions);
    }
    return acl_remove(fd);
}

bool make_like_file(open_file file, open_file source)
{
    const file_times times = times_of(source.stat);
    const bool timed = futimens(file.fd, (struct timespec[]){times.accessed, times.modified}) == 0;
    const int timing_error = errno;

    /* The mode comes after the owner, because a change of owner clears the set-ID bits. */
    const bool same_group = take_group(file, source.stat);
    const bool same_owner = take_owner(file, source.stat);
    const mode_t dropped = (mode_t)((same_group ? 0 : S_ISGID) | (same_owner ? 0 : S_ISUID));
    const mode_t special = source.stat->st_mode & SPECIAL_BITS & ~dropped;
    mode_t permissions;
    if (!take_list(file.fd, source, same_group, &permissions) ||
        fchmod(file.fd, special | permissions) != 0) {
        return false;
    }
    errno = timing_error;
    return timed;
}

bool make_like_folder(open_file folder, open_file source)
{
    const mode_t inherited = folder.stat->st_mode & S_ISGID;
    mode_t permissions;
    return take_list(folder.fd, source, take_group(folder, source.stat), &permissions) &&
           fchmod(folder.fd, inherited | S_IRWXU | (permissions & left_by_umask())) == 0;
}

/* A folder's default list rules in place of the umask. The file has its entries already. */
bool make_like_new(int fd, const char *path, mode_t limit)
{
    char folder[PATH_MAX];
    acl list;
    if (!path_beside(folder, path, ".") || !acl_read_default(&list, folder)) {
        return false;
    }
    const mode_t allowed = list.size > 0 ? acl_mode(&list) : left_by_umask();
    return fchmod(fd, NEW_FILE_MODE & allowed & (limit | S_IRWXU)) == 0;
}
