/* From a huff_status to an exception. HuffError is for the data; a bad call gets Python's own. */
#include "native.h"

static PyObject *huff_error;

bool errors_start(PyObject *module)
{
    PyObject *const members = Py_BuildValue("{si}", "status", (int)HUFF_ERROR_FORMAT);
    if (members == NULL) {
        return false;
    }
    huff_error = PyErr_NewExceptionWithDoc(
        "libhuff.HuffError",
        "The data cannot be read. The message gives the cause, and `status` its number in huff.h.",
        NULL, members);
    Py_DECREF(members);
    return huff_error != NULL && PyModule_AddObjectRef(module, "HuffError", huff_error) == 0;
}

/* Takes over the reference to `message`, which is NULL after an exception. */
static PyObject *raise_huff_error(huff_status status, PyObject *message)
{
    PyObject *const error = PyObject_CallFunction(huff_error, "N", message);
    PyObject *const number = error == NULL ? NULL : PyLong_FromLong(status);
    if (number != NULL && PyObject_SetAttrString(error, "status", number) == 0) {
        PyErr_SetObject(huff_error, error);
    }
    Py_XDECREF(number);
    Py_XDECREF(error);
    return NULL;
}

PyObject *raise_status(huff_status status, held_base *held)
{
    if (status == HUFF_ERROR_MEMORY) {
        return PyErr_NoMemory();
    }
    if (status == HUFF_ERROR_ARGUMENT) {
        PyErr_SetString(PyExc_ValueError, huff_status_message(status));
        return NULL;
    }
    if (status == HUFF_ERROR_BASE_READ && held != NULL && source_raise(&held->file)) {
        return NULL;
    }
    return raise_huff_error(status, PyUnicode_FromString(huff_status_message(status)));
}

PyObject *raise_encoder_status(huff_status status, const huff_options *options, held_base *held)
{
    if (status != HUFF_ERROR_FILTER) {
        return raise_status(status, held);
    }
    PyObject *const name = PyUnicode_FromString(options->filter);
    if (name != NULL) {
        PyErr_Format(PyExc_ValueError, "unknown filter %R", name);
        Py_DECREF(name);
    }
    return NULL;
}

PyObject *raise_too_large(uint64_t size, Py_ssize_t limit)
{
    return raise_huff_error(
        HUFF_ERROR_CAPACITY,
        PyUnicode_FromFormat("the content has %llu bytes, over the limit of %zd",
                             (unsigned long long)size, limit));
}
