/* A base, in a capsule that keeps its buffers and its files for as long as the base lives. */
#include "native.h"

#include <errno.h>
#include <stdlib.h>

static const char CAPSULE_NAME[] = "libhuff.base";

static void release(PyObject *capsule)
{
    held_base *const held = PyCapsule_GetPointer(capsule, CAPSULE_NAME);
    huff_base_free(held->base);
    part_files_free(held->files);
    for (size_t i = 0; i < held->buffer_count; i++) {
        PyBuffer_Release(&held->buffers[i]);
    }
    free(held);
}

static bool add_path(held_base *held, PyObject *name)
{
    PyObject *const path = PyUnicode_EncodeFSDefault(name);
    char *text = NULL;
    if (path == NULL || PyBytes_AsStringAndSize(path, &text, NULL) != 0) {
        Py_XDECREF(path);
        return false;
    }
    PyThreadState *const thread = PyEval_SaveThread();
    const int error = part_files_add(held->files, held->base, text, 0) ? 0 : errno;
    PyEval_RestoreThread(thread);
    Py_DECREF(path);
    if (error == E2BIG) {
        PyErr_Format(PyExc_ValueError, "a base may have at most %d parts", HUFF_MAX_PARTS);
    } else if (error != 0) {
        errno = error;
        PyErr_SetFromErrnoWithFilenameObject(PyExc_OSError, name);
    }
    return error == 0;
}

static bool add_buffer(held_base *held, PyObject *data)
{
    Py_buffer *const view = &held->buffers[held->buffer_count];
    if (PyObject_GetBuffer(data, view, PyBUF_SIMPLE) != 0) {
        return false;
    }
    held->buffer_count++;
    const huff_status status = huff_base_add_memory(held->base, view->buf, (size_t)view->len, 0);
    if (status != HUFF_OK) {
        raise_status(status);
    }
    return status == HUFF_OK;
}

PyObject *native_base(PyObject *Py_UNUSED(module), PyObject *sources)
{
    const Py_ssize_t count = PyTuple_Size(sources);
    if (count < 0) {
        return NULL;
    }
    held_base *const held = calloc(1, sizeof *held + (size_t)count * sizeof *held->buffers);
    if (held == NULL) {
        return PyErr_NoMemory();
    }
    PyObject *capsule = PyCapsule_New(held, CAPSULE_NAME, release);
    if (capsule == NULL) {
        free(held);
        return NULL;
    }
    held->files = part_files_create();
    bool is_sound = held->files != NULL && huff_base_create(&held->base) == HUFF_OK;
    if (!is_sound) {
        PyErr_NoMemory();
    }
    for (Py_ssize_t i = 0; is_sound && i < count; i++) {
        PyObject *const source = PyTuple_GetItem(sources, i);
        is_sound = PyUnicode_Check(source) ? add_path(held, source) : add_buffer(held, source);
    }
    if (!is_sound) {
        Py_CLEAR(capsule);
    }
    return capsule;
}

int base_from_object(PyObject *object, void *held)
{
    held_base **const result = held;
    *result = object == Py_None ? NULL : PyCapsule_GetPointer(object, CAPSULE_NAME);
    return object == Py_None || *result != NULL;
}

PyObject *native_part_paths(PyObject *Py_UNUSED(module), PyObject *base)
{
    const held_base *const held = PyCapsule_GetPointer(base, CAPSULE_NAME);
    const size_t count = held == NULL ? 0 : huff_base_count(held->base);
    PyObject *paths = held == NULL ? NULL : PyList_New((Py_ssize_t)count);
    for (size_t part = 0; paths != NULL && part < count; part++) {
        const part_file *const file = part_files_at(held->files, part);
        PyObject *const path =
            file == NULL ? Py_NewRef(Py_None) : PyUnicode_DecodeFSDefault(file->path);
        if (path == NULL || PyList_SetItem(paths, (Py_ssize_t)part, path) != 0) {
            Py_CLEAR(paths);
        }
    }
    return paths;
}

PyObject *native_identify_part(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    PyObject *base = NULL;
    Py_ssize_t part = 0;
    if (!PyArg_ParseTuple(arguments, "On", &base, &part)) {
        return NULL;
    }
    held_base *const held = PyCapsule_GetPointer(base, CAPSULE_NAME);
    if (held == NULL) {
        return NULL;
    }
    huff_part_id id;
    PyThreadState *const thread = PyEval_SaveThread();
    const huff_status status = huff_base_identify(held->base, (size_t)part, &id);
    PyEval_RestoreThread(thread);
    return status == HUFF_OK ? Py_BuildValue("KI", (unsigned long long)id.size, (unsigned)id.crc32)
                             : raise_fault(status, held, (huff_base_fault){.part = (size_t)part});
}
