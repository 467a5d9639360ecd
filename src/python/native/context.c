/* Encoders and decoders, in capsules. */
#include "native.h"

#include <stdlib.h>

static const char CAPSULE_NAME[] = "libhuff.context";

typedef struct context {
    huff_encoder *encoder; /* One of these two is NULL. */
    huff_decoder *decoder;
    PyObject *base; /* The capsule of `held`, or None. */
    held_base *held;
    /* Under the interpreter lock. After a fork it stays set, if another thread was in a call. */
    bool is_busy;
} context;

static void free_context(context *self)
{
    huff_encoder_free(self->encoder);
    huff_decoder_free(self->decoder);
    Py_DECREF(self->base);
    free(self);
}

static void release(PyObject *capsule)
{
    context *const self = PyCapsule_GetPointer(capsule, CAPSULE_NAME);
    if (!self->is_busy) {
        free_context(self);
    }
}

/* A NULL filter asks for a decoder. */
static PyObject *create(int level, const char *filter, int threads, PyObject *base)
{
    held_base *held = NULL;
    if (!base_from_object(base, &held)) {
        return NULL;
    }
    context *const self = malloc(sizeof *self);
    if (self == NULL) {
        return PyErr_NoMemory();
    }
    *self = (context){.base = Py_NewRef(base), .held = held};
    huff_options options = options_with(threads, held);
    options.level = level;
    options.filter = filter;
    PyThreadState *const thread = PyEval_SaveThread();
    const huff_status status = filter != NULL ? huff_encoder_create(&self->encoder, &options)
                                              : huff_decoder_create(&self->decoder, &options);
    PyEval_RestoreThread(thread);
    PyObject *const capsule = status == HUFF_OK ? PyCapsule_New(self, CAPSULE_NAME, release)
                                                : raise_encoder_status(status, &options, held);
    if (capsule == NULL) {
        free_context(self);
    }
    return capsule;
}

PyObject *native_encoder(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    int level = 0;
    const char *filter = NULL;
    int threads = 0;
    PyObject *base = NULL;
    return PyArg_ParseTuple(arguments, "isiO", &level, &filter, &threads, &base)
               ? create(level, filter, threads, base)
               : NULL;
}

PyObject *native_decoder(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    int threads = 0;
    PyObject *base = NULL;
    return PyArg_ParseTuple(arguments, "iO", &threads, &base) ? create(0, NULL, threads, base)
                                                              : NULL;
}

/* Takes the context for one call, and lets go of the interpreter lock. NULL means an exception. */
static context *enter(PyObject *capsule, PyThreadState **thread)
{
    context *const self = PyCapsule_GetPointer(capsule, CAPSULE_NAME);
    if (self == NULL) {
        return NULL;
    }
    if (self->is_busy) {
        PyErr_SetString(PyExc_RuntimeError, "the context is in use");
        return NULL;
    }
    self->is_busy = true;
    *thread = PyEval_SaveThread();
    return self;
}

/* False means an exception. `file` is NULL if the call read none. */
static bool leave(context *self, PyThreadState *thread, huff_status status, file_source *file)
{
    PyEval_RestoreThread(thread);
    self->is_busy = false;
    if (file != NULL && source_raise(file)) {
        return false;
    }
    if (status != HUFF_OK) {
        raise_status(status, self->held);
    }
    return status == HUFF_OK;
}

static PyObject *push(PyObject *capsule, const Py_buffer *in, const Py_buffer *out, int action)
{
    PyThreadState *thread = NULL;
    context *const self = enter(capsule, &thread);
    if (self == NULL) {
        return NULL;
    }
    huff_buffers buffers = {in->buf, (size_t)in->len, out->buf, (size_t)out->len};
    const huff_status status = self->encoder != NULL
                                   ? huff_encode(self->encoder, &buffers, (huff_action)action)
                                   : huff_decode(self->decoder, &buffers, (huff_action)action);
    const Py_ssize_t written = out->len - (Py_ssize_t)buffers.out_size;
    /* What came before an error is sound, and the library gives the error again at the next call.
     */
    if (!leave(self, thread, status == HUFF_AGAIN || written > 0 ? HUFF_OK : status, NULL)) {
        return NULL;
    }
    return Py_BuildValue("nnO", in->len - (Py_ssize_t)buffers.in_size, written,
                         status == HUFF_OK ? Py_True : Py_False);
}

PyObject *native_push(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    PyObject *capsule = NULL;
    Py_buffer in;
    Py_buffer out;
    int action = 0;
    if (!PyArg_ParseTuple(arguments, "Oy*w*i", &capsule, &in, &out, &action)) {
        return NULL;
    }
    PyObject *const result = push(capsule, &in, &out, action);
    PyBuffer_Release(&in);
    PyBuffer_Release(&out);
    return result;
}

/* A range beyond any content finds the size through the index, where huff_inspect would hop. */
static huff_status find_size(huff_decoder *decoder, const huff_source *source, uint64_t *size)
{
    const huff_status status = huff_decode_range(decoder, source, NULL, UINT64_MAX, 0, size);
    return status == HUFF_ERROR_RANGE ? HUFF_OK : status;
}

PyObject *native_content_size(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    PyObject *capsule = NULL;
    file_source file;
    unsigned long long file_size = 0;
    if (!PyArg_ParseTuple(arguments, "OO&K", &capsule, source_from_object, &file, &file_size)) {
        return NULL;
    }
    PyThreadState *thread = NULL;
    context *const self = enter(capsule, &thread);
    if (self == NULL) {
        return NULL;
    }
    const huff_source source = source_of(&file, file_size);
    uint64_t size = 0;
    const huff_status status = find_size(self->decoder, &source, &size);
    return leave(self, thread, status, &file) ? PyLong_FromUnsignedLongLong(size) : NULL;
}

/* Lowers *length if the content ends sooner. */
static huff_status read_range(huff_decoder *decoder, const huff_source *source, void *dst,
                              uint64_t offset, size_t *length)
{
    huff_status status = huff_decode_range_into(decoder, source, dst, offset, *length);
    if (status != HUFF_ERROR_RANGE) {
        return status;
    }
    uint64_t size = 0;
    status = find_size(decoder, source, &size);
    if (status != HUFF_OK || size <= offset) {
        *length = 0;
        return status;
    }
    *length = size - offset < *length ? (size_t)(size - offset) : *length;
    return huff_decode_range_into(decoder, source, dst, offset, *length);
}

PyObject *native_read_range(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    PyObject *capsule = NULL;
    file_source file;
    unsigned long long file_size = 0;
    long long offset = 0;
    Py_buffer out;
    if (!PyArg_ParseTuple(arguments, "OO&KLw*", &capsule, source_from_object, &file, &file_size,
                          &offset, &out)) {
        return NULL;
    }
    PyObject *result = NULL;
    PyThreadState *thread = NULL;
    context *const self = enter(capsule, &thread);
    if (self != NULL) {
        const huff_source source = source_of(&file, file_size);
        size_t length = (size_t)out.len;
        const huff_status status =
            read_range(self->decoder, &source, out.buf, (uint64_t)offset, &length);
        result = leave(self, thread, status, &file) ? PyLong_FromSize_t(length) : NULL;
    }
    PyBuffer_Release(&out);
    return result;
}
