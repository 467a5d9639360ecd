/* Whole buffers. */
#include "native.h"

static PyObject *compress(const Py_buffer *data, const huff_options *options, held_base *held)
{
    const size_t capacity = huff_compress_bound((size_t)data->len);
    PyObject *const result = bytes_to_fill(capacity);
    if (result == NULL) {
        return NULL;
    }
    char *const dst = PyBytes_AsString(result);
    size_t written = 0;
    PyThreadState *const thread = PyEval_SaveThread();
    const huff_status status =
        huff_compress(dst, capacity, &written, data->buf, (size_t)data->len, options);
    PyEval_RestoreThread(thread);
    if (status != HUFF_OK) {
        Py_DECREF(result);
        return raise_encoder_status(status, options, held);
    }
    return bytes_cut(result, written);
}

PyObject *native_compress(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    Py_buffer data;
    int level = 0;
    const char *filter = NULL;
    int threads = 0;
    held_base *held = NULL;
    if (!PyArg_ParseTuple(arguments, "y*isiO&:compress", &data, &level, &filter, &threads,
                          base_from_object, &held)) {
        return NULL;
    }
    huff_options options = options_with(threads, held);
    options.level = level;
    options.filter = filter;
    PyObject *const result = compress(&data, &options, held);
    PyBuffer_Release(&data);
    return result;
}

typedef struct expansion {
    Py_buffer data;
    Py_ssize_t limit;
    int threads;
    held_base *held;
    uint64_t size; /* Of the content. */
} expansion;

static bool measure(expansion *job)
{
    PyThreadState *const thread = PyEval_SaveThread();
    const huff_status status = huff_content_size(&job->size, job->data.buf, (size_t)job->data.len);
    PyEval_RestoreThread(thread);
    if (status != HUFF_OK) {
        raise_status(status, NULL);
    } else if (job->size > (uint64_t)job->limit) {
        raise_too_large(job->size, job->limit);
    }
    return PyErr_Occurred() == NULL;
}

/* The library is given no more room than the content takes, so it changes nothing beyond that. */
static bool expand(const expansion *job, void *dst)
{
    const huff_options options = options_with(job->threads, job->held);
    size_t written = 0;
    PyThreadState *const thread = PyEval_SaveThread();
    huff_status status = huff_decompress(dst, (size_t)job->size, &written, job->data.buf,
                                         (size_t)job->data.len, &options);
    PyEval_RestoreThread(thread);
    if (status == HUFF_OK && written != job->size) {
        status = HUFF_ERROR_INPUT_CHANGED;
    }
    if (status != HUFF_OK) {
        raise_status(status, job->held);
    }
    return status == HUFF_OK;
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

static PyObject *expand_to_buffer(expansion *job, PyObject *object)
{
    Py_buffer out;
    if (PyObject_GetBuffer(object, &out, PyBUF_WRITABLE) != 0) {
        return NULL;
    }
    job->limit = out.len < job->limit ? out.len : job->limit;
    PyObject *result = NULL;
    if (overlap(&out, &job->data) || (job->held != NULL && overlap(&out, &job->held->memory))) {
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
    if (!PyArg_ParseTuple(arguments, "y*OniO&:decompress", &job.data, &out, &job.limit,
                          &job.threads, base_from_object, &job.held)) {
        return NULL;
    }
    PyObject *const result = out == Py_None ? expand_to_bytes(&job) : expand_to_buffer(&job, out);
    PyBuffer_Release(&job.data);
    return result;
}
