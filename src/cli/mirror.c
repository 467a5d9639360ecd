#include "mirror.h"

#include "staging.h"
#include "system.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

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

/* The mirror of a private folder is private, since the files in it may rely on that. */
static mode_t mode_like(const char *path, size_t length)
{
    char original[PATH_MAX];
    struct stat folder;
    snprintf(original, sizeof original, "%.*s", (int)length, path);
    return stat(original, &folder) == 0 ? (folder.st_mode & ALL_ACCESS) | S_IRWXU : S_IRWXU;
}

static bool make_folder(const options *chosen, const char *folder, mode_t mode)
{
    if (staging_make_folder(folder, mode)) {
        return !chosen->remove_source || sync_folder_of(folder) || fail_errno(folder, "sync");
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
        const mode_t mode = end < mirrored_from
                                ? ALL_ACCESS
                                : mode_like(path, (size_t)(subpath - path) + end - mirrored_from);
        *slash = '\0';
        if (!make_folder(chosen, folder, mode)) {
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
