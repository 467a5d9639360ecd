/* The filter, as HDF5 loads and calls it. Each chunk becomes one ordinary .huf frame. */
#include "hdf5/contexts.h"
#include "hdf5/dataset.h"
#include "hdf5/host.h"
#include "hdf5/parameters.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct job {
    parameters dataset;
    const uint8_t *in;
    size_t in_size;
    uint8_t *out; /* From malloc, since HDF5 frees it. */
    size_t out_capacity;
    size_t out_size;
    char cause[160];
} job;

static bool succeeds(job *self, huff_status status)
{
    if (status != HUFF_OK) {
        (void)snprintf(self->cause, sizeof self->cause, "%s", huff_status_message(status));
    }
    return status == HUFF_OK;
}

/* Too little is as bad as too much: HDF5 would read a whole chunk from the buffer all the same. */
static bool fits_dataset(job *self, uint64_t size)
{
    const parameters *const dataset = &self->dataset;
    if (size == dataset->size || (size > 0 && size < dataset->size && !dataset->is_size_exact)) {
        return true;
    }
    (void)snprintf(self->cause, sizeof self->cause,
                   "the chunk holds %" PRIu64 " bytes, but the dataset's chunks have %s%" PRIu64,
                   size, dataset->is_size_exact ? "" : "from 1 to ", dataset->size);
    return false;
}

static huff_status make_room(job *self, uint64_t capacity)
{
    self->out_capacity = (size_t)capacity;
    self->out = capacity > 0 && capacity <= PTRDIFF_MAX ? malloc(self->out_capacity) : NULL;
    return self->out == NULL ? HUFF_ERROR_MEMORY : HUFF_OK;
}

static huff_status set_layout(huff_encoder *encoder, const parameters *dataset)
{
    huff_layout layout = HUFF_LAYOUT_INIT;
    layout.shape = dataset->shape;
    layout.rank = dataset->rank;
    layout.kind = dataset->kind;
    layout.width = dataset->width;
    layout.big_endian = dataset->is_big_endian;
    return huff_encoder_set_layout(encoder, dataset->width > 0 ? &layout : NULL);
}

/* Where frames are too large for a row, long mode finds the frame before. */
static bool wants_long(const parameters *dataset)
{
    enum { LONGEST_ROW = 128 << 10, LEAST_LEVEL = 4 }; /* The levels below are for speed. */
    const bool is_fast = dataset->level > 0 && dataset->level < LEAST_LEVEL;
    return !is_fast && dataset->rank > 0 && dataset->shape[0] > 0 &&
           dataset->size / dataset->shape[0] > LONGEST_ROW;
}

static huff_status code(job *self, const context *coder)
{
    huff_buffers buffers = {self->in, self->in_size, self->out, self->out_capacity};
    const huff_status status = coder->encoder != NULL
                                   ? huff_encode(coder->encoder, &buffers, HUFF_FINISH)
                                   : huff_decode(coder->decoder, &buffers, HUFF_FINISH);
    self->out_size = self->out_capacity - buffers.out_size;
    return status == HUFF_AGAIN ? HUFF_ERROR_CAPACITY : status;
}

static bool compress(job *self)
{
    context *coder = NULL;
    const bool is_done = fits_dataset(self, self->in_size) &&
                         succeeds(self, make_room(self, huff_compress_bound(self->in_size))) &&
                         succeeds(self, take_encoder(&coder, (int32_t)self->dataset.level,
                                                     wants_long(&self->dataset))) &&
                         succeeds(self, set_layout(coder->encoder, &self->dataset)) &&
                         succeeds(self, code(self, coder));
    give_back(coder);
    return is_done;
}

static bool expand(job *self)
{
    context *coder = NULL;
    uint64_t size = 0;
    const bool is_done = succeeds(self, huff_content_size(&size, self->in, self->in_size)) &&
                         fits_dataset(self, size) && succeeds(self, make_room(self, size)) &&
                         succeeds(self, take_decoder(&coder)) && succeeds(self, code(self, coder));
    give_back(coder);
    return is_done;
}

/* Replaces the buffer and returns the size of its new content, or returns 0 and leaves it. */
static size_t filter(unsigned flags, size_t count, const unsigned values[], size_t size,
                     size_t *capacity, void **buffer)
{
    job self = {.in = *buffer, .in_size = size};
    const char *const fault = parameters_read(&self.dataset, values, count);
    if (fault != NULL || !((flags & H5_FLAG_REVERSE) != 0 ? expand(&self) : compress(&self))) {
        free(self.out);
        host_report(H5_CALLER(), fault != NULL ? fault : self.cause);
        return 0;
    }
    free(*buffer);
    *buffer = self.out;
    *capacity = self.out_capacity;
    return self.out_size;
}

/* Without a host to ask, the parameters stay as the user gave them, and the filter still works. */
static int set_local(h5_id properties, h5_id type, h5_id space)
{
    (void)space;
    h5_host host;
    const char *const fault =
        host_find(&host, H5_CALLER()) ? dataset_prepare(&host, properties, type) : NULL;
    if (fault != NULL) {
        host_report(H5_CALLER(), fault);
    }
    return fault == NULL ? 0 : -1;
}

HUFF_API int H5PLget_plugin_type(void);
HUFF_API const void *H5PLget_plugin_info(void);

int H5PLget_plugin_type(void)
{
    return H5_PLUGIN_FILTER;
}

const void *H5PLget_plugin_info(void)
{
    static const h5_filter_class CLASS = {.version = H5_FILTER_CLASS_VERSION,
                                          .id = FILTER_ID,
                                          .can_encode = 1,
                                          .can_decode = 1,
                                          .name = "huff",
                                          .set_local = set_local,
                                          .filter = filter};
    return &CLASS;
}
