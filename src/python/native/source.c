#include "native.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

static ptrdiff_t read_descriptor(void *context, void *buffer, size_t size, uint64_t offset)
{
    file_source *const file = context;
    ssize_t count = 0;
    do {
        count = pread(file->descriptor, buffer, size, (off_t)offset);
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
    const PyGILState_STATE state = PyGILState_Ensure();
    const ptrdiff_t count = call_function(file->function, buffer, size, offset);
    if (count < 0 && file->exception[0] == NULL) {
        PyErr_Fetch(&file->exception[0], &file->exception[1], &file->exception[2]);
    }
    PyErr_Clear();
    PyGILState_Release(state);
    return count;
}

int source_from_object(PyObject *object, void *file)
{
    file_source *const result = file;
    if (PyCallable_Check(object)) {
        *result = (file_source){.descriptor = -1, .function = object};
        return true;
    }
    *result = (file_source){.descriptor = PyObject_AsFileDescriptor(object)};
    return result->descriptor >= 0;
}

huff_source source_of(file_source *file, uint64_t size)
{
    return (huff_source){.context = file,
                         .read_at = file->function != NULL ? read_function : read_descriptor,
                         .size = size};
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
