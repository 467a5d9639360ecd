/* The calls of store/store.h. libhuff/_store.py makes them into classes. */
#include "native.h"

#include "store/store.h"

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <time.h>

static const char ENTRY_CAPSULE[] = "libhuff.entry";
static const char FILE_CAPSULE[] = "libhuff.store_file";

/* One call, which runs without the interpreter lock. Only the calling thread takes that again. */
typedef struct job {
    store_call call;
    PyObject *note;
    PyObject *results; /* A list, for the calls that visit. */
    pthread_t caller;
    PyThreadState *thread;
    double next_look; /* For signals. */
    atomic_bool has_raised;
} job;

static bool attach(job *work)
{
    if (work->has_raised) {
        return false;
    }
    PyEval_RestoreThread(work->thread);
    return true;
}

static void detach(job *work)
{
    work->has_raised = PyErr_Occurred() != NULL;
    work->thread = PyEval_SaveThread();
}

static bool on_advance(void *context, uint64_t bytes)
{
    job *const work = context;
    if (pthread_equal(pthread_self(), work->caller)) {
        const bool is_signalled = bytes == 0 && errno == EINTR;
        struct timespec clock;
        clock_gettime(CLOCK_MONOTONIC, &clock);
        const double now = (double)clock.tv_sec + 1e-9 * (double)clock.tv_nsec;
        if ((is_signalled || now >= work->next_look) && attach(work)) {
            work->next_look = now + 0.05;
            PyErr_CheckSignals();
            detach(work);
        }
    }
    return !work->has_raised;
}

static void on_note(void *context, const char *subject, const char *text)
{
    job *const work = context;
    if (attach(work)) {
        Py_XDECREF(PyObject_CallFunction(work->note, "yy", subject, text));
        detach(work);
    }
}

static void on_name(void *context, const char *name)
{
    job *const work = context;
    if (attach(work)) {
        PyObject *const text = PyUnicode_DecodeFSDefault(name);
        if (text != NULL) {
            PyList_Append(work->results, text);
            Py_DECREF(text);
        }
        detach(work);
    }
}

static void on_damage(void *context, const char *place, const char *reason)
{
    on_name(context, place);
    on_note(context, place, reason);
}

/* A converter for "O&", from a StoreCall, which is borrowed, to a job. */
static int job_from_object(PyObject *object, void *result)
{
    job *const work = result;
    int force = 0;
    int share = 0;
    int remove_source = 0;
    *work = (job){.call.observer = {work, NULL, on_advance, on_note}, .caller = pthread_self()};
    if (!PyArg_ParseTuple(object, "yiipppO", &work->call.path, &work->call.level,
                          &work->call.threads, &force, &share, &remove_source, &work->note)) {
        return false;
    }
    work->call.force = force;
    work->call.share = share;
    work->call.remove_source = remove_source;
    return true;
}

static void raise_store_fault(const store_fault *fault)
{
    if (fault->error == ENOMEM) {
        PyErr_NoMemory();
        return;
    }
    PyObject *const subject = PyUnicode_DecodeFSDefault(fault->subject);
    PyObject *const text = subject != NULL ? PyUnicode_DecodeFSDefault(fault->text) : NULL;
    if (text != NULL && fault->error == 0) {
        raise_huff_error(fault->status, PyUnicode_FromFormat("%R: %U", subject, text));
    } else if (text != NULL) {
        PyObject *const error =
            PyObject_CallFunction(PyExc_OSError, "iOO", fault->error, text, subject);
        if (error != NULL) {
            PyErr_SetObject((PyObject *)Py_TYPE(error), error);
            Py_DECREF(error);
        }
    }
    Py_XDECREF(subject);
    Py_XDECREF(text);
}

static void begin(job *work)
{
    work->thread = PyEval_SaveThread();
}

/* False means an exception. */
static bool end(job *work, bool is_done)
{
    PyEval_RestoreThread(work->thread);
    if (!is_done && !work->has_raised) {
        raise_store_fault(&work->call.fault);
    }
    return is_done && !work->has_raised;
}

/* A converter for "O&", from bytes, which are borrowed, or None. */
static int name_from_object(PyObject *object, void *name)
{
    *(char **)name = NULL;
    return object == Py_None || PyBytes_AsStringAndSize(object, name, NULL) == 0;
}

static PyObject *native_store_add(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    job work;
    const char *source = NULL;
    const char *name = NULL;
    store_growth growth;
    if (!PyArg_ParseTuple(arguments, "O&yO&", job_from_object, &work, &source, name_from_object,
                          &name)) {
        return NULL;
    }
    begin(&work);
    return end(&work, store_add(&work.call, source, name, &growth))
               ? PyUnicode_DecodeFSDefault(growth.name)
               : NULL;
}

static PyObject *native_store_get(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    job work;
    const char *place = NULL;
    const char *out = NULL;
    if (!PyArg_ParseTuple(arguments, "O&yy", job_from_object, &work, &place, &out)) {
        return NULL;
    }
    begin(&work);
    return end(&work, store_get(&work.call, place, out)) ? Py_NewRef(Py_None) : NULL;
}

