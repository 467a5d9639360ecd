#include <stdlib.h>

#include "huff.h"

struct huff_base {
    const uint8_t *memory;
    huff_source source;
};

static huff_status make(huff_base **base, huff_base made)
{
    *base = malloc(sizeof made);
    if (*base == NULL) {
        return HUFF_ERROR_MEMORY;
    }
    **base = made;
    return HUFF_OK;
}

huff_status huff_base_from_memory(huff_base **base, const void *data, size_t size)
{
    return make(base, (huff_base){data, {.size = size}});
}

huff_status huff_base_from_source(huff_base **base, const huff_source *source)
{
    return make(base, (huff_base){NULL, *source});
}

void huff_base_free(huff_base *base)
{
    free(base);
}
