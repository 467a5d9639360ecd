#include "base_file.h"

#include "message.h"
#include "system.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

static ptrdiff_t read_at(void *context, void *buffer, size_t size, uint64_t offset)
{
    base_file *const file = context;
    const ptrdiff_t count = read_some_at(file->fd, buffer, size, offset);
    if (count < 0) {
        file->error = errno;
    }
    return count;
}

bool base_file_open(base_file *file, const char *path)
{
    /* Without O_NONBLOCK, a FIFO would wait for a writer before it could be refused. */
    *file = (base_file){.path = path, .fd = open(path, O_RDONLY | O_NOCTTY | O_NONBLOCK)};
    if (file->fd < 0 || fstat(file->fd, &file->stat) != 0) {
        return fail_errno(path, "open the base");
    }
    if (S_ISDIR(file->stat.st_mode)) {
        return fail(path, "is a folder, and a base must be a regular file");
    }
    if (!S_ISREG(file->stat.st_mode)) {
        return fail(path, "a base must be a regular file, since huff has to seek in it");
    }
    const huff_source source = {
        .context = file, .read_at = read_at, .size = (uint64_t)file->stat.st_size};
    const huff_status status = huff_base_from_source(&file->base, &source);
    return status == HUFF_OK || base_file_fail(file, status);
}

void base_file_close(base_file *file)
{
    huff_base_free(file->base);
    if (file->path != NULL && file->fd >= 0) {
        close(file->fd);
    }
}

bool is_base_file(const base_file *file, const struct stat *other)
{
    return file->base != NULL && same_file(&file->stat, other);
}

bool base_file_check_unchanged(const base_file *file)
{
    struct stat now;
    if (stat(file->path, &now) != 0) {
        return fail_errno(file->path, "check the base for changes");
    }
    return (same_file(&now, &file->stat) && same_content(&now, &file->stat)) ||
           fail(file->path, "the base changed while it was in use");
}

bool base_file_sync(const base_file *file)
{
    /* A file system that cannot sync, or cannot be written, has nothing waiting. */
    return sync_file(file->fd) || errno == EINVAL || errno == EROFS ||
           fail_errno(file->path, "sync the base");
}

bool base_file_fail(const base_file *file, huff_status status)
{
    if (status == HUFF_ERROR_BASE_READ && file->error != 0) {
        return fail(file->path, "cannot read the base: %s", strerror(file->error));
    }
    return fail(file->path, "%s", huff_status_message(status));
}
