/* System calls with their retries, and the Linux-only ones with their fallbacks. */
#ifndef HUFF_FILES_SYSTEM_H
#define HUFF_FILES_SYSTEM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/stat.h>

/* A function that fails leaves the reason in errno. */

ptrdiff_t read_some(int fd, void *buffer, size_t size);
ptrdiff_t read_some_at(int fd, void *buffer, size_t size, uint64_t offset);
ptrdiff_t read_all_at(int fd, void *buffer, size_t size, uint64_t offset); /* Less at the end. */
bool write_all(int fd, const void *data, size_t size);

/* Leaves errno as it is, and takes -1 too. */
void close_quietly(int fd);

/* Closes a file that was written. True if both the work, whose errno comes first, and that did. */
bool close_after(int fd, bool is_done);

/* Fails with ECANCELED once `alarm` can be read, and otherwise returns when `fd` can. */
bool wait_for_input(int fd, int alarm);

/* Fails with EEXIST if `to` exists, even one that appears during the call. */
bool rename_exclusive(const char *from, const char *to);

/* The same within one folder, for any kind of file. Only Linux sees one that appears meanwhile. */
bool rename_exclusive_in(int folder, const char *from, const char *to);

/* These make a file's content, and the directory entry of `path`, durable. */
bool sync_file(int fd);
bool sync_folder_of(const char *path);
bool sync_folder(int fd);

/* All of the file system that holds `fd`. Only Linux has it: elsewhere it fails with EACCES. */
bool sync_file_system(int fd);

/* Keeps a file from being opened as descriptor 0, 1 or 2, where messages would land in it. */
bool reserve_standard_descriptors(void);

void enlarge_pipe(int fd);

typedef struct open_file {
    int fd;
    const struct stat *stat;
} open_file;

bool same_file(const struct stat *a, const struct stat *b);
int compare_files(const struct stat *a, const struct stat *b); /* 0 if they are the same. */

typedef struct file_times {
    struct timespec accessed;
    struct timespec modified;
    struct timespec changed;
} file_times;

file_times times_of(const struct stat *file);
void set_times_of(struct stat *file, struct timespec accessed, struct timespec modified);
bool same_time(struct timespec a, struct timespec b);

/* As far as the size and the modification time tell. */
bool same_content(const struct stat *a, const struct stat *b);

#endif
