#include "cli/job/links.h"

#include "files/folder.h"
#include "files/path.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

typedef struct link_path {
    struct link_path *earlier;
    char path[];
} link_path;

static void note_link(working_links *links, const char *path)
{
    const size_t size = strlen(path) + 1;
    link_path *const noted = malloc(sizeof *noted + size);
    if (noted != NULL) {
        noted->earlier = links->latest;
        memcpy(noted->path, path, size);
        links->latest = noted;
    }
}

/* This serves only a warning, so what fails here is left for the real walk to report. */
static void search(working_links *links, char path[PATH_MAX], bool is_operand, bool recursive)
{
    struct stat file;
    if (lstat(path, &file) != 0) {
        return;
    }
    const bool is_link = S_ISLNK(file.st_mode);
    if (is_link && stat(path, &file) == 0 && S_ISREG(file.st_mode)) {
        note_link(links, path);
    }
    folder_listing listing;
    if (recursive && S_ISDIR(file.st_mode) && (is_operand || !is_link) &&
        folder_list(&listing, path)) {
        const size_t length = strlen(path);
        for (size_t i = 0; i < listing.count; i++) {
            if (path_descend(path, listing.children[i]->d_name)) {
                search(links, path, false, true);
            }
            path[length] = '\0';
        }
        folder_listing_free(&listing);
    }
}

void note_working_links(working_links *links, const options *chosen)
{
    for (size_t i = 0; i < chosen->file_count; i++) {
        char path[PATH_MAX] = "";
        if (path_append(path, chosen->files[i])) {
            search(links, path, true, chosen->recursive);
        }
    }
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
