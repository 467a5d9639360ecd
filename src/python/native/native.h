/*
 * libhuff._native: the calls of huff.h, on Python's stable ABI where it has one.
 * libhuff/_native.pyi says what each takes and gives. Whatever can take long runs without the
 * interpreter lock, and nothing relies on that lock.
 */
#ifndef HUFF_PYTHON_NATIVE_H
#define HUFF_PYTHON_NATIVE_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <stdatomic.h>
#include <stdbool.h>

#include "files/part_files.h"
#include "huff.h"

/* source.c: bytes that the library reads at any offset. */

typedef struct file_source {
    int descriptor;
    uint64_t start; /* Where in the file the bytes begin. */
    uint64_t size;
    huff_map *map;
    atomic_int error; /* The errno of a read that failed. */
    /* If not NULL, this is called instead, and only on the thread that called the module. */
    PyObject *function;
    PyThreadState *caller; /* That thread's, while it is detached. */
    PyObject *exception[3];
} file_source;

/* A converter for "O&", from a Source, which is borrowed, to a file_source. */
int source_from_object(PyObject *object, void *file);

/* With a function, it serves only the calling thread. */
huff_source source_of(file_source *file);

/* Raises the reason why a read failed, if one did, and forgets it. */
bool source_raise(file_source *file);

/* errands.c */

typedef huff_status source_job(void *argument, const huff_source *source);

/* Runs a job that reads from any thread, though `source` is read only on this one. */
huff_status run_with_errands(source_job *job, void *argument, const huff_source *source);

/* base.c */

typedef struct held_base {
    huff_base *base;
    part_files *files;
    size_t buffer_count;
    Py_buffer buffers[];
} held_base;

/* A converter for "O&", from a base's capsule or None, to a held_base pointer or NULL. */
int base_from_object(PyObject *object, void *held);

PyObject *native_base(PyObject *module, PyObject *sources);
PyObject *native_identify_part(PyObject *module, PyObject *arguments);
PyObject *native_part_paths(PyObject *module, PyObject *base);

/* map.c */

/* A converter for "O&", from a map's capsule to a huff_map pointer. */
int map_from_object(PyObject *object, void *map);

PyObject *native_map(PyObject *module, PyObject *nothing);

/* errors.c. The functions that raise return NULL. */

bool errors_start(PyObject *module);
PyObject *raise_status(huff_status status);
/* For any status, and says which part an error about the base concerns. `held` may be NULL. */
PyObject *raise_fault(huff_status status, held_base *held, huff_base_fault fault);
PyObject *raise_unknown_filter(const char *filter);
/* Takes over the reference to `message`, which is NULL after an exception. */
PyObject *raise_huff_error(huff_status status, PyObject *message);
PyObject *raise_too_large(uint64_t size, Py_ssize_t limit);

/* memory.c */

/* A bytes object whose content is yet to be written. */
PyObject *bytes_to_fill(uint64_t size);

/* The first `size` bytes of such an object, whose reference is taken over. */
PyObject *bytes_cut(PyObject *bytes, size_t size);

PyObject *native_expect_use(PyObject *module, PyObject *buffer);

/* module.c: what the types share. */

/* A slot holds a function as a data pointer, which POSIX allows and ISO C does not. */
#define SLOT(function) (HUFF_EXTENSION(void *)(function))

bool add_type(PyObject *module, const char *name, int size, PyType_Slot *slots);
void free_instance(PyObject *object);

/* cursor.c and draft.c: a type each. */

bool cursor_start(PyObject *module);
bool draft_start(PyObject *module);

/* layout.c */

enum { MOST_AXES = 64 }; /* As in NumPy. Of more, the slowest are left out. */

typedef struct held_layout {
    const huff_layout *given; /* The fields, or NULL for none. */
    huff_layout fields;
    uint64_t shape[MOST_AXES];
} held_layout;

/* A converter for "O&", from a Layout or None, to a held_layout. */
int layout_from_object(PyObject *object, void *layout);

/* context.c */

typedef struct held_context {
    huff_encoder *encoder; /* One of these two is NULL. */
    huff_decoder *decoder;
    int threads;
    PyObject *base; /* The capsule of `held`, or None. */
    held_base *held;
    atomic_bool is_busy; /* After a fork it stays set, if another thread was in a call. */
} held_context;

/* A converter for "O&", from a context's capsule to a pointer. */
int context_from_object(PyObject *object, void *self);

/* Takes the context for one call, and lets go of the interpreter lock. NULL means an exception. */
PyThreadState *context_enter(held_context *self);

/* Undoes that, and raises if the status is an error. False means an exception. */
bool context_leave(held_context *self, PyThreadState *thread, huff_status status);

PyObject *native_encoder(PyObject *module, PyObject *arguments);
PyObject *native_decoder(PyObject *module, PyObject *arguments);
PyObject *native_set_layout(PyObject *module, PyObject *arguments);
PyObject *native_used_parts(PyObject *module, PyObject *encoder);
PyObject *native_push(PyObject *module, PyObject *arguments);

/* one_call.c */

PyObject *native_checksum(PyObject *module, PyObject *buffer);
PyObject *native_compress(PyObject *module, PyObject *arguments);
PyObject *native_compress_file(PyObject *module, PyObject *arguments);
PyObject *native_decompress(PyObject *module, PyObject *arguments);
PyObject *native_is_long(PyObject *module, PyObject *buffer);

/* changes.c */

PyObject *native_find_changes(PyObject *module, PyObject *arguments);
PyObject *native_add_changes(PyObject *module, PyObject *arguments);
PyObject *native_reach_of_gaps(PyObject *module, PyObject *gaps);

/* range.c */

PyObject *native_content_size(PyObject *module, PyObject *arguments);
PyObject *native_locate(PyObject *module, PyObject *arguments);
PyObject *native_read_range(PyObject *module, PyObject *arguments);

/* store.c */

bool store_start(PyObject *module);

#endif
