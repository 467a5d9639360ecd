/* A store of a few related files, the same on every run. It is removed at exit. */
#ifndef HUFF_TESTS_FUZZ_SMALL_STORE_H
#define HUFF_TESTS_FUZZ_SMALL_STORE_H

#include "store/store.h"
#include "support/content.h"

enum { STORE_FILES = 5 };

typedef struct small_store {
    char top[PATH_MAX / 2];
    char path[PATH_MAX];
    char cache_path[PATH_MAX];
    byte_array files[STORE_FILES]; /* The entries "0", "1" and so on. */
    byte_array cache;              /* As it was made. */
} small_store;

const small_store *the_small_store(void);

void write_whole_file(const char *path, const byte_array *data);

#endif
