/*
 * libhuff._native: the calls of huff.h, on Python's stable ABI. libhuff/_native.pyi says what each
 * takes and gives. Whatever can take long runs without the interpreter lock.
 */
#ifndef HUFF_PYTHON_NATIVE_H
#define HUFF_PYTHON_NATIVE_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <stdatomic.h>
#include <stdbool.h>

#include "huff.h"

/* source.c: bytes that the library reads at any offset, from any of its threads. */

typedef struct file_source {
    int descriptor;
    atomic_int error; /* The errno of a read that failed. */
    /* If not NULL, this is called instead. The first exception is kept, under the lock. */
    PyObject *function;
    PyObject *exception[3];
} file_source;

/* A converter for "O&", from a real file or a function, which is borrowed, to a file_source. */
int source_from_object(PyObject *object, void *file);

huff_source source_of(file_source *file, uint64_t size);

/* Raises the reason why a read failed, if one did, and forgets it. */
bool source_raise(file_source *file);

/* base.c */

typedef struct held_base {
    huff_base *base;
    Py_buffer memory;
    file_source file;
} held_base;

/* A converter for "O&", from a base's capsule or None, to a held_base pointer or NULL. */
int base_from_object(PyObject *object, void *held);

static inline huff_options options_with(int threads, const held_base *held)
{
    huff_options options = HUFF_OPTIONS_INIT;
    options.threads = threads;
    options.base = held == NULL ? NULL : held->base;
    return options;
}

PyObject *native_base_from_buffer(PyObject *module, PyObject *data);
PyObject *native_base_from_file(PyObject *module, PyObject *arguments);

/* errors.c. The functions that raise return NULL. */

bool errors_start(PyObject *module);
PyObject *raise_status(huff_status status, held_base *held);
PyObject *raise_encoder_status(huff_status status, const huff_options *options, held_base *held);
PyObject *raise_too_large(uint64_t size, Py_ssize_t limit);

/* memory.c */

/* A bytes object whose content is yet to be written. */
PyObject *bytes_to_fill(uint64_t size);

/* The first `size` bytes of such an object, whose reference is taken over. */
PyObject *bytes_cut(PyObject *bytes, size_t size);

PyObject *native_expect_use(PyObject *module, PyObject *buffer);

/* one_call.c */

PyObject *native_compress(PyObject *module, PyObject *arguments);
PyObject *native_decompress(PyObject *module, PyObject *arguments);

/* context.c */

PyObject *native_encoder(PyObject *module, PyObject *arguments);
PyObject *native_decoder(PyObject *module, PyObject *arguments);
PyObject *native_push(PyObject *module, PyObject *arguments);
PyObject *native_content_size(PyObject *module, PyObject *arguments);
PyObject *native_read_range(PyObject *module, PyObject *arguments);

#endif
