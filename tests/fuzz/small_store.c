#include "fuzz/small_store.h"

#include "store/cache.h"
#include "store/landing.h"

#include <fcntl.h>
#include <stdio.h>

static small_store made;

void write_whole_file(const char *path, const byte_array *data)
{
    const int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC, S_IRUSR | S_IWUSR);
    assert_true(fd >= 0 && close_after(fd, write_all(fd, data->data, data->size)));
}

static void remove_store(void)
{
    assert_true(remove_tree(AT_FDCWD, made.top));
}

/* Two that stand alone, a step from the first, one that joins those two, and a tiny one. */
static void make_files(byte_array *files)
{
    files[0] = make_weights(LEAST_SKETCHED + 1000, 2, false, 1);
    files[1] = make_weights(LEAST_SKETCHED, 2, false, 2);
    bytes_append(&files[2], files[0].data, files[0].size);
    for (size_t i = 0; i < files[2].size; i += 500) {
        files[2].data[i]++;
    }
    bytes_append(&files[3], files[1].data, files[1].size);
    bytes_append(&files[3], files[2].data, files[2].size);
    files[4] = make_prose(100, 1);
}

static void make_store(void)
{
    const char *const folder = getenv("TMPDIR");
    snprintf(made.top, sizeof made.top, "%s/huff-fuzz-XXXXXX", folder != NULL ? folder : "/tmp");
    assert_non_null(mkdtemp(made.top));
    atexit(remove_store);
    snprintf(made.path, sizeof made.path, "%s/s", made.top);
    snprintf(made.cache_path, sizeof made.cache_path, "%s/s/cache/" CACHE_FILE, made.top);
    make_files(made.files);
    store_call call = {.path = made.path, .level = HUFF_LEVEL_DEFAULT, .threads = 1};
    for (size_t i = 0; i < STORE_FILES; i++) {
        char source[PATH_MAX];
        snprintf(source, sizeof source, "%s/%zu", made.top, i);
        write_whole_file(source, &made.files[i]);
        store_growth growth;
        assert_true(store_add(&call, source, NULL, &growth));
    }
    session store;
    assert_true(session_open(&store, &call, ROLE_READER));
    made.cache.data = (uint8_t *)session_read_file(&store, IN_CACHE, CACHE_FILE, &made.cache.size);
    assert_non_null(made.cache.data);
    session_close(&store);
}

const small_store *the_small_store(void)
{
    if (made.cache.data == NULL) {
        make_store();
    }
    return &made;
}
