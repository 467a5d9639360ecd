#define _DEFAULT_SOURCE
#define _DARWIN_C_SOURCE
#include "store/landing.h"

#include "files/folder.h"
#include "files/system.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#define OPEN_FLAGS (O_RDONLY | O_NOFOLLOW | O_CLOEXEC | O_NONBLOCK | O_NOCTTY)

int make_private(int folder, const char *name, item_kind kind)
{
    if (kind == ITEM_FILE) {
        return openat(folder, name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR);
    }
    return mkdirat(folder, name, S_IRWXU) == 0 ? openat(folder, name, OPEN_FLAGS | O_DIRECTORY)
                                               : -1;
}

bool remove_tree(int folder, const char *name)
{
    if (unlinkat(folder, name, 0) == 0 || errno == ENOENT) {
        return true;
    }
    fchmodat(folder, name, S_IRWXU, AT_SYMLINK_NOFOLLOW);
    const int fd = openat(folder, name, OPEN_FLAGS | O_DIRECTORY);
    folder_listing listing = {0};
    if (fd >= 0 && fchmod(fd, S_IRWXU) == 0 && folder_list_open(&listing, fd)) {
        for (size_t i = 0; i < listing.count; i++) {
            remove_tree(fd, listing.children[i]->d_name);
        }
    }
    folder_listing_free(&listing);
    close_quietly(fd);
    return unlinkat(folder, name, AT_REMOVEDIR) == 0;
}

/* False if someone else holds it, or it has lost the name. With no locks, nobody holds it. */
static bool claim(const landing *site, int fd)
{
    struct stat held;
    struct stat named;
    const bool is_held = flock(fd, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    if (!is_held && (fstat(fd, &held) != 0 ||
                     fstatat(site->folder, site->hidden, &named, AT_SYMLINK_NOFOLLOW) != 0)) {
        return false;
    }
    errno = EBUSY;
    return !is_held && same_file(&held, &named);
}

static bool clear_leftover(const landing *site)
{
    const int fd = openat(site->folder, site->hidden, OPEN_FLAGS);
    if (fd < 0 && errno == ENOENT) {
        return true;
    }
    const bool is_cleared = (fd < 0 || claim(site, fd)) && remove_tree(site->folder, site->hidden);
    close_quietly(fd);
    return is_cleared;
}

bool landing_begin(landing *site, int folder, const char *name, item_kind kind)
{
    *site = (landing){.folder = folder, .name = name, .lock = -1};
    snprintf(site->hidden, sizeof site->hidden, ".huff-store-%08" PRIx32,
             huff_checksum(0, name, strlen(name)));
    if (!clear_leftover(site)) {
        return false;
    }
    if (kind == ITEM_LINK) {
        return true;
    }
    site->lock = make_private(folder, site->hidden, kind);
    if (site->lock >= 0 && claim(site, site->lock)) {
        return true;
    }
    if (errno == EBUSY || errno == EEXIST) {
        close_quietly(site->lock);
        errno = EBUSY;
    } else {
        landing_abandon(site);
    }
    return false;
}

/* A file or a link takes the place of another by the rename alone, but a folder cannot. */
static bool take_name(const landing *site, bool replace)
{
    if (!replace) {
        return rename_exclusive_in(site->folder, site->hidden, site->name);
    }
    return renameat(site->folder, site->hidden, site->folder, site->name) == 0 ||
           (errno == ENOTDIR && unlinkat(site->folder, site->name, 0) == 0 &&
            renameat(site->folder, site->hidden, site->folder, site->name) == 0);
}

bool landing_finish(landing *site, bool replace)
{
    /* Some file systems report a failed write only at a close, and the lock must last longer. */
    const int copy = site->lock >= 0 ? fcntl(site->lock, F_DUPFD_CLOEXEC, 0) : -1;
    if ((site->lock >= 0 && (copy < 0 || close(copy) != 0)) || !take_name(site, replace)) {
        landing_abandon(site);
        return false;
    }
    close_quietly(site->lock);
    return true;
}

void landing_abandon(landing *site)
{
    const int error = errno;
    remove_tree(site->folder, site->hidden);
    close_quietly(site->lock);
    errno = error;
}
