/*
 * A reader's position, and the content around it. A line or a small read that lies within that
 * content is served here in one step, which takes a third of the time that a lock and Python would.
 */
#include "native.h"

#include <string.h>

#ifndef Py_BEGIN_CRITICAL_SECTION /* Without it, there is an interpreter lock. */
#define Py_BEGIN_CRITICAL_SECTION(object) {
#define Py_END_CRITICAL_SECTION() }
#endif

typedef struct cursor {
    PyObject object;
    unsigned long long position;
    PyObject *window; /* A bytes object that holds the `left` bytes from `next` on, or NULL. */
    const char *next;
    size_t left;
} cursor;

static void cursor_free(PyObject *object)
{
    Py_XDECREF(((cursor *)object)->window);
    free_instance(object);
}

/* None, unless there are so many bytes and at least one. */
static PyObject *take(cursor *self, size_t size)
{
    if (size == 0 || size > self->left) {
        return Py_NewRef(Py_None);
    }
    PyObject *const bytes = PyBytes_FromStringAndSize(self->next, (Py_ssize_t)size);
    if (bytes != NULL) {
        self->position += size;
        self->next += size;
        self->left -= size;
    }
    return bytes;
}

static PyObject *cursor_read(PyObject *object, PyObject *count)
{
    const Py_ssize_t size = count == Py_None ? -1 : PyNumber_AsSsize_t(count, PyExc_OverflowError);
    if (size == -1 && PyErr_Occurred() != NULL) {
        return NULL;
    }
    PyObject *result = NULL;
    Py_BEGIN_CRITICAL_SECTION(object);
    result = take((cursor *)object, (size_t)size);
    Py_END_CRITICAL_SECTION();
    return result;
}

static PyObject *cursor_readline(PyObject *object, PyObject *Py_UNUSED(nothing))
{
    cursor *const self = (cursor *)object;
    PyObject *result = NULL;
    Py_BEGIN_CRITICAL_SECTION(object);
    const char *const end = self->left == 0 ? NULL : memchr(self->next, '\n', self->left);
    result = take(self, end == NULL ? 0 : (size_t)(end - self->next) + 1);
    Py_END_CRITICAL_SECTION();
    return result;
}

static PyObject *cursor_hold(PyObject *object, PyObject *Py_UNUSED(nothing))
{
    cursor *const self = (cursor *)object;
    unsigned long long position = 0;
    Py_BEGIN_CRITICAL_SECTION(object);
    position = self->position;
    self->left = 0;
    Py_END_CRITICAL_SECTION();
    return PyLong_FromUnsignedLongLong(position);
}

static PyObject *cursor_move(PyObject *object, PyObject *arguments)
{
    unsigned long long position = 0;
    unsigned long long start = 0;
    PyObject *window = NULL;
    if (!PyArg_ParseTuple(arguments, "K(KS)", &position, &start, &window)) {
        return NULL;
    }
    const size_t size = (size_t)PyBytes_Size(window);
    const size_t at = position - start < size ? (size_t)(position - start) : size;
    cursor *const self = (cursor *)object;
    PyObject *earlier = NULL;
    Py_BEGIN_CRITICAL_SECTION(object);
    earlier = self->window;
    self->position = position;
    self->window = Py_NewRef(window);
    self->next = PyBytes_AsString(window) + at;
    self->left = size - at;
    Py_END_CRITICAL_SECTION();
    Py_XDECREF(earlier);
    return Py_NewRef(Py_None);
}

bool cursor_start(PyObject *module)
{
    static PyMethodDef methods[] = {{"read", cursor_read, METH_O, NULL},
                                    {"readline", cursor_readline, METH_NOARGS, NULL},
                                    {"hold", cursor_hold, METH_NOARGS, NULL},
                                    {"move", cursor_move, METH_VARARGS, NULL},
                                    {NULL, NULL, 0, NULL}};
    PyType_Slot slots[] = {{Py_tp_dealloc, SLOT(cursor_free)}, {Py_tp_methods, methods}, {0, NULL}};
    return add_type(module, "libhuff._native.Cursor", sizeof(cursor), slots);
}
