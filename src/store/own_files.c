/* Reading and writing the files in a store's folders. */
#include "store/session.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define STAGED_TEXT STAGED_PREFIX "text"

/* If the file cannot have the store's group, its own group gets what everybody does. */
static void open_to_readers(const session *store, int fd)
{
    mode_t mode = store->file_mode;
    if (mode != (S_IRUSR | S_IWUSR)) {
        if (fchown(fd, (uid_t)-1, store->group) != 0) {
            mode &= (mode_t)~S_IRWXG | (mode & S_IRWXO) << 3;
        }
        fchmod(fd, mode);
    }
}

/* O_NONBLOCK keeps a FIFO in a file's place from hanging the call. */
int session_open_file(const session *store, store_folder folder, const char *name, int flags)
{
    if (store->folders[folder] < 0) {
        errno = ENOENT;
        return -1;
    }
    const int fd = openat(store->folders[folder], name,
                          flags | O_CLOEXEC | O_NONBLOCK | (flags != O_RDONLY ? O_NOFOLLOW : 0),
                          S_IRUSR | S_IWUSR);
    if (fd >= 0 && (flags & O_CREAT) != 0) {
        open_to_readers(store, fd);
    }
    return fd;
}

static char *read_whole(int fd, size_t *size)
{
    struct stat file;
    if (fstat(fd, &file) != 0) {
        return NULL;
    }
    char *const text = (uint64_t)file.st_size < SIZE_MAX ? malloc((size_t)file.st_size + 1) : NULL;
    if (text == NULL) {
        errno = ENOMEM;
        return NULL;
    }
    const ptrdiff_t count = read_all_at(fd, text, (size_t)file.st_size, 0);
    if (count < 0) {
        free(text);
        return NULL;
    }
    *size = (size_t)count;
    return text;
}

char *session_read_file(const session *store, store_folder folder, const char *name, size_t *size)
{
    const int fd = session_open_file(store, folder, name, O_RDONLY);
    if (fd < 0) {
        return NULL;
    }
    char *const text = read_whole(fd, size);
    close_quietly(fd);
    return text;
}

bool session_write_file(session *store, store_folder folder, const char *name, const char *text,
                        size_t size)
{
    const int tmp = store->folders[IN_TMP];
    unlinkat(tmp, STAGED_TEXT, 0);
    const int fd = session_open_file(store, IN_TMP, STAGED_TEXT, O_WRONLY | O_CREAT | O_EXCL);
    if (fd < 0) {
        return fail_inside(store, folder, name, "write");
    }
    if (!close_after(fd, write_all(fd, text, size) && sync_file(fd)) ||
        renameat(tmp, STAGED_TEXT, store->folders[folder], name) != 0) {
        fail_inside(store, folder, name, "write");
        unlinkat(tmp, STAGED_TEXT, 0);
        return false;
    }
    return session_sync(store, folder);
}

bool session_list(session *store, store_folder folder, folder_listing *listing)
{
    *listing = (folder_listing){0};
    return store->folders[folder] < 0 || folder_list_open(listing, store->folders[folder]) ||
           fail_inside(store, folder, "", "list");
}

bool session_sync(session *store, store_folder folder)
{
    return sync_folder(store->folders[folder]) || fail_inside(store, folder, "", "sync");
}

bool session_unlink(session *store, store_folder folder, const char *name)
{
    return unlinkat(store->folders[folder], name, 0) == 0 || errno == ENOENT ||
           fail_inside(store, folder, name, "remove");
}

void session_mark(session *store, const char *mark)
{
    close_quietly(session_open_file(store, IN_TMP, mark, O_WRONLY | O_CREAT));
}

bool session_has_mark(const session *store, const char *mark)
{
    return store->folders[IN_TMP] >= 0 && faccessat(store->folders[IN_TMP], mark, F_OK, 0) == 0;
}

void session_unmark(session *store, const char *mark)
{
    unlinkat(store->folders[IN_TMP], mark, 0);
}