static PyObject *native_store_remove(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    job work;
    PyObject *tuple = NULL;
    if (!PyArg_ParseTuple(arguments, "O&O!", job_from_object, &work, &PyTuple_Type, &tuple)) {
        return NULL;
    }
    const size_t count = (size_t)PyTuple_Size(tuple);
    char **const places = calloc(count + 1, sizeof(char *));
    if (places == NULL) {
        return PyErr_NoMemory();
    }
    bool is_done = true;
    for (size_t i = 0; is_done && i < count; i++) {
        is_done =
            PyBytes_AsStringAndSize(PyTuple_GetItem(tuple, (Py_ssize_t)i), &places[i], NULL) == 0;
    }
    if (is_done) {
        begin(&work);
        is_done = end(&work, store_remove(&work.call, (const char *const *)places, count));
    }
    free(places);
    return is_done ? Py_NewRef(Py_None) : NULL;
}

static PyObject *collect(PyObject *call, bool is_check)
{
    job work;
    if (!job_from_object(call, &work) || (work.results = PyList_New(0)) == NULL) {
        return NULL;
    }
    begin(&work);
    if (!end(&work, is_check ? store_check(&work.call, on_damage, &work)
                             : store_names(&work.call, on_name, &work))) {
        Py_CLEAR(work.results);
    }
    return work.results;
}

static PyObject *native_store_check(PyObject *Py_UNUSED(module), PyObject *call)
{
    return collect(call, true);
}

static PyObject *native_store_names(PyObject *Py_UNUSED(module), PyObject *call)
{
    return collect(call, false);
}

static void release_entry(PyObject *capsule)
{
    entry *const tree = PyCapsule_GetPointer(capsule, ENTRY_CAPSULE);
    entry_free(tree);
    free(tree);
}

static PyObject *native_store_entry(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    job work;
    const char *name = NULL;
    if (!PyArg_ParseTuple(arguments, "O&y", job_from_object, &work, &name)) {
        return NULL;
    }
    entry *const tree = calloc(1, sizeof *tree);
    PyObject *capsule =
        tree != NULL ? PyCapsule_New(tree, ENTRY_CAPSULE, release_entry) : PyErr_NoMemory();
    if (capsule == NULL) {
        free(tree);
        return NULL;
    }
    begin(&work);
    if (!end(&work, store_read_entry(&work.call, name, tree))) {
        Py_CLEAR(capsule);
    }
    return capsule;
}

static PyObject *names_in(const entry *tree, const item *folder)
{
    PyObject *names = PyList_New(0);
    const item *const last = entry_skip(tree, folder);
    for (const item *child = folder + 1; names != NULL && child < last;
         child = entry_skip(tree, child)) {
        PyObject *const name = PyUnicode_DecodeFSDefault(last_component(child->path));
        if (name == NULL || PyList_Append(names, name) != 0) {
            Py_CLEAR(names);
        }
        Py_XDECREF(name);
    }
    return names;
}

static PyObject *native_entry_look(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    PyObject *capsule = NULL;
    const char *path = NULL;
    int follows = 0;
    int lists = 0;
    const entry *const tree = PyArg_ParseTuple(arguments, "Oypp", &capsule, &path, &follows, &lists)
                                  ? PyCapsule_GetPointer(capsule, ENTRY_CAPSULE)
                                  : NULL;
    if (tree == NULL) {
        return NULL;
    }
    const item *const found = entry_resolve(tree, path, follows);
    if (found == NULL) {
        return Py_BuildValue("s[]", "");
    }
    return Py_BuildValue("CN", (int)found->kind, lists ? names_in(tree, found) : PyList_New(0));
}

static void release_file(PyObject *capsule)
{
    store_file_close(PyCapsule_GetPointer(capsule, FILE_CAPSULE));
}

static PyObject *native_store_open(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    job work;
    const char *place = NULL;
    if (!PyArg_ParseTuple(arguments, "O&y", job_from_object, &work, &place)) {
        return NULL;
    }
    begin(&work);
    store_file *const file = store_file_open(&work.call, place);
    PyObject *const capsule =
        end(&work, file != NULL) ? PyCapsule_New(file, FILE_CAPSULE, release_file) : NULL;
    if (capsule == NULL) {
        store_file_close(file);
        return NULL;
    }
    return Py_BuildValue("NK", capsule, (unsigned long long)store_file_size(file));
}

static PyObject *native_store_read(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    PyObject *capsule = NULL;
    unsigned long long offset = 0;
    Py_buffer out;
    if (!PyArg_ParseTuple(arguments, "OKw*", &capsule, &offset, &out)) {
        return NULL;
    }
    store_file *const file = PyCapsule_GetPointer(capsule, FILE_CAPSULE);
    job work = {0};
    bool is_done = file != NULL;
    if (is_done) {
        begin(&work);
        is_done =
            end(&work, store_file_read(file, out.buf, offset, (size_t)out.len, &work.call.fault));
    }
    PyBuffer_Release(&out);
    return is_done ? Py_NewRef(Py_None) : NULL;
}

bool store_start(PyObject *module)
{
    static PyMethodDef functions[] = {
        {"entry_look", native_entry_look, METH_VARARGS, NULL},
        {"store_add", native_store_add, METH_VARARGS, NULL},
        {"store_check", native_store_check, METH_O, NULL},
        {"store_entry", native_store_entry, METH_VARARGS, NULL},
        {"store_get", native_store_get, METH_VARARGS, NULL},
        {"store_names", native_store_names, METH_O, NULL},
        {"store_open", native_store_open, METH_VARARGS, NULL},
        {"store_read", native_store_read, METH_VARARGS, NULL},
        {"store_remove", native_store_remove, METH_VARARGS, NULL},
        {NULL, NULL, 0, NULL},
    };
    return PyModule_AddFunctions(module, functions) == 0;
}
