/* An open file as a source for the library. */
#ifndef HUFF_STORE_CONTENT_H
#define HUFF_STORE_CONTENT_H

#include "store/session.h"

/* Progress is counted in quarters, since a file that is added is read twice. */
enum { QUICK_PASS = 1, MAIN_PASS = 3, ONLY_PASS = 4 };

typedef struct file_content {
    int fd;
    uint64_t size;         /* The file is taken to end here. */
    uint64_t padding;      /* Zeros that follow. */
    const uint8_t *memory; /* All of the file's bytes, if they have been read already. */
    session *watcher;      /* Is told of progress, unless it is NULL. */
    uint32_t quarters;
    atomic_int error; /* Of a read that failed. ESTALE if the file has become shorter. */
} file_content;

huff_source file_source_of(file_content *file);

/* The source's read_at. It gives all that is asked for, up to the end. */
ptrdiff_t file_content_read(void *file, void *buffer, size_t size, uint64_t offset);

/* Records why a read failed. */
bool file_content_fail(const file_content *file, session *store, const char *subject);

enum { BUFFER_SIZE = 256 * 1024 };

/* The session's one buffer. NULL is a failure. */
uint8_t *session_buffer(session *store);

#endif
