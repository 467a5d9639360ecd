#include "cli/job/mirror.h"

#include "files/metadata.h"
#include "files/staging.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define ALL_ACCESS (S_IRWXU | S_IRWXG | S_IRWXO)

bool mirror_path(char mirrored[PATH_MAX], const options *chosen, const char *subpath)
{
    mirrored[0] = '\0';
    return path_append(mirrored, chosen->output_dir) && path_descend(mirrored, subpath);
}

static bool is_folder(const char *path)
{
    struct stat file;
    return stat(path, &file) == 0 && S_ISDIR(file.st_mode);
}

/* Returns the descriptor, or says why not and returns -1. */
static int open_folder(const char *path, int flags, struct stat *folder)
{
    const int fd = open(path, O_RDONLY | O_DIRECTORY | flags);
    if (fd >= 0 && fstat(fd, folder) == 0) {
        return fd;
    }
    fail_errno(path, "open");
    if (fd >= 0) {
        close(fd);
    }
    return -1;
}

/* The mirror of a private folder is private, since the files in it may rely on that. */
static bool copy_access(const char *folder, const char *original)
{
    struct stat source;
    const int source_fd = open_folder(original, 0, &source);
    if (source_fd < 0) {
        return false;
    }
    struct stat made;
    const int fd = open_folder(folder, O_NOFOLLOW, &made);
    if (fd >= 0) {
        if (!make_like_folder((open_file){fd, &made}, (open_file){source_fd, &source})) {
            notice(folder, "warning: cannot set the mode: %s", strerror(errno));
        }
        close(fd);
    }
    close(source_fd);
    return fd >= 0;
}

/* `original` is the folder that it mirrors, or NULL. */
static bool make_folder(const options *chosen, const char *folder, const char *original)
{
    if (staging_make_folder(folder, original != NULL ? S_IRWXU : ALL_ACCESS)) {
        return (original == NULL || copy_access(folder, original)) &&
               (!chosen->remove_source || sync_folder_of(folder) || fail_errno(folder, "sync"));
    }
    const int error = errno;
    return is_folder(folder) ||
           fail(folder, "cannot make the folder: %s", strerror(error == EEXIST ? ENOTDIR : error));
}

bool mirror_stage_folders(const options *chosen, const char *path, const char *subpath)
{
    char folder[PATH_MAX];
    if (!mirror_path(folder, chosen, subpath)) {
        return fail_errno(path, "name the output");
    }
    const size_t mirrored_from = strlen(folder) - strlen(subpath);
    folder[last_component(folder) - folder] = '\0';
    if (is_folder(folder)) {
        return true;
    }
    for (char *slash = strchr(folder + 1, '/'); slash != NULL; slash = strchr(slash + 1, '/')) {
        const size_t end = (size_t)(slash - folder);
        const bool mirrored = end >= mirrored_from;
        char original[PATH_MAX];
        if (mirrored) {
            const size_t length = (size_t)(subpath - path) + end - mirrored_from;
            snprintf(original, sizeof original, "%.*s", (int)length, path);
        }
        *slash = '\0';
        if (!make_folder(chosen, folder, mirrored ? original : NULL)) {
            return false;
        }
        *slash = '/';
    }
    return true;
}

bool mirror_empty_folder(const options *chosen, const char *path, const char *subpath)
{
    char inside[PATH_MAX] = "";
    if (!path_append(inside, path) || !path_descend(inside, "")) {
        return fail_errno(path, "name the output");
    }
    if (!mirror_stage_folders(chosen, inside, inside + (subpath - path))) {
        staging_discard();
        return false;
    }
    staging_keep();
    return true;
}
