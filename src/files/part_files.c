#include "files/part_files.h"

#include "files/folder.h"
#include "files/path.h"
#include "files/staging.h"
#include "files/system.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Beyond these, a file stays open only while it is being read. */
enum { MOST_KEPT_OPEN = 32 };

struct part_files {
    size_t capacity;
    part_file **by_part;
    void *by_identity; /* A tsearch tree. */

    pthread_mutex_t lock; /* It guards the rest. */
    size_t oldest;
    part_file *kept[MOST_KEPT_OPEN];
};

part_files *part_files_create(void)
{
    part_files *const files = malloc(sizeof *files);
    if (files != NULL) {
        *files = (part_files){.lock = PTHREAD_MUTEX_INITIALIZER};
    }
    return files;
}

static int compare(const void *left, const void *right)
{
    return compare_files(&((const part_file *)left)->stat, &((const part_file *)right)->stat);
}

static void discard(part_file *file)
{
    tdelete(file, &file->owner->by_identity, compare);
    if (file->fd >= 0) {
        close(file->fd);
    }
    free(file->path);
    free(file);
}

void part_files_free(part_files *files)
{
    if (files == NULL) {
        return;
    }
    for (size_t i = 0; i < files->capacity; i++) {
        if (files->by_part[i] != NULL) {
            discard(files->by_part[i]);
        }
    }
    pthread_mutex_destroy(&files->lock);
    free(files->by_part);
    free(files);
}

part_file *part_files_at(const part_files *files, size_t part)
{
    return part < files->capacity ? files->by_part[part] : NULL;
}

size_t part_files_find(const part_files *files, const struct stat *file)
{
    const part_file wanted = {.stat = *file};
    /* Each node of a tsearch tree begins with the pointer to its key. */
    part_file *const *const node = tfind(&wanted, &files->by_identity, compare);
    return node != NULL ? (*node)->part : HUFF_NO_PART;
}

static bool is_as_added(const part_file *file, const struct stat *now)
{
    if (same_file(now, &file->stat) && same_content(now, &file->stat)) {
        return true;
    }
    errno = ESTALE;
    return false;
}

bool part_file_is_unchanged(const part_file *file)
{
    struct stat now;
    return stat(file->path, &now) == 0 && is_as_added(file, &now);
}

/* Without O_NONBLOCK, a FIFO that had taken its place would wait for a writer. */
static int open_part(const part_file *file)
{
    const int fd = open(file->path, O_RDONLY | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    struct stat now;
    if (fd >= 0 && (fstat(fd, &now) != 0 || !is_as_added(file, &now))) {
        const int error = errno;
        close(fd);
        errno = error;
        return -1;
    }
    return fd;
}

/* Under the lock. Being kept counts as one reader. */
static void drop_reader(part_file *file)
{
    if (file != NULL && --file->readers == 0) {
        close(file->fd);
        file->fd = -1;
    }
}

/* Under the lock. */
static void drop_oldest(part_files *files)
{
    files->oldest = (files->oldest + 1) % MOST_KEPT_OPEN;
    drop_reader(files->kept[files->oldest]);
    files->kept[files->oldest] = NULL;
}

/* After anything but -1, call let_go. */
static int take_hold(part_file *file)
{
    part_files *const files = file->owner;
    pthread_mutex_lock(&files->lock);
    for (size_t tries = 0; file->fd < 0 && tries < MOST_KEPT_OPEN; tries++) {
        drop_oldest(files);
        file->fd = open_part(file);
        if (file->fd >= 0) {
            files->kept[files->oldest] = file;
            file->readers = 1;
        } else if (errno != EMFILE && errno != ENFILE) {
            break;
        }
    }
    const int fd = file->fd;
    file->readers += fd >= 0;
    pthread_mutex_unlock(&files->lock);
    return fd;
}

static void let_go(part_file *file)
{
    const int error = errno;
    pthread_mutex_lock(&file->owner->lock);
    drop_reader(file);
    pthread_mutex_unlock(&file->owner->lock);
    errno = error;
}

static ptrdiff_t read_at(void *context, void *buffer, size_t size, uint64_t offset)
{
    part_file *const file = context;
    const int fd = take_hold(file);
    const ptrdiff_t count = fd < 0 ? -1 : read_some_at(fd, buffer, size, offset);
    if (count < 0) {
        file->error = errno;
    }
    if (fd >= 0) {
        let_go(file);
    }
    return count;
}

bool part_file_sync(part_file *file)
{
    const int fd = take_hold(file);
    if (fd < 0) {
        return false;
    }
    /* A file system that cannot sync, or cannot be written, has nothing waiting. */
    const bool is_synced = sync_file(fd) || errno == EINVAL || errno == EROFS;
    let_go(file);
    return is_synced;
}

static bool make_room(part_files *files, size_t part)
{
    if (part < files->capacity) {
        return true;
    }
    const size_t capacity = 2 * part + 1;
    part_file **const by_part = realloc(files->by_part, capacity * sizeof(part_file *));
    if (by_part == NULL) {
        return false;
    }
    for (files->by_part = by_part; files->capacity < capacity; files->capacity++) {
        by_part[files->capacity] = NULL;
    }
    return true;
}

/* One call of part_files_add. */
typedef struct addition {
    part_files *files;
    huff_base *base;
    uint32_t flags;
} addition;

static bool add_file(const addition *adding, const char *path, const struct stat *seen,
                     bool is_found)
{
    part_files *const files = adding->files;
    part_file *const known = part_files_at(files, part_files_find(files, seen));
    if (known != NULL) {
        known->is_found &= is_found;
        return true;
    }
    const size_t part = huff_base_count(adding->base);
    part_file *const file =
        part < HUFF_MAX_PARTS && make_room(files, part) ? malloc(sizeof *file) : NULL;
    if (file == NULL) {
        errno = part < HUFF_MAX_PARTS ? ENOMEM : E2BIG;
        return false;
    }
    *file = (part_file){strdup(path), *seen, is_found, 0, files, part, -1, 0};
    uint32_t flags = adding->flags;
    const huff_source source = {file, NULL, read_at, (uint64_t)seen->st_size, NULL};
    flags |= is_found ? HUFF_PART_OPTIONAL : 0;
    if (file->path == NULL || tsearch(file, &files->by_identity, compare) == NULL ||
        huff_base_add_source(adding->base, &source, flags) != HUFF_OK) {
        discard(file);
        errno = ENOMEM;
        return false;
    }
    files->by_part[part] = file;
    /* A file that was named, and cannot be opened, is refused at once. */
    if (is_found || take_hold(file) < 0) {
        return is_found;
    }
    let_go(file);
    return true;
}

static bool add_found(void *adding, const char *path, const struct stat *found)
{
    struct stat file = *found;
    const bool is_file =
        (!S_ISLNK(file.st_mode) || stat(path, &file) == 0) && S_ISREG(file.st_mode);
    /* An output that is still being written is about to change its name. */
    const bool is_unfinished =
        strncmp(last_component(path), TEMPORARY_PREFIX, strlen(TEMPORARY_PREFIX)) == 0;
    return !is_file || file.st_size == 0 || is_unfinished || add_file(adding, path, &file, true);
}

bool part_files_add(part_files *files, huff_base *base, const char *path, uint32_t flags)
{
    addition adding = {files, base, flags};
    struct stat named;
    if (stat(path, &named) != 0) {
        return false;
    }
    if (S_ISDIR(named.st_mode)) {
        return folder_search(path, add_found, &adding);
    }
    errno = ESPIPE;
    return S_ISREG(named.st_mode) && add_file(&adding, path, &named, false);
}
