/* One file of an entry, read at any offset. */
#include "store/cache.h"
#include "store/chain.h"
#include "store/places.h"

#include <stdlib.h>
#include <string.h>

struct store_file {
    store_call call; /* With the store's path, and no more, so that faults can be explained. */
    session store;
    object_reader reader;
    uint64_t size;
    char path[];
};

static store_file *open_found(session *store, const item *found)
{
    const size_t path_size = strlen(store->call->path) + 1;
    store_file *const file = calloc(1, sizeof *file + path_size);
    if (file == NULL) {
        fail_memory(store);
        return NULL;
    }
    file->call.path = memcpy(file->path, store->call->path, path_size);
    file->store.call = &file->call;
    file->size = found->size;
    file->reader.own.file.fd = -1;
    catalog all;
    bool is_open = catalog_load(&all, store);
    if (is_open) {
        cache_lend_lineages(&all, found->size);
        is_open = reader_open(&file->reader, &all, found->object, FOR_RANGES);
    }
    catalog_free(&all);
    file->reader.store = &file->store;
    if (!is_open) {
        store_file_close(file);
    }
    return is_open ? file : NULL;
}

store_file *store_file_open(store_call *call, const char *place)
{
    session store;
    entry tree = {0};
    const item *const found =
        session_open(&store, call, ROLE_READER) ? place_load_file(&store, place, &tree) : NULL;
    store_file *const file = found != NULL ? open_found(&store, found) : NULL;
    entry_free(&tree);
    session_close(&store);
    return file;
}

uint64_t store_file_size(const store_file *file)
{
    return file->size;
}

bool store_file_read(store_file *file, void *dst, uint64_t offset, size_t size, store_fault *fault)
{
    const huff_status status = reader_read(&file->reader, dst, offset, size);
    if (status != HUFF_OK) {
        excuse_failure(&file->store, NULL);
        reader_fail(&file->reader, status);
        *fault = file->call.fault;
    }
    return status == HUFF_OK;
}

void store_file_close(store_file *file)
{
    if (file != NULL) {
        reader_close(&file->reader);
        free(file);
    }
}
