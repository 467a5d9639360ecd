#include "cli/job/input.h"

#include "console/progress.h"
#include "files/staging.h"
#include "files/system.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The longest magic number at the start of a file. A pipe is not kept waiting for more. */
#define LEAST_HEAD 6
#define COPY_SIZE (128 * 1024)

/* The flags keep a regular file from being swapped for a link or a FIFO since it was seen. */
static int open_entry(const entry *file)
{
    return open(file->path, O_RDONLY | O_NOCTTY | (file->found ? O_NOFOLLOW | O_NONBLOCK : 0));
}

static bool examine(input *in, const entry *file)
{
    if (fstat(in->fd, &in->stat) != 0) {
        return fail_errno(in->name, "read");
    }
    if (file->found && !S_ISREG(in->stat.st_mode)) {
        return fail(in->name, "is no longer a regular file");
    }
    if (S_ISFIFO(in->stat.st_mode)) {
        enlarge_pipe(in->fd);
    }
    /* Files that are made as they are read, as under /proc, claim to be empty. */
    if (S_ISREG(in->stat.st_mode) && in->stat.st_size > 0) {
        const off_t start = in->path == NULL ? lseek(in->fd, 0, SEEK_CUR) : 0;
        if (start >= 0 && start < in->stat.st_size) {
            in->seekable = true;
            in->start = (uint64_t)start;
            in->size = (uint64_t)(in->stat.st_size - start);
        }
    }
    return true;
}

bool input_open(input *in, const entry *file)
{
    *in = (input){
        .path = file->path, .name = "stdin", .fd = STDIN_FILENO, .spool = -1, .alarm = {-1, -1}};
    if (file->path != NULL) {
        in->name = file->path;
        in->fd = open_entry(file);
        if (in->fd < 0) {
            return fail_errno(in->name, "open");
        }
    }
    if (!examine(in, file)) {
        input_close(in);
        return false;
    }
    return true;
}

void input_close(input *in)
{
    if (in->path != NULL) {
        close(in->fd);
    } else if (in->seekable && in->spool < 0) {
        /* pread leaves the offset alone, and the shell's next command shares it. */
        lseek(in->fd, 0, SEEK_END);
    }
    if (in->spool >= 0) {
        close(in->spool);
    }
    if (in->alarm[0] >= 0) {
        close(in->alarm[0]);
        close(in->alarm[1]);
    }
}

static ptrdiff_t account(input *in, ptrdiff_t count)
{
    if (count < 0) {
        in->error = errno;
    } else {
        progress_advance((uint64_t)count);
    }
    return count;
}

static ptrdiff_t read_at(void *context, void *buffer, size_t size, uint64_t offset)
{
    input *const in = context;
    const int fd = in->spool >= 0 ? in->spool : in->fd;
    return account(in, read_some_at(fd, buffer, size, in->start + offset));
}

/* A terminal would wait for more after its end, so the end is remembered. */
static ptrdiff_t read_fresh(input *in, void *buffer, size_t size)
{
    if (in->ended) {
        return 0;
    }
    const bool may_read = in->alarm[0] < 0 || wait_for_input(in->fd, in->alarm[0]);
    const ptrdiff_t count = account(in, may_read ? read_some(in->fd, buffer, size) : -1);
    in->ended = count == 0;
    in->size += count > 0 ? (uint64_t)count : 0;
    return count;
}

static ptrdiff_t read_next(void *context, void *buffer, size_t size)
{
    input *const in = context;
    const size_t held = in->head_size - in->head_given;
    if (held == 0) {
        return read_fresh(in, buffer, size);
    }
    const size_t count = held < size ? held : size;
    memcpy(buffer, in->head + in->head_given, count);
    in->head_given += count;
    return (ptrdiff_t)count;
}

static void cancel_reading(void *context)
{
    write_all(((const input *)context)->alarm[1], "", 1);
}

