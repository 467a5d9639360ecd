#define _GNU_SOURCE
#define _DARWIN_C_SOURCE
#include "files/system.h"

#include "files/path.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <unistd.h>

/*
 * One chunk: a larger pipe gains little. All of a user's pipes share a budget, and once that is
 * spent, Linux gives each new one only 8 KiB.
 */
#define PIPE_SIZE (256 * 1024)

/* A descriptor inherited from another program may be non-blocking. */
static bool worth_retrying(int fd, short event)
{
    if (errno == EAGAIN) {
        struct pollfd waiting = {.fd = fd, .events = event};
        return poll(&waiting, 1, -1) >= 0 || errno == EINTR;
    }
    return errno == EINTR;
}

ptrdiff_t read_some(int fd, void *buffer, size_t size)
{
    ssize_t count;
    do {
        count = read(fd, buffer, size);
    } while (count < 0 && worth_retrying(fd, POLLIN));
    return count;
}

ptrdiff_t read_some_at(int fd, void *buffer, size_t size, uint64_t offset)
{
    ssize_t count;
    do {
        count = pread(fd, buffer, size, (off_t)offset);
    } while (count < 0 && errno == EINTR);
    return count;
}

ptrdiff_t read_all_at(int fd, void *buffer, size_t size, uint64_t offset)
{
    size_t done = 0;
    for (ptrdiff_t count = 1; done < size && count > 0; done += (size_t)count) {
        count = read_some_at(fd, (char *)buffer + done, size - done, offset + done);
        if (count < 0) {
            return -1;
        }
    }
    return (ptrdiff_t)done;
}

void close_quietly(int fd)
{
    const int error = errno;
    if (fd >= 0) {
        close(fd);
    }
    errno = error;
}

bool close_after(int fd, bool is_done)
{
    if (!is_done) {
        close_quietly(fd);
    }
    return is_done && close(fd) == 0;
}

bool write_all(int fd, const void *data, size_t size)
{
    for (size_t done = 0; done < size;) {
        const ssize_t count = write(fd, (const char *)data + done, size - done);
        if (count > 0) {
            done += (size_t)count;
        } else if (count == 0) {
            errno = ENOSPC;
            return false;
        } else if (!worth_retrying(fd, POLLOUT)) {
            return false;
        }
    }
    return true;
}

bool wait_for_input(int fd, int alarm)
{
    struct pollfd waiting[2] = {{.fd = fd, .events = POLLIN}, {.fd = alarm, .events = POLLIN}};
    while (poll(waiting, 2, -1) < 0 && errno == EINTR) {
    }
    errno = ECANCELED;
    return waiting[1].revents == 0;
}

static bool not_offered(int error)
{
    return error == EINVAL || error == ENOSYS || error == EPERM || error == ENOTSUP;
}

/* The last resort, as on FAT: take the name with an empty file, then replace that. */
static bool claim_and_rename(const char *from, const char *to)
{
    const int fd = open(to, O_WRONLY | O_CREAT | O_EXCL, S_IRUSR | S_IWUSR);
    if (fd < 0) {
        return false;
    }
    close(fd);
    if (rename(from, to) == 0) {
        return true;
    }
    const int error = errno;
    unlink(to);
    errno = error;
    return false;
}

bool rename_exclusive(const char *from, const char *to)
{
#ifdef RENAME_NOREPLACE
    if (renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE) == 0) {
        return true;
    }
    if (!not_offered(errno)) {
        return false;
    }
#endif
    if (link(from, to) == 0) {
        unlink(from);
        return true;
    }
    return not_offered(errno) && claim_and_rename(from, to);
}

bool rename_exclusive_in(int folder, const char *from, const char *to)
{
#ifdef RENAME_NOREPLACE
    if (renameat2(folder, from, folder, to, RENAME_NOREPLACE) == 0) {
        return true;
    }
    if (!not_offered(errno)) {
        return false;
    }
#endif
    struct stat found;
    if (fstatat(folder, to, &found, AT_SYMLINK_NOFOLLOW) == 0) {
        errno = EEXIST;
    }
    return errno == ENOENT && renameat(folder, from, folder, to) == 0;
}

bool sync_file(int fd)
{
#ifdef F_FULLFSYNC
    /* On macOS, fsync leaves the data in the drive's cache. Not every file system can do better. */
    if (fcntl(fd, F_FULLFSYNC) == 0) {
        return true;
    }
    if (!not_offered(errno) && errno != ENOTTY) {
        return false;
    }
#endif
    return fsync(fd) == 0;
}

/* EINVAL: this file system has no such thing as syncing a folder. */
bool sync_folder(int fd)
{
    return sync_file(fd) || errno == EINVAL;
}

bool sync_file_system(int fd)
{
#ifdef __linux__
    return syncfs(fd) == 0;
#else
    (void)fd;
    errno = EACCES;
    return false;
#endif
}

static bool open_and_sync(const char *path, int flags, bool (*sync_with)(int))
{
    const int fd = open(path, O_RDONLY | O_CLOEXEC | flags);
    if (fd < 0) {
        return false;
    }
    const bool synced = sync_with(fd);
    close_quietly(fd);
    return synced;
}

bool sync_folder_of(const char *path)
{
    char folder[PATH_MAX];
    if (!path_beside(folder, path, ".")) {
        return false;
    }
    /* A folder that may not be read cannot be opened, but all of its file system can be synced. */
    return open_and_sync(folder, O_DIRECTORY, sync_folder) ||
           (errno == EACCES && open_and_sync(path, O_NOFOLLOW | O_NONBLOCK, sync_file_system));
}

bool reserve_standard_descriptors(void)
{
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
        /* Opened the wrong way round, so that using it still fails. */
        const int direction = fd == STDIN_FILENO ? O_WRONLY : O_RDONLY;
        if (fcntl(fd, F_GETFD) < 0 && open("/dev/null", direction) != fd) {
            return false;
        }
    }
    return true;
}

void enlarge_pipe(int fd)
{
#ifdef F_SETPIPE_SZ
    if (fcntl(fd, F_GETPIPE_SZ) < PIPE_SIZE) {
        fcntl(fd, F_SETPIPE_SZ, PIPE_SIZE);
    }
#else
    (void)fd;
#endif
}

int compare_files(const struct stat *a, const struct stat *b)
{
    if (a->st_ino != b->st_ino) {
        return a->st_ino < b->st_ino ? -1 : 1;
    }
    return (a->st_dev > b->st_dev) - (a->st_dev < b->st_dev);
}

bool same_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

file_times times_of(const struct stat *file)
{
#ifdef __APPLE__
    return (file_times){file->st_atimespec, file->st_mtimespec, file->st_ctimespec};
#else
    return (file_times){file->st_atim, file->st_mtim, file->st_ctim};
#endif
}

void set_times_of(struct stat *file, struct timespec accessed, struct timespec modified)
{
#ifdef __APPLE__
    file->st_atimespec = accessed;
    file->st_mtimespec = modified;
#else
    file->st_atim = accessed;
    file->st_mtim = modified;
#endif
}

bool same_time(struct timespec a, struct timespec b)
{
    return a.tv_sec == b.tv_sec && a.tv_nsec == b.tv_nsec;
}

bool same_content(const struct stat *a, const struct stat *b)
{
    return a->st_size == b->st_size && same_time(times_of(a).modified, times_of(b).modified);
}
