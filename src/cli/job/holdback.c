#include "cli/job/holdback.h"

#include <string.h>

bool holdback_release(holdback *held)
{
    const size_t size = held->size;
    held->size = 0;
    return size == 0 || held->next.write(held->next.context, held->bytes, size) == 0;
}

/* One byte always passes. A frame that vanished whole would not be missed among others. */
static int write_all_but_the_end(void *context, const void *data, size_t size)
{
    holdback *const held = context;
    if (size == 0) {
        return 0;
    }
    const size_t passed = size > sizeof held->bytes ? size - sizeof held->bytes : 1;
    if (!holdback_release(held) || held->next.write(held->next.context, data, passed) != 0) {
        return -1;
    }
    held->size = size - passed;
    memcpy(held->bytes, (const uint8_t *)data + passed, held->size);
    return 0;
}

huff_sink holdback_sink(holdback *held)
{
    return (huff_sink){held, write_all_but_the_end};
}
