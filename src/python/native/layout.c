/* From a Layout, which is a tuple, to a huff_layout. */
#include "native.h"

int layout_from_object(PyObject *object, void *layout)
{
    held_layout *const held = layout;
    held->given = NULL;
    if (object == Py_None) {
        return true;
    }
    huff_layout *const fields = &held->fields;
    *fields = (huff_layout)HUFF_LAYOUT_INIT;
    PyObject *axes = NULL;
    if (!PyArg_ParseTuple(object, "IIIO!", &fields->kind, &fields->width, &fields->big_endian,
                          &PyTuple_Type, &axes)) {
        return false;
    }
    const Py_ssize_t rank = PyTuple_Size(axes);
    for (Py_ssize_t axis = rank > MOST_AXES ? rank - MOST_AXES : 0; axis < rank; axis++) {
        held->shape[fields->rank++] = PyLong_AsUnsignedLongLong(PyTuple_GetItem(axes, axis));
        if (PyErr_Occurred() != NULL) {
            return false;
        }
    }
    fields->shape = held->shape;
    held->given = fields;
    return true;
}
