/* From a huff_status to an exception. HuffError is for the data; a bad call gets Python's own. */
#include "native.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>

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

PyObject *raise_huff_error(huff_status status, PyObject *message)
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

PyObject *raise_status(huff_status status)
{
    if (status == HUFF_ERROR_MEMORY) {
        return PyErr_NoMemory();
    }
    if (status == HUFF_ERROR_ARGUMENT) {
        PyErr_SetString(PyExc_ValueError, huff_status_message(status));
        return NULL;
    }
    return raise_huff_error(status, PyUnicode_FromString(huff_status_message(status)));
}

static PyObject *raise_for_file(huff_status status, part_file *file, const char *sought)
{
    PyObject *const path = PyUnicode_DecodeFSDefault(file->path);
    if (path == NULL) {
        return NULL;
    }
    const int error = status == HUFF_ERROR_BASE_READ ? file->error : 0;
    if (error == ESTALE) {
        raise_huff_error(HUFF_ERROR_BASE_WRONG,
                         PyUnicode_FromFormat("the base %R changed while it was in use", path));
    } else if (error != 0) {
        errno = error;
        PyErr_SetFromErrnoWithFilenameObject(PyExc_OSError, path);
    } else {
        raise_huff_error(
            status, PyUnicode_FromFormat("%R: %s%s", path, huff_status_message(status), sought));
    }
    Py_DECREF(path);
    return NULL;
}

PyObject *raise_fault(huff_status status, held_base *held, huff_base_fault fault)
{
    if (status < HUFF_ERROR_BASE_MISSING) {
        return raise_status(status);
    }
    char sought[80] = "";
    if (fault.sought.size > 0) {
        (void)snprintf(sought, sizeof sought, " (sought: %" PRIu64 " bytes, CRC-32 %08" PRIx32 ")",
                       fault.sought.size, fault.sought.crc32);
    }
    part_file *const file =
        held == NULL || fault.part == HUFF_NO_PART ? NULL : part_files_at(held->files, fault.part);
    return file != NULL
               ? raise_for_file(status, file, sought)
               : raise_huff_error(
                     status, PyUnicode_FromFormat("%s%s", huff_status_message(status), sought));
}

PyObject *raise_unknown_filter(const char *filter)
{
    PyObject *const name = PyUnicode_FromString(filter);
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
