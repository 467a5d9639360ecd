#include "files/path.h"

#include <errno.h>
#include <string.h>

const char *last_component(const char *path)
{
    const char *const slash = strrchr(path, '/');
    return slash != NULL ? slash + 1 : path;
}

void path_parent(char parent[PATH_MAX], const char *path)
{
    const char *const slash = strrchr(path, '/');
    const size_t length = slash != NULL ? (size_t)(slash - path) : 0;
    memmove(parent, path, length);
    parent[length] = '\0';
}

void path_trim(char *path)
{
    for (size_t length = strlen(path); length > 1 && path[length - 1] == '/'; length--) {
        path[length - 1] = '\0';
    }
}

static int byte_rank(char byte)
{
    return byte == '\0' ? -1 : byte == '/' ? 0 : (unsigned char)byte;
}

int path_order(const char *a, const char *b)
{
    for (; *a == *b && *a != '\0'; a++) {
        b++;
    }
    return byte_rank(*a) - byte_rank(*b);
}

bool path_is_within(const char *path, const char *folder)
{
    const size_t length = strlen(folder);
    return strncmp(path, folder, length) == 0 &&
           (*last_component(folder) == '\0' || path[length] == '\0' || path[length] == '/');
}

static bool place(char path[PATH_MAX], size_t at, const char *text, size_t size)
{
    if (size >= PATH_MAX - at) {
        errno = ENAMETOOLONG;
        return false;
    }
    memcpy(path + at, text, size);
    path[at + size] = '\0';
    return true;
}

bool path_append(char path[PATH_MAX], const char *text)
{
    return place(path, strlen(path), text, strlen(text));
}

bool path_descend(char path[PATH_MAX], const char *name)
{
    return (*last_component(path) == '\0' || path_append(path, "/")) && path_append(path, name);
}

bool path_beside(char path[PATH_MAX], const char *neighbour, const char *name)
{
    return place(path, 0, neighbour, (size_t)(last_component(neighbour) - neighbour)) &&
           path_append(path, name);
}
