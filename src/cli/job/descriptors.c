#include "cli/job/descriptors.h"

#include "cli/names.h"
#include "console/numbers.h"
#include "files/system.h"

#include <unistd.h>

#define MOST_LINKS 40 /* As many as Linux follows. */

static bool is_among_descriptors(const char *path)
{
    static const char *const tables[] = {"/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"};
    char name[PATH_MAX];
    struct stat folder;
    if (!path_beside(name, path, ".") || stat(name, &folder) != 0) {
        return false;
    }
    for (size_t i = 0; i < sizeof tables / sizeof *tables; i++) {
        struct stat table;
        if (stat(tables[i], &table) == 0 && same_file(&folder, &table)) {
            return true;
        }
    }
    return false;
}

static bool follow_link(char path[PATH_MAX])
{
    char target[PATH_MAX];
    const ssize_t size = readlink(path, target, sizeof target - 1);
    if (size <= 0) {
        return false;
    }
    target[size] = '\0';
    path[target[0] == '/' ? 0 : last_component(path) - path] = '\0';
    return path_append(path, target);
}

int descriptor_named(const char *path)
{
    char hop[PATH_MAX] = "";
    bool more = path_append(hop, path);
    for (size_t links = 0; more && links <= MOST_LINKS; links++) {
        int32_t fd;
        if (parse_count(last_component(hop), INT32_MAX, &fd) && is_among_descriptors(hop)) {
            return fd;
        }
        more = follow_link(hop);
    }
    return -1;
}
