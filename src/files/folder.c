#include "files/folder.h"

#include "files/system.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

static int is_child(const struct dirent *item)
{
    return strcmp(item->d_name, ".") != 0 && strcmp(item->d_name, "..") != 0;
}

/* Not alphasort, which follows the locale of a program that has set one. */
static int by_name(const struct dirent **a, const struct dirent **b)
{
    return strcmp((*a)->d_name, (*b)->d_name);
}

bool folder_list(folder_listing *listing, const char *path)
{
    *listing = (folder_listing){0};
    const int count = scandir(path, &listing->children, is_child, by_name);
    listing->count = count > 0 ? (size_t)count : 0;
    return count >= 0;
}

static int by_name_untyped(const void *a, const void *b)
{
    return strcmp((*(struct dirent *const *)a)->d_name, (*(struct dirent *const *)b)->d_name);
}

static bool keep_child(folder_listing *listing, const struct dirent *child)
{
    const size_t count = listing->count;
    if ((count & (count - 1)) == 0) {
        struct dirent **const children =
            realloc(listing->children, (2 * count + 1) * sizeof(struct dirent *));
        if (children == NULL) {
            return false;
        }
        listing->children = children;
    }
    /* As in scandir, only as much of the record as its name needs. */
    const size_t size = offsetof(struct dirent, d_name) + strlen(child->d_name) + 1;
    void *const copy = malloc(size);
    if (copy != NULL) {
        listing->children[listing->count++] = memcpy(copy, child, size);
    }
    return copy != NULL;
}

/* POSIX has no scandir for a descriptor. */
bool folder_list_open(folder_listing *listing, int folder)
{
    *listing = (folder_listing){0};
    const int fd = openat(folder, ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    DIR *const stream = fd >= 0 ? fdopendir(fd) : NULL;
    if (stream == NULL) {
        close_quietly(fd);
        return false;
    }
    const struct dirent *child = NULL;
    do {
        errno = 0;
        child = readdir(stream);
    } while (child != NULL && (!is_child(child) || keep_child(listing, child)));
    const int error = child != NULL ? ENOMEM : errno;
    closedir(stream);
    if (error != 0) {
        folder_listing_free(listing);
        *listing = (folder_listing){0};
    } else if (listing->count > 0) {
        qsort(listing->children, listing->count, sizeof(struct dirent *), by_name_untyped);
    }
    errno = error;
    return error == 0;
}

void folder_listing_free(folder_listing *listing)
{
    for (size_t i = 0; i < listing->count; i++) {
        free(listing->children[i]);
    }
    free(listing->children);
}

static bool search(char path[PATH_MAX], bool is_top, file_visitor *visit, void *context)
{
    folder_listing listing;
    if (!folder_list(&listing, path)) {
        return !is_top && errno != ENOMEM;
    }
    const size_t length = strlen(path);
    bool ok = true;
    for (size_t i = 0; ok && i < listing.count; i++) {
        struct stat child;
        if (path_descend(path, listing.children[i]->d_name) && lstat(path, &child) == 0) {
            ok = S_ISDIR(child.st_mode) ? search(path, false, visit, context)
                                        : visit(context, path, &child);
        }
        path[length] = '\0';
    }
    const int error = errno;
    folder_listing_free(&listing);
    errno = error;
    return ok;
}

bool folder_search(const char *path, file_visitor *visit, void *context)
{
    char at[PATH_MAX] = "";
    return path_append(at, path) && search(at, true, visit, context);
}
