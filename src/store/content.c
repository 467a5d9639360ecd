#include "store/content.h"

#include "common/bytes.h"

#include <errno.h>
#include <stdlib.h>

ptrdiff_t file_content_read(void *file, void *buffer, size_t size, uint64_t offset)
{
    file_content *const from = file;
    const uint64_t end = from->size + from->padding;
    const size_t count = offset < end ? (size_t)min_u64(size, end - offset) : 0;
    const size_t real = offset < from->size ? (size_t)min_u64(count, from->size - offset) : 0;
    memset((uint8_t *)buffer + real, 0, count - real);
    if (from->memory != NULL && real > 0) {
        memcpy(buffer, from->memory + offset, real);
    } else {
        const ptrdiff_t got = read_all_at(from->fd, buffer, real, offset);
        if (got != (ptrdiff_t)real) {
            from->error = got < 0 ? errno : ESTALE;
            return -1;
        }
    }
    if (from->watcher != NULL && !session_advance(from->watcher, real * from->quarters / 4)) {
        from->error = EINTR;
        return -1;
    }
    return (ptrdiff_t)count;
}

huff_source file_source_of(file_content *file)
{
    return (huff_source){
        .context = file, .read_at = file_content_read, .size = file->size + file->padding};
}

bool file_content_fail(const file_content *file, session *store, const char *subject)
{
    errno = file->error;
    return errno == ESTALE ? refuse(store, ESTALE, subject, "changed while it was read")
                           : fail_system(store, subject, "read");
}

uint8_t *session_buffer(session *store)
{
    if (store->buffer == NULL && (store->buffer = malloc(BUFFER_SIZE)) == NULL) {
        fail_memory(store);
    }
    return store->buffer;
}
