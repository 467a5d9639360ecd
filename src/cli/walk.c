#include "walk.h"

#include "mirror.h"
#include "names.h"
#include "system.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>

typedef struct walker {
    const options *chosen;
    entry_visitor *visit;
    void *context;
    char path[PATH_MAX];
    size_t subpath; /* Where the mirrored part of the path starts. */
} walker;

static bool walk_folder(walker *at);

static int is_child(const struct dirent *item)
{
    return strcmp(item->d_name, ".") != 0 && strcmp(item->d_name, "..") != 0;
}

/* Looked up each time, since the folder may be made during the walk. */
static bool is_output_dir(const options *chosen, const struct stat *folder)
{
    struct stat output_dir;
    return chosen->output_dir != NULL && stat(chosen->output_dir, &output_dir) == 0 &&
           same_file(folder, &output_dir);
}

/* In a folder, only a suffix tells the files to expand from the rest. */
static bool is_wanted(const options *chosen, const char *path)
{
    if (chosen->task == TASK_COMPRESS || chosen->task == TASK_TRAIN) {
        return true;
    }
    const suffix *const ending = suffix_of(path);
    return ending != NULL && (!chosen->has_format || ending->format == chosen->format);
}

static bool walk_child(walker *at)
{
    entry file = {.path = at->path, .subpath = at->path + at->subpath, .found = true};
    if (lstat(at->path, &file.stat) != 0) {
        return fail_errno(at->path, "open");
    }
    if (S_ISDIR(file.stat.st_mode)) {
        if (!is_output_dir(at->chosen, &file.stat)) {
            return walk_folder(at);
        }
        notice(at->path, "skipped: it is the output folder");
    } else if (!is_wanted(at->chosen, at->path)) {
        inform(VERBOSITY_VERBOSE, at->path, "skipped: not named as a compressed file");
    } else if (S_ISREG(file.stat.st_mode)) {
        return at->visit(at->context, &file);
    } else {
        notice(at->path, "skipped: %s",
               S_ISLNK(file.stat.st_mode) ? "a symbolic link" : "not a regular file");
    }
    return true;
}

static bool walk_folder(walker *at)
{
    struct dirent **children;
    const int count = scandir(at->path, &children, is_child, alphasort);
    if (count < 0) {
        return fail_errno(at->path, "read the folder");
    }
    bool ok = true;
    if (count == 0 && at->chosen->output_dir != NULL) {
        ok = mirror_empty_folder(at->chosen, at->path, at->path + at->subpath);
    }
    const size_t length = strlen(at->path);
    for (int i = 0; i < count; i++) {
        const char *const name = children[i]->d_name;
        ok &= path_descend(at->path, name) ? walk_child(at)
                                           : fail(at->path, "the path to %s is too long", name);
        at->path[length] = '\0';
        free(children[i]);
    }
    free(children);
    return ok;
}

/* As with cp -r, the folder's own name is mirrored, unless that is "." or "..". */
static bool walk_root(walker *at, const char *root)
{
    at->path[0] = '\0';
    if (!path_append(at->path, root)) {
        return fail_errno(root, "open");
    }
    for (size_t end = strlen(at->path); end > 1 && at->path[end - 1] == '/'; end--) {
        at->path[end - 1] = '\0';
    }
    const char *const name = last_component(at->path);
    const bool nameless = strcmp(name, ".") == 0 || strcmp(name, "..") == 0;
    at->subpath = (size_t)(name - at->path);
    if (nameless) {
        if (!path_append(at->path, "/")) {
            return fail_errno(root, "open");
        }
        at->subpath = strlen(at->path);
    }
    return walk_folder(at);
}

static bool walk_operand(walker *at, const char *name)
{
    if (strcmp(name, "-") == 0) {
        return at->visit(at->context, &(entry){.path = NULL});
    }
    entry file = {.path = name, .subpath = last_component(name)};
    if (stat(name, &file.stat) != 0) {
        return fail_errno(name, "open");
    }
    if (!S_ISDIR(file.stat.st_mode)) {
        return at->visit(at->context, &file);
    }
    return at->chosen->recursive ? walk_root(at, name)
                                 : fail(name, "is a folder; use -r for the files in it");
}

bool walk(const options *chosen, entry_visitor *visit, void *context)
{
    walker at = {.chosen = chosen, .visit = visit, .context = context};
    bool ok = true;
    for (size_t i = 0; i < chosen->file_count; i++) {
        ok &= walk_operand(&at, chosen->files[i]);
    }
    return ok;
}
