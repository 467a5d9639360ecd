#include "native.h"

#include "files/cpus.h"

static PyObject *native_usable_cpus(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(nothing))
{
    return PyLong_FromLong(usable_cpus());
}

static PyMethodDef functions[] = {
    {"add_changes", native_add_changes, METH_VARARGS, NULL},
    {"base", native_base, METH_O, NULL},
    {"checksum", native_checksum, METH_O, NULL},
    {"compress", native_compress, METH_VARARGS, NULL},
    {"compress_file", native_compress_file, METH_VARARGS, NULL},
    {"content_size", native_content_size, METH_VARARGS, NULL},
    {"decoder", native_decoder, METH_VARARGS, NULL},
    {"decompress", native_decompress, METH_VARARGS, NULL},
    {"encoder", native_encoder, METH_VARARGS, NULL},
    {"expect_use", native_expect_use, METH_O, NULL},
    {"find_changes", native_find_changes, METH_VARARGS, NULL},
    {"identify_part", native_identify_part, METH_VARARGS, NULL},
    {"is_long", native_is_long, METH_O, NULL},
    {"locate", native_locate, METH_VARARGS, NULL},
    {"map", native_map, METH_NOARGS, NULL},
    {"part_paths", native_part_paths, METH_O, NULL},
    {"push", native_push, METH_VARARGS, NULL},
    {"reach_of_gaps", native_reach_of_gaps, METH_O, NULL},
    {"read_range", native_read_range, METH_VARARGS, NULL},
    {"set_layout", native_set_layout, METH_VARARGS, NULL},
    {"usable_cpus", native_usable_cpus, METH_NOARGS, NULL},
    {"used_parts", native_used_parts, METH_O, NULL},
    {NULL, NULL, 0, NULL},
};

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "libhuff._native", .m_size = -1,
                                 .m_methods = functions};

bool add_type(PyObject *module, const char *name, int size, PyType_Slot *slots)
{
    PyType_Spec spec = {name, size, 0, Py_TPFLAGS_DEFAULT, slots};
    PyObject *const type = PyType_FromSpec(&spec);
    const bool is_added = type != NULL && PyModule_AddType(module, (PyTypeObject *)type) == 0;
    Py_XDECREF(type);
    return is_added;
}

void free_instance(PyObject *object)
{
    PyObject *const type = (PyObject *)Py_TYPE(object);
    PyObject_Free(object);
    Py_DECREF(type);
}

static bool add_constants(PyObject *module)
{
    static const struct {
        const char *name;
        long value;
    } CONSTANTS[] = {
        {"CONTINUE", HUFF_CONTINUE},
        {"FLUSH", HUFF_FLUSH},
        {"FINISH", HUFF_FINISH},
        {"FORMAT", HUFF_ERROR_FORMAT},
        {"NEWER", HUFF_ERROR_NEWER},
        {"DAMAGED", HUFF_ERROR_DAMAGED},
        {"CHECKSUM", HUFF_ERROR_CHECKSUM},
        {"BASE_WRONG", HUFF_ERROR_BASE_WRONG},
        {"READ_BACK", HUFF_ERROR_READ_BACK},
        {"RECORD", HUFF_ELEMENT_RECORD},
        {"INTEGER", HUFF_ELEMENT_INTEGER},
        {"FLOAT", HUFF_ELEMENT_FLOAT},
    };
    for (size_t i = 0; i < sizeof CONSTANTS / sizeof *CONSTANTS; i++) {
        if (PyModule_AddIntConstant(module, CONSTANTS[i].name, CONSTANTS[i].value) != 0) {
            return false;
        }
    }
    return PyModule_AddStringConstant(module, "VERSION", HUFF_VERSION) == 0;
}

PyMODINIT_FUNC PyInit__native(void);

PyMODINIT_FUNC PyInit__native(void)
{
    PyObject *module = PyModule_Create(&definition);
    if (module != NULL && !(errors_start(module) && cursor_start(module) && draft_start(module) &&
                            store_start(module) && add_constants(module))) {
        Py_CLEAR(module);
    }
#ifdef Py_GIL_DISABLED
    if (module != NULL && PyUnstable_Module_SetGIL(module, Py_MOD_GIL_NOT_USED) != 0) {
        Py_CLEAR(module);
    }
#endif
    return module;
}
