#include "stream/output.h"

#include "common/bytes.h"
#include "stream/io.h"

void huff_output_settle(frame_output *output)
{
    output->unreserved = output->next;
    output->unreserved_size = output->left;
}

bool huff_output_reserve(frame_output *output, size_t size, uint8_t **place)
{
    *place = NULL;
    if (!output->to_memory || size == 0) {
        return true;
    }
    if (size > output->unreserved_size) {
        return false;
    }
    *place = output->unreserved;
    output->unreserved += size;
    output->unreserved_size -= size;
    return true;
}

huff_status huff_output_write(frame_output *output, const uint8_t *data, size_t size)
{
    if (!output->to_memory || size == 0) {
        return huff_sink_write(output->sink, data, size);
    }
    const size_t fits = min_size(size, output->left);
    if (fits > 0) {
        if (data != output->next) {
            memcpy(output->next, data, fits);
        }
        output->next += fits;
        output->left -= fits;
    }
    output->pending = data + fits;
    output->pending_size = size - fits;
    return HUFF_OK;
}
