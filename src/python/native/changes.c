/*
 * The few elements in which two arrays differ, as a list of gaps and a list of differences.
 * docs/pytorch.md gives their meaning. Callers have made sure that the machine is little-endian.
 */
#include "native.h"

#include <string.h>

enum { GAP_WIDTH = sizeof(uint16_t), MOST_GAP = UINT16_MAX, WORD = sizeof(uint64_t) };

typedef struct change_list {
    uint8_t *gaps;
    uint8_t *differences;
    size_t count;
} change_list;

static inline uint64_t element_at(const uint8_t *array, size_t index, size_t width)
{
    uint64_t value = 0;
    memcpy(&value, array + index * width, width);
    return value;
}

static inline void set_element(uint8_t *array, size_t index, size_t width, uint64_t value)
{
    memcpy(array + index * width, &value, width);
}

/* 0, -1, 1, -2, ... become 0, 1, 2, 3, ... Bits above the element's width do not matter. */
static inline uint64_t zigzag(uint64_t difference, size_t width)
{
    return (difference << 1) ^ (0 - ((difference >> (8 * width - 1)) & 1));
}

static inline uint64_t unzigzag(uint64_t code)
{
    return (code >> 1) ^ (0 - (code & 1));
}

/* The first element from `index` on that differs, or `length`. */
static inline size_t next_change(const uint8_t *after, const uint8_t *before, size_t index,
                                 size_t length, size_t width)
{
    const size_t stride = WORD / width;
    while (length - index >= stride && element_at(after + index * width, 0, WORD) ==
                                           element_at(before + index * width, 0, WORD)) {
        index += stride;
    }
    while (index < length && element_at(after, index, width) == element_at(before, index, width)) {
        index++;
    }
    return index;
}

/* `room.count` is how many fit. Returns how many there are, or -1 if they do not fit. */
static inline Py_ssize_t find(const uint8_t *after, const uint8_t *before, size_t size,
                              size_t width, change_list room)
{
    const size_t length = size / width;
    size_t count = 0;
    size_t from = 0;
    for (size_t next = next_change(after, before, 0, length, width); next < length; count++) {
        if (count == room.count) {
            return -1;
        }
        /* A longer gap is crossed by listing elements whose difference is 0. */
        const size_t gap = next - from < MOST_GAP ? next - from : MOST_GAP;
        const size_t index = from + gap;
        const uint64_t difference =
            element_at(after, index, width) - element_at(before, index, width);
        set_element(room.gaps, count, GAP_WIDTH, gap);
        set_element(room.differences, count, width, zigzag(difference, width));
        from = index + 1;
        if (index == next) {
            next = next_change(after, before, from, length, width);
        }
    }
    return (Py_ssize_t)count;
}

static inline void add(uint8_t *array, size_t width, change_list changes)
{
    size_t index = 0;
    for (size_t i = 0; i < changes.count; i++, index++) {
        index += (size_t)element_at(changes.gaps, i, GAP_WIDTH);
        const uint64_t difference = unzigzag(element_at(changes.differences, i, width));
        set_element(array, index, width, element_at(array, index, width) + difference);
    }
}

/* The number of elements up to and including the last that is listed. */
static uint64_t reach(const uint8_t *gaps, size_t count)
{
    uint64_t sum = count;
    for (size_t i = 0; i < count; i++) {
        sum += element_at(gaps, i, GAP_WIDTH);
    }
    return sum;
}

/* With a constant width, each memcpy above is one load or store. */
#define FOR_WIDTH(width, call)                                                                     \
    ((width) == 1 ? call(1) : (width) == 2 ? call(2) : (width) == 4 ? call(4) : call(8))

static bool fit_together(Py_ssize_t width, const Py_buffer *array, const Py_buffer *gaps,
                         const Py_buffer *differences)
{
    return (width == 1 || width == 2 || width == 4 || width == 8) && array->len % width == 0 &&
           differences->len / width == gaps->len / GAP_WIDTH;
}

static PyObject *raise_misfit(void)
{
    PyErr_SetString(PyExc_ValueError, "the buffers do not fit together");
    return NULL;
}

static change_list list_in(const Py_buffer *gaps, const Py_buffer *differences)
{
    return (change_list){gaps->buf, differences->buf, (size_t)gaps->len / GAP_WIDTH};
}

PyObject *native_find_changes(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    Py_buffer after;
    Py_buffer before;
    Py_buffer gaps;
    Py_buffer differences;
    Py_ssize_t width = 0;
    if (!PyArg_ParseTuple(arguments, "y*y*nw*w*", &after, &before, &width, &gaps, &differences)) {
        return NULL;
    }
    PyObject *result = NULL;
    if (after.len == before.len && fit_together(width, &after, &gaps, &differences)) {
        PyThreadState *const thread = PyEval_SaveThread();
#define FIND(w) find(after.buf, before.buf, (size_t)after.len, w, list_in(&gaps, &differences))
        const Py_ssize_t count = FOR_WIDTH(width, FIND);
        PyEval_RestoreThread(thread);
        result = PyLong_FromSsize_t(count);
    } else {
        raise_misfit();
    }
    PyBuffer_Release(&after);
    PyBuffer_Release(&before);
    PyBuffer_Release(&gaps);
    PyBuffer_Release(&differences);
    return result;
}

PyObject *native_add_changes(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    Py_buffer array;
    Py_buffer gaps;
    Py_buffer differences;
    Py_ssize_t width = 0;
    if (!PyArg_ParseTuple(arguments, "w*ny*y*", &array, &width, &gaps, &differences)) {
        return NULL;
    }
    PyThreadState *const thread = PyEval_SaveThread();
    const change_list changes = list_in(&gaps, &differences);
    const bool fits = fit_together(width, &array, &gaps, &differences) &&
                      reach(changes.gaps, changes.count) <= (uint64_t)(array.len / width);
    if (fits) {
#define ADD(w) add(array.buf, w, changes)
        FOR_WIDTH(width, ADD);
    }
    PyEval_RestoreThread(thread);
    PyBuffer_Release(&array);
    PyBuffer_Release(&gaps);
    PyBuffer_Release(&differences);
    return fits ? Py_NewRef(Py_None) : raise_misfit();
}

PyObject *native_reach_of_gaps(PyObject *Py_UNUSED(module), PyObject *gaps)
{
    char *data = NULL;
    Py_ssize_t size = 0;
    if (PyBytes_AsStringAndSize(gaps, &data, &size) != 0) {
        return NULL;
    }
    return PyLong_FromUnsignedLongLong(reach((const uint8_t *)data, (size_t)size / GAP_WIDTH));
}
