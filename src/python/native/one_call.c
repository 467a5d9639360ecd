/* Whole buffers and files. */
#include "native.h"

#include "files/system.h"

#include <errno.h>

PyObject *native_checksum(PyObject *Py_UNUSED(module), PyObject *buffer)
{
    Py_buffer data;
    if (PyObject_GetBuffer(buffer, &data, PyBUF_SIMPLE) != 0) {
        return NULL;
    }
    PyThreadState *const thread = PyEval_SaveThread();
    const uint32_t crc = huff_checksum(0, data.buf, (size_t)data.len);
    PyEval_RestoreThread(thread);
    PyBuffer_Release(&data);
    return PyLong_FromUnsignedLong(crc);
}

PyObject *native_is_long(PyObject *Py_UNUSED(module), PyObject *buffer)
{
    Py_buffer data;
    if (PyObject_GetBuffer(buffer, &data, PyBUF_SIMPLE) != 0) {
        return NULL;
    }
    const int is_long = huff_is_long(data.buf, (size_t)data.len);
    PyBuffer_Release(&data);
    return PyBool_FromLong(is_long);
}

static PyObject *compress(held_context *self, const Py_buffer *data, const huff_layout *layout)
{
    const size_t capacity = huff_compress_bound((size_t)data->len);
    PyObject *const result = bytes_to_fill(capacity);
    if (result == NULL) {
        return NULL;
    }
    huff_buffers buffers = {data->buf, (size_t)data->len, (uint8_t *)PyBytes_AsString(result),
                            capacity};
    PyThreadState *const thread = context_enter(self);
    if (thread != NULL) {
        huff_encoder_reset(self->encoder);
        huff_status status = huff_encoder_set_layout(self->encoder, layout);
        if (status == HUFF_OK) {
            status = huff_encode(self->encoder, &buffers, HUFF_FINISH);
        }
        if (context_leave(self, thread, status)) {
            return bytes_cut(result, capacity - buffers.out_size);
        }
    }
    Py_DECREF(result);
    return NULL;
}

PyObject *native_compress(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    held_context *self = NULL;
    Py_buffer data;
    held_layout layout;
    if (!PyArg_ParseTuple(arguments, "O&y*O&", context_from_object, &self, &data,
                          layout_from_object, &layout)) {
        return NULL;
    }
    PyObject *const result = compress(self, &data, layout.given);
    PyBuffer_Release(&data);
    return result;
}

typedef struct file_sink {
    int descriptor;
    int error;
} file_sink;

static int write_descriptor(void *context, const void *data, size_t size)
{
    file_sink *const file = context;
    file->error = write_all(file->descriptor, data, size) ? 0 : errno;
    return file->error == 0 ? 0 : -1;
}

PyObject *native_compress_file(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    held_context *self = NULL;
    file_source in = {0};
    unsigned long long size = 0;
    file_sink out = {0};
    if (!PyArg_ParseTuple(arguments, "O&iKi", context_from_object, &self, &in.descriptor, &size,
                          &out.descriptor)) {
        return NULL;
    }
    in.size = size;
    PyThreadState *const thread = context_enter(self);
    if (thread == NULL) {
        return NULL;
    }
    const huff_source source = source_of(&in);
    const huff_sink sink = {&out, write_descriptor};
    if (context_leave(self, thread, huff_encode_stream(self->encoder, &source, &sink))) {
        return Py_NewRef(Py_None);
    }
    if (out.error != 0) {
        in.error = out.error;
    }
    source_raise(&in);
    return NULL;
}

typedef struct expansion {
    held_context *self;
    Py_buffer data;
    Py_ssize_t limit;
    uint64_t size; /* Of the content. */
} expansion;

static bool measure(expansion *job)
{
    PyThreadState *const thread = PyEval_SaveThread();
    const huff_status status = huff_content_size(&job->size, job->data.buf, (size_t)job->data.len);
    PyEval_RestoreThread(thread);
    if (status != HUFF_OK) {
        raise_status(status);
    } else if (job->size > (uint64_t)job->limit) {
        raise_too_large(job->size, job->limit);
    }
    return PyErr_Occurred() == NULL;
}

/* The library is given no more room than the content takes, so it changes nothing beyond that. */
static bool expand(const expansion *job, void *dst)
{
    PyThreadState *const thread = context_enter(job->self);
    if (thread == NULL) {
        return false;
    }
    huff_buffers buffers = {job->data.buf, (size_t)job->data.len, dst, (size_t)job->size};
    huff_decoder_reset(job->self->decoder);
    huff_status status = huff_decode(job->self->decoder, &buffers, HUFF_FINISH);
    if (status == HUFF_AGAIN || (status == HUFF_OK && buffers.out_size > 0)) {
        status = HUFF_ERROR_INPUT_CHANGED;
    }
    return context_leave(job->self, thread, status);
}

static PyObject *expand_to_bytes(expansion *job)
{
    PyObject *result = measure(job) ? bytes_to_fill(job->size) : NULL;
    if (result != NULL && !expand(job, PyBytes_AsString(result))) {
        Py_CLEAR(result);
    }
    return result;
}

static bool overlap(const Py_buffer *a, const Py_buffer *b)
{
    const uintptr_t a_start = (uintptr_t)a->buf;
    const uintptr_t b_start = (uintptr_t)b->buf;
    return a->len > 0 && b->len > 0 && a_start < b_start + (size_t)b->len &&
           b_start < a_start + (size_t)a->len;
}

static bool overlaps_base(const Py_buffer *out, const held_base *held)
{
    for (size_t i = 0; held != NULL && i < held->buffer_count; i++) {
        if (overlap(out, &held->buffers[i])) {
            return true;
        }
    }
    return false;
}

static PyObject *expand_to_buffer(expansion *job, PyObject *object)
{
    Py_buffer out;
    if (PyObject_GetBuffer(object, &out, PyBUF_WRITABLE) != 0) {
        return NULL;
    }
    job->limit = out.len < job->limit ? out.len : job->limit;
    PyObject *result = NULL;
    if (overlap(&out, &job->data) || overlaps_base(&out, job->self->held)) {
        PyErr_SetString(PyExc_ValueError, "out must not overlap the data or the base");
    } else if (measure(job) && expand(job, out.buf)) {
        result = PyLong_FromUnsignedLongLong(job->size);
    }
    PyBuffer_Release(&out);
    return result;
}

PyObject *native_decompress(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    expansion job = {0};
    PyObject *out = NULL;
    if (!PyArg_ParseTuple(arguments, "O&y*On", context_from_object, &job.self, &job.data, &out,
                          &job.limit)) {
        return NULL;
    }
    PyObject *const result = out == Py_None ? expand_to_bytes(&job) : expand_to_buffer(&job, out);
    PyBuffer_Release(&job.data);
    return result;
}
