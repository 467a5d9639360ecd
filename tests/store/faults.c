/* The calls that huff-store makes and huff does not, wrapped as in ../cli/faults.c. */
#define _GNU_SOURCE
#include "../cli/faults.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdarg.h>
#include <sys/stat.h>
#include <unistd.h>

/* clang-format off */
WRAP("mkdir", -1, int, mkdirat, (int at, const char *name, mode_t mode), (at, name, mode))
WRAP("stat", -1, int, stat64, (const char *path, struct stat64 *file), (path, file))
WRAP("stat", -1, int, fstatat64, (int at, const char *name, struct stat64 *file, int flags),
     (at, name, file, flags))
WRAP("access", -1, int, faccessat, (int at, const char *name, int mode, int flags),
     (at, name, mode, flags))
WRAP("realpath", NULL, char *, realpath, (const char *path, char *real), (path, real))
WRAP("readlink", -1, ssize_t, readlink, (const char *path, char *text, size_t size),
     (path, text, size))
WRAP("list", NULL, DIR *, fdopendir, (int fd), (fd))
WRAP("list", NULL, struct dirent64 *, readdir64, (DIR *folder), (folder))
WRAP("rename", -1, int, renameat, (int from_at, const char *from, int to_at, const char *to),
     (from_at, from, to_at, to))
WRAP("unlink", -1, int, unlinkat, (int at, const char *name, int flags), (at, name, flags))
WRAP("unlink", -1, int, rmdir, (const char *path), (path))
WRAP("symlink", -1, int, symlinkat, (const char *target, int at, const char *name),
     (target, at, name))
WRAP("chown", -1, int, fchownat, (int at, const char *name, uid_t owner, gid_t group, int flags),
     (at, name, owner, group, flags))
WRAP("times", -1, int, futimens, (int fd, const struct timespec *times), (fd, times))
WRAP("times", -1, int, utimensat,
     (int at, const char *name, const struct timespec *times, int flags), (at, name, times, flags))
WRAP("lock", -1, int, flock, (int fd, int operation), (fd, operation))
/* clang-format on */

int __real_openat64(int at, const char *name, int flags, ...);
int __wrap_openat64(int at, const char *name, int flags, ...);

int __wrap_openat64(int at, const char *name, int flags, ...)
{
    va_list arguments;
    va_start(arguments, flags);
    const bool creates = (flags & O_CREAT) != 0;
    const mode_t mode = creates ? va_arg(arguments, mode_t) : 0;
    va_end(arguments);
    return spoil(creates ? "create" : "open", NULL) ? -1 : __real_openat64(at, name, flags, mode);
}
