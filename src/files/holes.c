#include "files/holes.h"

#include "files/system.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

/* The usual block of a file system. Only whole, aligned blocks can be holes. */
#define BLOCK_SIZE 4096

bool holes_start(hole_writer *writer, int fd, const struct stat *file)
{
    if (!S_ISREG(file->st_mode)) {
        return false;
    }
    /* A descriptor that appends would write at the end, wherever it was moved to. */
    const int flags = fcntl(fd, F_GETFL);
    if (flags < 0 || (flags & O_APPEND) != 0 || lseek(fd, 0, SEEK_CUR) != file->st_size) {
        return false;
    }
    *writer = (hole_writer){.fd = fd, .position = (uint64_t)file->st_size};
    return true;
}

/* Dense data fails at once, so it costs about one cache line for each block. */
static bool is_zeros(const uint8_t *bytes, size_t size)
{
    return bytes[0] == 0 && memcmp(bytes, bytes + 1, size - 1) == 0;
}

/* The length of the leading blocks that all are zeros, or that all are not. */
static size_t run_length(const uint8_t *bytes, size_t size, uint64_t position, bool zeros)
{
    size_t length = 0;
    while (length < size) {
        const size_t to_boundary = BLOCK_SIZE - (size_t)((position + length) % BLOCK_SIZE);
        const size_t piece = to_boundary < size - length ? to_boundary : size - length;
        if (is_zeros(bytes + length, piece) != zeros) {
            break;
        }
        length += piece;
    }
    return length;
}

static bool skip_pending(hole_writer *writer)
{
    const off_t distance = (off_t)writer->pending;
    writer->pending = 0;
    return distance == 0 || lseek(writer->fd, distance, SEEK_CUR) >= 0;
}

bool holes_write(hole_writer *writer, const void *data, size_t size)
{
    const uint8_t *bytes = data;
    for (bool zeros = true; size > 0; zeros = !zeros) {
        const size_t length = run_length(bytes, size, writer->position, zeros);
        if (zeros) {
            writer->pending += length;
        } else if (!skip_pending(writer) || !write_all(writer->fd, bytes, length)) {
            return false;
        }
        writer->position += length;
        bytes += length;
        size -= length;
    }
    return true;
}

bool holes_finish(hole_writer *writer)
{
    if (writer->pending == 0) {
        return true;
    }
    if (!skip_pending(writer)) {
        return false;
    }
    /* Asked afresh, since a program that shares the descriptor may have written too. */
    const off_t end = lseek(writer->fd, 0, SEEK_CUR);
    return end >= 0 && ftruncate(writer->fd, end) == 0;
}
