#include "native.h"

static PyMethodDef functions[] = {
    {"base_from_buffer", native_base_from_buffer, METH_O, NULL},
    {"base_from_file", native_base_from_file, METH_VARARGS, NULL},
    {"compress", native_compress, METH_VARARGS, NULL},
    {"content_size", native_content_size, METH_VARARGS, NULL},
    {"decoder", native_decoder, METH_VARARGS, NULL},
    {"decompress", native_decompress, METH_VARARGS, NULL},
    {"encoder", native_encoder, METH_VARARGS, NULL},
    {"expect_use", native_expect_use, METH_O, NULL},
    {"push", native_push, METH_VARARGS, NULL},
    {"read_range", native_read_range, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "libhuff._native", .m_size = -1,
                                 .m_methods = functions};

PyMODINIT_FUNC PyInit__native(void);

PyMODINIT_FUNC PyInit__native(void)
{
    PyObject *module = PyModule_Create(&definition);
    if (module != NULL &&
        (!errors_start(module) || PyModule_AddStringConstant(module, "VERSION", HUFF_VERSION) ||
         PyModule_AddIntConstant(module, "CONTINUE", HUFF_CONTINUE) ||
         PyModule_AddIntConstant(module, "FLUSH", HUFF_FLUSH) ||
         PyModule_AddIntConstant(module, "FINISH", HUFF_FINISH))) {
        Py_CLEAR(module);
    }
    return module;
}
