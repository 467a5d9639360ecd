/* Content at an offset. */
#include "native.h"

typedef struct range {
    huff_decoder *decoder;
    uint64_t offset;
    void *dst;
    size_t length;
    uint64_t content_size;
    uint64_t position; /* These two are of the compressed bytes that hold the range. */
    uint64_t size;
} range;

/* A range beyond any content finds the size through the index, where huff_inspect would hop. */
static huff_status find_size(void *argument, const huff_source *source)
{
    range *const job = argument;
    const huff_status status =
        huff_decode_range(job->decoder, source, NULL, UINT64_MAX, 0, &job->content_size);
    return status == HUFF_ERROR_RANGE ? HUFF_OK : status;
}

static huff_status locate(void *argument, const huff_source *source)
{
    range *const job = argument;
    return huff_decoder_locate(job->decoder, source, job->offset, job->length, &job->position,
                               &job->size);
}

/* Lowers the length to where the content ends, or is cut off or damaged. A fault is an error only
 * for the read that starts at it. */
static huff_status read_some(void *argument, const huff_source *source)
{
    range *const job = argument;
    for (;;) {
        huff_status status =
            huff_decode_range_into(job->decoder, source, job->dst, job->offset, job->length);
        if (status == HUFF_OK || status == HUFF_ERROR_READ) {
            return status;
        }
        uint64_t end = 0;
        if (status == HUFF_ERROR_RANGE) {
            status = find_size(job, source);
            end = job->content_size;
        } else {
            huff_decoder_error_place(job->decoder, NULL, &end);
        }
        if (end <= job->offset) {
            job->length = 0;
            return status;
        }
        if (end - job->offset >= job->length) {
            return status == HUFF_OK ? HUFF_ERROR_INPUT_CHANGED : status;
        }
        job->length = (size_t)(end - job->offset);
    }
}

/* False means an exception. */
static bool run(held_context *self, file_source *file, source_job *job, range *argument)
{
    file->caller = context_enter(self);
    if (file->caller == NULL) {
        return false;
    }
    argument->decoder = self->decoder;
    huff_decoder_set_map(self->decoder, file->map);
    const huff_source source = source_of(file);
    const huff_status status = file->function != NULL && self->threads > 1
                                   ? run_with_errands(job, argument, &source)
                                   : job(argument, &source);
    huff_decoder_set_map(self->decoder, NULL);
    const bool is_done = context_leave(self, file->caller, status);
    return !source_raise(file) && is_done;
}

PyObject *native_content_size(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    held_context *self = NULL;
    file_source file;
    if (!PyArg_ParseTuple(arguments, "O&O&", context_from_object, &self, source_from_object,
                          &file)) {
        return NULL;
    }
    range job = {0};
    return run(self, &file, find_size, &job) ? PyLong_FromUnsignedLongLong(job.content_size) : NULL;
}

PyObject *native_locate(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    held_context *self = NULL;
    file_source file;
    long long offset = 0;
    Py_ssize_t length = 0;
    if (!PyArg_ParseTuple(arguments, "O&O&Ln", context_from_object, &self, source_from_object,
                          &file, &offset, &length)) {
        return NULL;
    }
    range job = {.offset = (uint64_t)offset, .length = (size_t)length};
    return run(self, &file, locate, &job)
               ? Py_BuildValue("KK", (unsigned long long)job.position, (unsigned long long)job.size)
               : NULL;
}

PyObject *native_read_range(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    held_context *self = NULL;
    file_source file;
    long long offset = 0;
    Py_buffer out;
    if (!PyArg_ParseTuple(arguments, "O&O&Lw*", context_from_object, &self, source_from_object,
                          &file, &offset, &out)) {
        return NULL;
    }
    range job = {.offset = (uint64_t)offset, .dst = out.buf, .length = (size_t)out.len};
    const bool is_done = run(self, &file, read_some, &job);
    PyBuffer_Release(&out);
    return is_done ? PyLong_FromSize_t(job.length) : NULL;
}
