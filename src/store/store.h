/*
 * A store: a folder that keeps files and folders as named entries, and codes each file against
 * what it has already. docs/store-format.md gives the layout and the order of writes.
 *
 * This is all that the command and the Python package use. Each call opens the store, takes its
 * turn and closes it again, so calls may come from any threads and processes. Nothing is printed.
 */
#ifndef HUFF_STORE_STORE_H
#define HUFF_STORE_STORE_H

#include "files/path.h"
#include "huff.h"
#include "store/entry.h"

/* Any of the functions may be NULL. */
typedef struct store_observer {
    void *context;
    /* Work on `total` bytes begins. */
    void (*start)(void *context, const char *name, uint64_t total);
    /* It comes from any thread, and with 0 after a signal. False stops the call, with EINTR. */
    bool (*advance)(void *context, uint64_t bytes);
    /* Something that the user should know, though it is no failure. */
    void (*note)(void *context, const char *subject, const char *text);
} store_observer;

/* Why a call returned false. One of `error` and `status` is 0. */
typedef struct store_fault {
    int error;          /* An errno. */
    huff_status status; /* What is wrong with the store's data. */
    char subject[PATH_MAX];
    char text[512];
} store_fault;

typedef struct store_call {
    const char *path; /* Of the store. */
    int32_t level;    /* These two are as in huff_options. */
    int32_t threads;
    bool force;         /* Replace an entry, or what lies where one is restored. */
    bool share;         /* Add even what the store's readers cannot read at present. */
    bool remove_source; /* Once it is in the store. */
    store_observer observer;
    store_fault fault;
} store_call;

/* A `place` is NAME or NAME/PATH. */

typedef struct store_growth {
    char name[PATH_MAX];
    bool is_new;     /* False if the entry was there already, with the same content. */
    uint64_t size;   /* Of its files. */
    uint64_t stored; /* Of the objects that were written for it. */
} store_growth;

/* Makes the store if need be. With a NULL `name`, the entry takes that of the source. */
bool store_add(store_call *call, const char *source, const char *name, store_growth *growth);

/* The name that a source gives its entry. False sets errno. */
bool store_default_name(char name[PATH_MAX], const char *source);

/* With a NULL `out`, it is restored in the current folder, under its own name. */
bool store_get(store_call *call, const char *place, const char *out);

/* Writes one file's content to a descriptor. */
bool store_send(store_call *call, const char *place, int fd);

/* Removes nothing unless all the places exist. */
bool store_remove(store_call *call, const char *const *places, size_t count);

/* Is told of each file or entry that cannot be restored, and of other damage by its path. */
typedef void store_damage_visitor(void *context, const char *place, const char *reason);

/* True means that all was looked at, whether or not there was damage. */
bool store_check(store_call *call, store_damage_visitor *visit, void *context);

typedef struct store_row {
    const char *name; /* A place. */
    item_kind kind;
    uint64_t files;
    uint64_t size;
    uint64_t stored;  /* An object counts for the first row that has it. */
    uint64_t frees;   /* If this alone were removed. */
    bool is_estimate; /* Other content would be recoded, so `frees` is not exact. */
} store_row;

typedef void store_row_visitor(void *context, const store_row *row);

/* Visits each entry, or with a `place`, each file and link there. *total is the store's own row. */
bool store_list(store_call *call, const char *place, store_row_visitor *visit, void *context,
                store_row *total);

/* The entries' names, in order. A store that has not been made has none. */
typedef void store_name_visitor(void *context, const char *name);
bool store_names(store_call *call, store_name_visitor *visit, void *context);

/* After true, call entry_free. */
bool store_read_entry(store_call *call, const char *name, entry *result);

/* A file of an entry, which stays readable whatever happens to the store. One call at a time. */
typedef struct store_file store_file;

store_file *store_file_open(store_call *call, const char *place);
uint64_t store_file_size(const store_file *file);
bool store_file_read(store_file *file, void *dst, uint64_t offset, size_t size, store_fault *fault);
void store_file_close(store_file *file); /* NULL is allowed. */

#endif
