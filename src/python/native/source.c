#include "native.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

static ptrdiff_t read_descriptor(void *context, void *buffer, size_t size, uint64_t offset)
{
    file_source *const file = context;
    ssize_t count = 0;
    do {
        count = pread(file->descriptor, buffer, size, (off_t)(file->start + offset));
    } while (count < 0 && errno == EINTR);
    if (count < 0) {
        file->error = errno;
    }
    return count;
}

/* The function returns bytes, since it could keep a view of the library's memory for too long. */
static ptrdiff_t call_function(PyObject *function, void *buffer, size_t size, uint64_t offset)
{
    PyObject *const result =
        PyObject_CallFunction(function, "Kn", (unsigned long long)offset, (Py_ssize_t)size);
    Py_buffer view;
    ptrdiff_t count = -1;
    if (result != NULL && PyObject_GetBuffer(result, &view, PyBUF_SIMPLE) == 0) {
        if ((size_t)view.len <= size) {
            count = view.len;
            memcpy(buffer, view.buf, (size_t)count);
        } else {
            PyErr_SetString(PyExc_OSError, "read() gave more bytes than were asked for");
        }
        PyBuffer_Release(&view);
    }
    Py_XDECREF(result);
    return count;
}

static ptrdiff_t read_function(void *context, void *buffer, size_t size, uint64_t offset)
{
    file_source *const file = context;
    if (file->exception[0] != NULL) {
        return -1;
    }
    PyEval_RestoreThread(file->caller);
    const ptrdiff_t count = call_function(file->function, buffer, size, file->start + offset);
    PyErr_Fetch(&file->exception[0], &file->exception[1], &file->exception[2]);
    file->caller = PyEval_SaveThread();
    return count;
}

int source_from_object(PyObject *object, void *file)
{
    PyObject *origin = NULL;
    unsigned long long start = 0;
    unsigned long long size = 0;
    huff_map *map = NULL;
    if (!PyArg_ParseTuple(object, "OKKO&", &origin, &start, &size, map_from_object, &map)) {
        return false;
    }
    file_source *const result = file;
    *result = (file_source){.descriptor = -1, .start = start, .size = size, .map = map};
    if (PyCallable_Check(origin)) {
        result->function = origin;
        return true;
    }
    result->descriptor = PyObject_AsFileDescriptor(origin);
    return result->descriptor >= 0;
}

huff_source source_of(file_source *file)
{
    return (huff_source){.context = file,
                         .read_at = file->function != NULL ? read_function : read_descriptor,
                         .size = file->size};
}

bool source_raise(file_source *file)
{
    if (file->exception[0] != NULL) {
        PyErr_Restore(file->exception[0], file->exception[1], file->exception[2]);
        memset(file->exception, 0, sizeof file->exception);
        return true;
    }
    const int error = atomic_exchange(&file->error, 0);
    if (error != 0) {
        errno = error;
        PyErr_SetFromErrno(PyExc_OSError);
    }
    return error != 0;
}
