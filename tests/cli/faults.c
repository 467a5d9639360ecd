/*
 * Wrappers, for the linker's --wrap, that spoil chosen calls of the command.
 *
 * HUFF_FAULTS holds rules such as "write:3:error:28 link:0:error:1". Each names a kind of call,
 * which one of them to spoil (0 for all), and how:
 *
 *   error:N   fail with errno N
 *   signal:N  send signal N to the process, then make the call
 *   short:N   read or write at most N bytes
 *
 * Every call adds its kind as a line to the file HUFF_FAULT_LOG, with a "!" if it was spoilt.
 */
#define _GNU_SOURCE
#include "faults.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define MOST_RULES 8

typedef struct rule {
    const char *kind;
    long nth;
    const char *action;
    long value;
    atomic_long calls;
} rule;

static rule rules[MOST_RULES];
static size_t rule_count;
static int log_fd = -1;

ssize_t __real_write(int fd, const void *data, size_t size);
int __real_open64(const char *path, int flags, ...);
int __wrap_open64(const char *path, int flags, ...);

static const char *next_field(char **rest)
{
    const char *const field = strsep(rest, ": ");
    if (field == NULL) {
        abort();
    }
    return field;
}

__attribute__((constructor)) static void read_rules(void)
{
    static char text[256];
    const char *const given = getenv("HUFF_FAULTS");
    snprintf(text, sizeof text, "%s", given != NULL ? given : "");
    for (char *rest = text; rest != NULL && *rest != '\0' && rule_count < MOST_RULES;) {
        rule *const next = &rules[rule_count++];
        next->kind = next_field(&rest);
        next->nth = strtol(next_field(&rest), NULL, 10);
        next->action = next_field(&rest);
        next->value = strtol(next_field(&rest), NULL, 10);
    }
    const char *const log_path = getenv("HUFF_FAULT_LOG");
    if (log_path != NULL) {
        log_fd = __real_open64(log_path, O_WRONLY | O_APPEND);
    }
}

static void log_call(const char *kind, bool spoilt)
{
    char line[32];
    const int size = snprintf(line, sizeof line, "%s%s\n", kind, spoilt ? "!" : "");
    if (log_fd >= 0 && __real_write(log_fd, line, (size_t)size) != size) {
        abort();
    }
}

bool spoil(const char *kind, size_t *size)
{
    const rule *due = NULL;
    for (rule *next = rules; next < rules + rule_count; next++) {
        if (strcmp(next->kind, kind) == 0 && (++next->calls == next->nth || next->nth == 0)) {
            due = next;
        }
    }
    log_call(kind, due != NULL);
    if (due == NULL) {
        return false;
    }
    if (strcmp(due->action, "error") == 0) {
        errno = (int)due->value;
        return true;
    }
    if (strcmp(due->action, "signal") == 0) {
        /* Sent to this thread, SIGSTOP takes hold before the call is made. */
        (void)(due->value == SIGSTOP ? raise(SIGSTOP) : kill(getpid(), (int)due->value));
    } else if (size != NULL && *size > (size_t)due->value) {
        *size = (size_t)due->value;
    }
    return false;
}

typedef void *thread_body(void *);
typedef int key_order(const void *, const void *);
typedef int entry_filter(const struct dirent *);
typedef int entry_order(const struct dirent **, const struct dirent **);

/* clang-format off */
WRAP("alloc", NULL, void *, malloc, (size_t size), (size))
WRAP("alloc", NULL, void *, calloc, (size_t count, size_t size), (count, size))
WRAP("alloc", NULL, void *, realloc, (void *old, size_t size), (old, size))
WRAP("alloc", NULL, void *, aligned_alloc, (size_t alignment, size_t size), (alignment, size))
WRAP("alloc", ENOMEM, int, posix_memalign, (void **memory, size_t alignment, size_t size),
     (memory, alignment, size))
WRAP("alloc", NULL, void *, tsearch, (const void *key, void **root, key_order *order),
     (key, root, order))
WRAP("alloc", -1, int, scandir64,
     (const char *path, struct dirent ***list, entry_filter *filter, entry_order *order),
     (path, list, filter, order))
WRAP("thread", EAGAIN, int, pthread_create,
     (pthread_t *thread, const pthread_attr_t *attributes, thread_body *body, void *context),
     (thread, attributes, body, context))

WRAP_SIZED("read", -1, ssize_t, read, (int fd, void *data, size_t size), (fd, data, size), &size)
WRAP_SIZED("read", -1, ssize_t, pread64, (int fd, void *data, size_t size, off_t offset),
           (fd, data, size, offset), &size)
WRAP_SIZED("write", -1, ssize_t, write, (int fd, const void *data, size_t size), (fd, data, size),
           &size)

WRAP("open", -1, int, mkstemp64, (char *path), (path))
WRAP("mkdir", -1, int, mkdir, (const char *path, mode_t mode), (path, mode))
WRAP("stat", -1, int, fstat64, (int fd, struct stat *file), (fd, file))
WRAP("stat", -1, int, lstat64, (const char *path, struct stat *file), (path, file))
WRAP("chmod", -1, int, fchmod, (int fd, mode_t mode), (fd, mode))
WRAP("chown", -1, int, fchown, (int fd, uid_t owner, gid_t group), (fd, owner, group))
WRAP("sync", -1, int, fsync, (int fd), (fd))
WRAP("close", -1, int, close, (int fd), (fd))
WRAP("rename", -1, int, rename, (const char *from, const char *to), (from, to))
WRAP("renameat2", -1, int, renameat2,
     (int from_folder, const char *from, int to_folder, const char *to, unsigned flags),
     (from_folder, from, to_folder, to, flags))
WRAP("link", -1, int, link, (const char *from, const char *to), (from, to))
WRAP("unlink", -1, int, unlink, (const char *path), (path))
WRAP("seek", -1, off_t, lseek64, (int fd, off_t offset, int whence), (fd, offset, whence))
WRAP("truncate", -1, int, ftruncate64, (int fd, off_t size), (fd, size))
WRAP("syncfs", -1, int, syncfs, (int fd), (fd))
WRAP("getacl", -1, ssize_t, fgetxattr, (int fd, const char *name, void *value, size_t size),
     (fd, name, value, size))
WRAP("setacl", -1, int, fsetxattr,
     (int fd, const char *name, const void *value, size_t size, int flags),
     (fd, name, value, size, flags))
WRAP("removeacl", -1, int, fremovexattr, (int fd, const char *name), (fd, name))
/* clang-format on */

int __wrap_open64(const char *path, int flags, ...)
{
    va_list arguments;
    va_start(arguments, flags);
    const mode_t mode = (flags & O_CREAT) != 0 ? va_arg(arguments, mode_t) : 0;
    va_end(arguments);
    return spoil("open", NULL) ? -1 : __real_open64(path, flags, mode);
}
