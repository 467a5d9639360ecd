/* A set of files, known by device and inode, so under any of their names. Start from {0}. */
#ifndef HUFF_FILES_FILE_SET_H
#define HUFF_FILES_FILE_SET_H

#include <stdbool.h>
#include <sys/stat.h>

typedef struct file_set {
    void *tree;
} file_set;

bool file_set_add(file_set *set, const struct stat *file); /* False if memory ran out. */
bool file_set_has(const file_set *set, const struct stat *file);
void file_set_remove(file_set *set, const struct stat *file);
void file_set_free(file_set *set);

#endif
