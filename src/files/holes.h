/* Writing a file with holes where it has only zeros. A function that fails sets errno. */
#ifndef HUFF_FILES_HOLES_H
#define HUFF_FILES_HOLES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/stat.h>

typedef struct hole_writer {
    int fd;
    uint64_t position; /* In the file, of the next byte to be given. */
    uint64_t pending;  /* How many zeros before that are yet to be skipped. */
} hole_writer;

/* False unless skipped bytes will read as zeros: in a regular file, from its end on. */
bool holes_start(hole_writer *writer, int fd, const struct stat *file);

bool holes_write(hole_writer *writer, const void *data, size_t size);

/* Lengthens the file by the zeros that it ends in. */
bool holes_finish(hole_writer *writer);

#endif
