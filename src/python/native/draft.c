/* A bytes object that Python code fills, through a writable buffer, before anyone else sees it. */
#include "native.h"

typedef struct draft {
    PyObject object;
    PyObject *bytes; /* NULL once it is finished. */
    atomic_size_t views;
} draft;

static PyObject *draft_new(PyTypeObject *type, PyObject *arguments, PyObject *Py_UNUSED(keywords))
{
    Py_ssize_t size = 0;
    if (!PyArg_ParseTuple(arguments, "n", &size)) {
        return NULL;
    }
    PyObject *const bytes = bytes_to_fill((uint64_t)size);
    draft *const self = bytes == NULL ? NULL : (draft *)PyType_GenericAlloc(type, 0);
    if (self == NULL) {
        Py_XDECREF(bytes);
        return NULL;
    }
    self->bytes = bytes;
    return &self->object;
}

static void draft_free(PyObject *object)
{
    Py_XDECREF(((draft *)object)->bytes);
    free_instance(object);
}

static int draft_lend(PyObject *object, Py_buffer *view, int flags)
{
    draft *const self = (draft *)object;
    if (self->bytes == NULL) {
        PyErr_SetString(PyExc_BufferError, "the draft is finished");
        view->obj = NULL;
        return -1;
    }
    const int result = PyBuffer_FillInfo(view, object, PyBytes_AsString(self->bytes),
                                         PyBytes_Size(self->bytes), 0, flags);
    self->views += result == 0;
    return result;
}

static void draft_take_back(PyObject *object, Py_buffer *Py_UNUSED(view))
{
    ((draft *)object)->views--;
}

static PyObject *draft_finish(PyObject *object, PyObject *count)
{
    draft *const self = (draft *)object;
    const size_t size = PyLong_AsSize_t(count);
    PyObject *const bytes = self->bytes;
    if (bytes == NULL || size > (size_t)PyBytes_Size(bytes)) {
        PyErr_SetString(PyExc_ValueError, "the draft does not have that many bytes");
        return NULL;
    }
    if (self->views > 0) { /* A debugger, for one, keeps the views that it has seen. */
        return PyBytes_FromStringAndSize(PyBytes_AsString(bytes), (Py_ssize_t)size);
    }
    self->bytes = NULL;
    return bytes_cut(bytes, size);
}

bool draft_start(PyObject *module)
{
    static PyMethodDef methods[] = {{"finish", draft_finish, METH_O, NULL}, {NULL, NULL, 0, NULL}};
    PyType_Slot slots[] = {{Py_tp_new, SLOT(draft_new)},
                           {Py_tp_dealloc, SLOT(draft_free)},
                           {Py_bf_getbuffer, SLOT(draft_lend)},
                           {Py_bf_releasebuffer, SLOT(draft_take_back)},
                           {Py_tp_methods, methods},
                           {0, NULL}};
    return add_type(module, "libhuff._native.Draft", sizeof(draft), slots);
}
