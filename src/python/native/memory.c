/* Large results. Faulting their pages in, or copying them, can take as long as coding them. */
#include "native.h"

#include <sys/mman.h>

enum { HUGE_PAGE_SIZE = 2 << 20 };

/* From this size on, malloc maps new pages, and those that are never touched cost nothing. */
enum { ALWAYS_MAPPED_SIZE = 32 << 20 };

static void expect_use(void *memory, size_t size)
{
#ifdef MADV_HUGEPAGE
    const size_t skip = (0 - (uintptr_t)memory) % HUGE_PAGE_SIZE;
    if (size >= skip + HUGE_PAGE_SIZE) {
        /* A refusal costs only time. */
        madvise((char *)memory + skip, (size - skip) / HUGE_PAGE_SIZE * HUGE_PAGE_SIZE,
                MADV_HUGEPAGE);
    }
#else
    (void)memory;
    (void)size;
#endif
}

PyObject *native_expect_use(PyObject *Py_UNUSED(module), PyObject *buffer)
{
    Py_buffer view;
    if (PyObject_GetBuffer(buffer, &view, PyBUF_WRITABLE) != 0) {
        return NULL;
    }
    expect_use(view.buf, (size_t)view.len);
    PyBuffer_Release(&view);
    return Py_NewRef(Py_None);
}

PyObject *bytes_to_fill(uint64_t size)
{
    PyObject *const bytes = size > PY_SSIZE_T_MAX
                                ? PyErr_NoMemory()
                                : PyBytes_FromStringAndSize(NULL, (Py_ssize_t)size);
    if (bytes != NULL) {
        expect_use(PyBytes_AsString(bytes), (size_t)size);
    }
    return bytes;
}

/*
 * The stable ABI cannot reallocate a bytes object. One that is nearly full just has its length
 * lowered. So has a large one, unless that would leave most of its addresses unused.
 */
PyObject *bytes_cut(PyObject *bytes, size_t size)
{
    char *const content = PyBytes_AsString(bytes);
    const size_t capacity = (size_t)PyBytes_Size(bytes);
    if (size == capacity) {
        return bytes;
    }
    if (capacity - size < capacity / 64 ||
        (capacity >= ALWAYS_MAPPED_SIZE && size >= capacity / 4)) {
        content[size] = '\0';
        Py_SET_SIZE((PyVarObject *)bytes, (Py_ssize_t)size);
        return bytes;
    }
    PyObject *const copy = PyBytes_FromStringAndSize(content, (Py_ssize_t)size);
    Py_DECREF(bytes);
    return copy;
}
