#include "cli/job/links.h"

#include "cli/job/walk.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

typedef struct link_path {
    struct link_path *earlier;
    char path[];
} link_path;

/* This serves only a warning, so a link is passed over if memory runs out. */
static bool note_link(void *context, const char *path, const struct stat *file)
{
    working_links *const links = context;
    struct stat target;
    if (!S_ISLNK(file->st_mode) || stat(path, &target) != 0 || !S_ISREG(target.st_mode)) {
        return true;
    }
    const size_t size = strlen(path) + 1;
    link_path *const noted = malloc(sizeof *noted + size);
    if (noted != NULL) {
        noted->earlier = links->latest;
        memcpy(noted->path, path, size);
        links->latest = noted;
    }
    return true;
}

void note_working_links(working_links *links, const options *chosen)
{
    walk_quietly(chosen, note_link, links);
}

void warn_of_broken_links(working_links *links)
{
    size_t broken = 0;
    link_path *example = NULL;
    while (links->latest != NULL) {
        link_path *spent = links->latest;
        links->latest = spent->earlier;
        struct stat target;
        if (stat(spent->path, &target) != 0 && errno == ENOENT) {
            broken++;
            link_path *const later = example;
            example = spent;
            spent = later;
        }
        free(spent);
    }
    if (example != NULL) {
        notice(NULL, "warning: --rm has left %zu symbolic link%s dangling%s %s", broken,
               broken == 1 ? "" : "s", broken == 1 ? ":" : ", such as", example->path);
    }
    free(example);
}
