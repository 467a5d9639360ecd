#include "hdf5/parameters.h"

#include <string.h>

enum { AT_LEVEL, AT_VERSION, AT_SIZE_LOW, AT_SIZE_HIGH, AT_EXACT, AT_KIND, AT_WIDTH, AT_ORDER };
enum { AT_SHAPE = AT_ORDER + 1, VERSION = 1 };
_Static_assert(AT_SHAPE + MOST_AXES == MOST_VALUES, "the shape comes last");

const char *parameters_read(parameters *self, const unsigned values[], size_t count)
{
    *self = (parameters){.level = count > AT_LEVEL ? values[AT_LEVEL] : 0, .size = UINT32_MAX};
    if (count <= AT_VERSION) {
        return NULL;
    }
    if (values[AT_VERSION] > VERSION) {
        return "the filter's parameters are of a later release";
    }
    if (values[AT_VERSION] < VERSION || count < AT_SHAPE || count > MOST_VALUES) {
        return "the filter's parameters are not valid";
    }
    self->size = values[AT_SIZE_LOW] | (uint64_t)values[AT_SIZE_HIGH] << 32;
    self->is_size_exact = values[AT_EXACT] != 0;
    self->kind = values[AT_KIND];
    self->width = values[AT_WIDTH];
    self->is_big_endian = values[AT_ORDER] != 0;
    for (size_t i = AT_SHAPE; i < count; i++) {
        self->shape[self->rank++] = values[i];
    }
    return NULL;
}

size_t parameters_write(const parameters *self, unsigned values[MOST_VALUES])
{
    values[AT_LEVEL] = self->level;
    values[AT_VERSION] = VERSION;
    values[AT_SIZE_LOW] = (uint32_t)self->size;
    values[AT_SIZE_HIGH] = (uint32_t)(self->size >> 32);
    values[AT_EXACT] = self->is_size_exact;
    values[AT_KIND] = self->kind;
    values[AT_WIDTH] = self->width;
    values[AT_ORDER] = self->is_big_endian;
    for (uint32_t i = 0; i < self->rank; i++) {
        values[AT_SHAPE + i] = self->shape[i] < UINT32_MAX ? (uint32_t)self->shape[i] : UINT32_MAX;
    }
    return AT_SHAPE + (size_t)self->rank;
}

void parameters_add_axis(parameters *self, uint64_t length)
{
    if (length == 1) {
        return;
    }
    if (self->rank == MOST_AXES) {
        self->shape[1] *= self->shape[0];
        memmove(self->shape, self->shape + 1, --self->rank * sizeof *self->shape);
    }
    self->shape[self->rank++] = length;
}
