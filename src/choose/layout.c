#include "choose/layout.h"

static bool is_valid(const huff_layout *given)
{
    if (given->struct_size < sizeof *given) {
        return false;
    }
    /* A newer caller's extra fields must ask for nothing. */
    for (size_t i = sizeof *given; i < given->struct_size; i++) {
        if (((const uint8_t *)given)[i] != 0) {
            return false;
        }
    }
    return given->kind <= HUFF_ELEMENT_FLOAT && given->width > 0 && given->big_endian <= 1 &&
           (given->shape != NULL || given->rank == 0);
}

bool huff_layout_import(array_layout *layout, const huff_layout *given)
{
    if (given != NULL && !is_valid(given)) {
        return false;
    }
    *layout = (array_layout){0};
    if (given == NULL || given->width > CHUNK_MAX_SIZE / 2) {
        return true;
    }
    const bool is_number = given->width <= 4 || given->width == 8;
    layout->width = given->width;
    layout->kind = is_number ? (huff_element_kind)given->kind : HUFF_ELEMENT_RECORD;
    layout->big_endian = given->big_endian == 1 && given->width > 1;
    uint64_t stride = given->width;
    for (size_t axis = given->rank, found = 0; axis > 1 && found < LAYOUT_STRIDES; axis--) {
        const uint64_t length = given->shape[axis - 1];
        if (length == 0 || length > CHUNK_MAX_SIZE / 2 / stride) {
            break;
        }
        if (length > 1) {
            stride *= length;
            layout->strides[found++] = (uint32_t)stride;
        }
    }
    return true;
}
