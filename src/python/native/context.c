/* Encoders and decoders, in capsules. */
#include "native.h"

#include <stdlib.h>

static const char CAPSULE_NAME[] = "libhuff.context";

static void free_context(held_context *self)
{
    huff_encoder_free(self->encoder);
    huff_decoder_free(self->decoder);
    Py_DECREF(self->base);
    free(self);
}

static void release(PyObject *capsule)
{
    held_context *const self = PyCapsule_GetPointer(capsule, CAPSULE_NAME);
    if (!self->is_busy) {
        free_context(self);
    }
}

static huff_status start(held_context *self, const huff_options *options, huff_base_fault *fault)
{
    if (options->filter == NULL) {
        return huff_decoder_create(&self->decoder, options);
    }
    /* The encoder would do this itself, but could not say which part is at fault. */
    const huff_status status =
        options->base == NULL ? HUFF_OK : huff_base_prepare(options->base, fault);
    return status == HUFF_OK ? huff_encoder_create(&self->encoder, options) : status;
}

/* Options with no filter ask for a decoder. */
static PyObject *create(huff_options *options, PyObject *base)
{
    held_base *held = NULL;
    if (!base_from_object(base, &held)) {
        return NULL;
    }
    held_context *const self = malloc(sizeof *self);
    if (self == NULL) {
        return PyErr_NoMemory();
    }
    *self = (held_context){.base = Py_NewRef(base), .held = held, .threads = options->threads};
    options->base = held == NULL ? NULL : held->base;
    huff_base_fault fault = {.part = HUFF_NO_PART};
    PyThreadState *const thread = PyEval_SaveThread();
    const huff_status status = start(self, options, &fault);
    PyEval_RestoreThread(thread);
    PyObject *const capsule = status == HUFF_OK ? PyCapsule_New(self, CAPSULE_NAME, release) : NULL;
    if (status == HUFF_ERROR_FILTER) {
        raise_unknown_filter(options->filter);
    } else if (status != HUFF_OK) {
        raise_fault(status, held, fault);
    }
    if (capsule == NULL) {
        free_context(self);
    }
    return capsule;
}

PyObject *native_encoder(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    huff_options options = HUFF_OPTIONS_INIT;
    PyObject *base = NULL;
    int is_long = 0;
    if (!PyArg_ParseTuple(arguments, "isiO|p", &options.level, &options.filter, &options.threads,
                          &base, &is_long)) {
        return NULL;
    }
    options.long_mode = is_long;
    return create(&options, base);
}

PyObject *native_decoder(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    huff_options options = HUFF_OPTIONS_INIT;
    PyObject *base = NULL;
    return PyArg_ParseTuple(arguments, "iO", &options.threads, &base) ? create(&options, base)
                                                                      : NULL;
}

int context_from_object(PyObject *object, void *self)
{
    held_context **const result = self;
    *result = PyCapsule_GetPointer(object, CAPSULE_NAME);
    return *result != NULL;
}

PyThreadState *context_enter(held_context *self)
{
    if (atomic_exchange(&self->is_busy, true)) {
        PyErr_SetString(PyExc_RuntimeError, "the context is in use");
        return NULL;
    }
    return PyEval_SaveThread();
}

bool context_leave(held_context *self, PyThreadState *thread, huff_status status)
{
    PyEval_RestoreThread(thread);
    if (status != HUFF_OK) {
        raise_fault(status, self->held,
                    self->encoder != NULL ? huff_encoder_base_fault(self->encoder)
                                          : huff_decoder_base_fault(self->decoder));
    }
    self->is_busy = false;
    return status == HUFF_OK;
}

PyObject *native_set_layout(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    held_context *self = NULL;
    held_layout layout;
    if (!PyArg_ParseTuple(arguments, "O&O&", context_from_object, &self, layout_from_object,
                          &layout)) {
        return NULL;
    }
    PyThreadState *const thread = context_enter(self);
    return thread != NULL &&
                   context_leave(self, thread, huff_encoder_set_layout(self->encoder, layout.given))
               ? Py_NewRef(Py_None)
               : NULL;
}

PyObject *native_used_parts(PyObject *Py_UNUSED(module), PyObject *encoder)
{
    held_context *self = NULL;
    if (!context_from_object(encoder, &self)) {
        return NULL;
    }
    const size_t count = self->held == NULL ? 0 : huff_base_count(self->held->base);
    uint8_t *const uses = calloc(count + 1, 1);
    if (uses == NULL) {
        return PyErr_NoMemory();
    }
    huff_encoder_used_parts(self->encoder, uses);
    PyObject *numbers = PyList_New(0);
    for (size_t part = 0; numbers != NULL && part < count; part++) {
        if (uses[part] != HUFF_USE_NONE) {
            PyObject *const number = PyLong_FromSize_t(part);
            if (number == NULL || PyList_Append(numbers, number) != 0) {
                Py_CLEAR(numbers);
            }
            Py_XDECREF(number);
        }
    }
    free(uses);
    return numbers;
}

static PyObject *push(held_context *self, const Py_buffer *in, const Py_buffer *out, int action)
{
    PyThreadState *const thread = context_enter(self);
    if (thread == NULL) {
        return NULL;
    }
    huff_buffers buffers = {in->buf, (size_t)in->len, out->buf, (size_t)out->len};
    const huff_status status = self->encoder != NULL
                                   ? huff_encode(self->encoder, &buffers, (huff_action)action)
                                   : huff_decode(self->decoder, &buffers, (huff_action)action);
    const Py_ssize_t written = out->len - (Py_ssize_t)buffers.out_size;
    /* What came before an error is sound, and the library gives the error again next time. */
    if (!context_leave(self, thread, status == HUFF_AGAIN || written > 0 ? HUFF_OK : status)) {
        return NULL;
    }
    return Py_BuildValue("nnO", in->len - (Py_ssize_t)buffers.in_size, written,
                         status == HUFF_OK ? Py_True : Py_False);
}

PyObject *native_push(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    held_context *self = NULL;
    Py_buffer in;
    Py_buffer out;
    int action = 0;
    if (!PyArg_ParseTuple(arguments, "O&y*w*i", context_from_object, &self, &in, &out, &action)) {
        return NULL;
    }
    PyObject *const result = push(self, &in, &out, action);
    PyBuffer_Release(&in);
    PyBuffer_Release(&out);
    return result;
}
