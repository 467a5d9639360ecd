/* A base, in a capsule that keeps its buffer or its file for as long as the base lives. */
#include "native.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

static const char CAPSULE_NAME[] = "libhuff.base";

static void release(PyObject *capsule)
{
    held_base *const held = PyCapsule_GetPointer(capsule, CAPSULE_NAME);
    huff_base_free(held->base);
    PyBuffer_Release(&held->memory);
    if (held->file.descriptor >= 0) {
        close(held->file.descriptor);
    }
    free(held);
}

static PyObject *empty_capsule(held_base **held)
{
    *held = malloc(sizeof **held);
    if (*held == NULL) {
        return PyErr_NoMemory();
    }
    **held = (held_base){.file.descriptor = -1};
    PyObject *const capsule = PyCapsule_New(*held, CAPSULE_NAME, release);
    if (capsule == NULL) {
        free(*held);
    }
    return capsule;
}

static PyObject *finish(PyObject *capsule, held_base *held, huff_status status)
{
    if (status != HUFF_OK) {
        raise_status(status, held);
        Py_CLEAR(capsule);
    }
    return capsule;
}

PyObject *native_base_from_buffer(PyObject *Py_UNUSED(module), PyObject *data)
{
    held_base *held = NULL;
    PyObject *const capsule = empty_capsule(&held);
    if (capsule == NULL || PyObject_GetBuffer(data, &held->memory, PyBUF_SIMPLE) != 0) {
        Py_XDECREF(capsule);
        return NULL;
    }
    PyThreadState *const thread = PyEval_SaveThread();
    const huff_status status =
        huff_base_from_memory(&held->base, held->memory.buf, (size_t)held->memory.len);
    PyEval_RestoreThread(thread);
    return finish(capsule, held, status);
}

PyObject *native_base_from_file(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    int descriptor = -1;
    unsigned long long size = 0;
    if (!PyArg_ParseTuple(arguments, "iK", &descriptor, &size)) {
        return NULL;
    }
    held_base *held = NULL;
    PyObject *const capsule = empty_capsule(&held);
    if (capsule == NULL) {
        return NULL;
    }
    held->file.descriptor = fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
    if (held->file.descriptor < 0) {
        PyErr_SetFromErrno(PyExc_OSError);
        Py_DECREF(capsule);
        return NULL;
    }
    const huff_source source = source_of(&held->file, size);
    PyThreadState *const thread = PyEval_SaveThread();
    const huff_status status = huff_base_from_source(&held->base, &source);
    PyEval_RestoreThread(thread);
    return finish(capsule, held, status);
}

int base_from_object(PyObject *object, void *held)
{
    held_base **const result = held;
    *result = object == Py_None ? NULL : PyCapsule_GetPointer(object, CAPSULE_NAME);
    return object == Py_None || *result != NULL;
}
