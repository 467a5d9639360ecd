#include "stream/io.h"

#include "common/bytes.h"

huff_status huff_source_read(const huff_source *source, uint64_t offset, uint8_t *buffer,
                             size_t least, size_t size, size_t *got)
{
    *got = 0;
    /* No input reaches 2^63, and a read that would is an error to pread. */
    if (offset > (uint64_t)INT64_MAX - size) {
        return HUFF_OK;
    }
    while (*got < least) {
        const size_t room = size - *got;
        const ptrdiff_t count =
            source->read_at != NULL
                ? source->read_at(source->context, buffer + *got, room, offset + *got)
                : source->read(source->context, buffer + *got, room);
        if (count < 0 || (size_t)count > room) {
            return HUFF_ERROR_READ;
        }
        if (count == 0) {
            break;
        }
        *got += (size_t)count;
    }
    return HUFF_OK;
}

huff_status huff_source_read_all(const huff_source *source, uint64_t offset, uint8_t *buffer,
                                 size_t size)
{
    size_t got = 0;
    const huff_status status = huff_source_read(source, offset, buffer, size, size, &got);
    return status == HUFF_OK && got < size ? HUFF_ERROR_READ : status;
}

static ptrdiff_t read_memory(void *context, void *buffer, size_t size, uint64_t offset)
{
    const memory_run *const run = context;
    if (offset >= run->size) {
        return 0;
    }
    size = min_size(size, run->size - (size_t)offset);
    memcpy(buffer, run->bytes + offset, size);
    return (ptrdiff_t)size;
}

huff_source huff_memory_source(memory_run *run)
{
    return (huff_source){.context = run, .read_at = read_memory, .size = run->size};
}

huff_status huff_sink_write(const huff_sink *sink, const uint8_t *data, size_t size)
{
    if (sink == NULL || size == 0) {
        return HUFF_OK;
    }
    return sink->write(sink->context, data, size) == 0 ? HUFF_OK : HUFF_ERROR_WRITE;
}

size_t huff_count_zeros(const uint8_t *bytes, size_t size)
{
    size_t count = 0;
    while (count < size && bytes[count] == 0) {
        count++;
    }
    return count;
}
