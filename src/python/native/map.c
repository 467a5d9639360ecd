/* The places that seeks have found in one file, in a capsule. */
#include "native.h"

static const char CAPSULE_NAME[] = "libhuff.map";

static void release(PyObject *capsule)
{
    huff_map_free(PyCapsule_GetPointer(capsule, CAPSULE_NAME));
}

PyObject *native_map(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(nothing))
{
    huff_map *map = NULL;
    const huff_status status = huff_map_create(&map);
    PyObject *const capsule =
        status == HUFF_OK ? PyCapsule_New(map, CAPSULE_NAME, release) : raise_status(status);
    if (capsule == NULL) {
        huff_map_free(map);
    }
    return capsule;
}

int map_from_object(PyObject *object, void *map)
{
    huff_map **const result = map;
    *result = PyCapsule_GetPointer(object, CAPSULE_NAME);
    return *result != NULL;
}