huff_source input_source(input *in)
{
    if (in->seekable) {
        return (huff_source){.context = in, .read_at = read_at, .size = in->size};
    }
    /* Without the alarm, a failure is only reported later. */
    const bool has_alarm = in->alarm[0] >= 0 || pipe(in->alarm) == 0;
    return (huff_source){
        .context = in, .read = read_next, .cancel = has_alarm ? cancel_reading : NULL};
}

bool input_peek(input *in)
{
    while (in->head_size < LEAST_HEAD) {
        uint8_t *const end = in->head + in->head_size;
        const size_t room = HEAD_SIZE - in->head_size;
        const ptrdiff_t count =
            in->seekable ? read_at(in, end, room, in->head_size) : read_fresh(in, end, room);
        if (count <= 0) {
            return count == 0 || input_fail(in);
        }
        in->head_size += (size_t)count;
    }
    return true;
}

huff_status input_copy(input *in, const huff_sink *sink)
{
    static uint8_t buffer[COPY_SIZE];
    for (uint64_t offset = 0;;) {
        const ptrdiff_t count = in->seekable ? read_at(in, buffer, sizeof buffer, offset)
                                             : read_next(in, buffer, sizeof buffer);
        if (count <= 0) {
            return count == 0 ? HUFF_OK : HUFF_ERROR_READ;
        }
        if (sink->write(sink->context, buffer, (size_t)count) != 0) {
            return HUFF_ERROR_WRITE;
        }
        offset += (uint64_t)count;
    }
}

typedef struct spooling {
    const input *in;
    uint64_t limit;
    int error;
} spooling;

static int write_spool(void *context, const void *data, size_t size)
{
    spooling *const job = context;
    if (!write_all(job->in->spool, data, size)) {
        job->error = errno;
        return -1;
    }
    return job->in->size > job->limit ? -1 : 0;
}

bool input_spool(input *in, uint64_t limit)
{
    const char *folder = getenv("TMPDIR");
    folder = folder != NULL && *folder != '\0' ? folder : "/tmp";
    in->spool = create_nameless_file(folder);
    spooling job = {in, limit, in->spool < 0 ? errno : 0};
    if (in->spool >= 0 && input_copy(in, &(huff_sink){&job, write_spool}) == HUFF_ERROR_READ) {
        return input_fail(in);
    }
    if (job.error != 0) {
        return fail(in->name, "cannot keep a temporary copy in %s (see TMPDIR): %s", folder,
                    strerror(job.error));
    }
    in->seekable = true;
    return true;
}

bool input_fail(const input *in)
{
    return fail(in->name, "cannot read: %s", strerror(in->error));
}

bool input_is_unchanged(const input *in)
{
    struct stat now;
    errno = 0;
    return !S_ISREG(in->stat.st_mode) ||
           (fstat(in->fd, &now) == 0 && same_content(&now, &in->stat));
}

bool input_check_unchanged(const input *in)
{
    if (input_is_unchanged(in)) {
        return true;
    }
    return errno != 0
               ? fail_errno(in->name, "check for changes")
               : fail(in->name,
                      "warning: it changed while it was read; the output holds what was read");
}

bool input_remove(const input *in)
{
    struct stat now;
    if (lstat(in->path, &now) != 0) {
        return fail_errno(in->name, "remove");
    }
    if (S_ISLNK(now.st_mode) || !S_ISREG(in->stat.st_mode)) {
        notice(in->name, "kept: --rm removes only regular files, not links or devices");
        return true;
    }
    /* A writer can put the modification time back, but not the time of the last change. */
    if (!same_file(&now, &in->stat) || !same_content(&now, &in->stat) ||
        !same_time(times_of(&now).changed, times_of(&in->stat).changed)) {
        return fail(in->name, "not removed: it has changed since it was opened");
    }
    if (unlink(in->path) != 0) {
        return fail_errno(in->name, "remove");
    }
    if (now.st_nlink > 1) {
        notice(in->name, "warning: removing it freed no space, since it has other hard links");
    }
    return true;
}
