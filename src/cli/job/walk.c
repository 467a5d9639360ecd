#include "cli/job/walk.h"

#include "cli/job/mirror.h"
#include "cli/names.h"
#include "files/system.h"

#include <string.h>

/* What has been met under one operand. */
typedef struct findings {
    size_t handled;
    size_t skipped; /* Files, but not links. */
    size_t links;
} findings;

typedef struct walker {
    const options *chosen;
    entry_visitor *visit;
    void *context;
    char path[PATH_MAX];
    size_t subpath; /* Where the mirrored part of the path starts. */
    findings met;
} walker;

static bool walk_folder(walker *at);

static bool visit_file(walker *at, const entry *file)
{
    const visit_result result = at->visit(at->context, file);
    at->met.skipped += result == VISIT_SKIPPED;
    at->met.handled += result != VISIT_SKIPPED;
    return result != VISIT_FAILED;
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
        return true;
    }
    const bool is_link = S_ISLNK(file.stat.st_mode);
    if (!is_wanted(at->chosen, at->path)) {
        inform(VERBOSITY_VERBOSE, at->path, "skipped: not named as a compressed file");
    } else if (S_ISREG(file.stat.st_mode)) {
        return visit_file(at, &file);
    } else {
        notice(at->path, "skipped: %s", is_link ? "a symbolic link" : "not a regular file");
    }
    at->met.links += is_link;
    at->met.skipped += !is_link;
    return true;
}

static bool walk_folder(walker *at)
{
    folder_listing listing;
    if (!folder_list(&listing, at->path)) {
        return fail_errno(at->path, "read the folder");
    }
    bool ok = true;
    if (listing.count == 0 && at->chosen->output_dir != NULL) {
        ok = mirror_empty_folder(at->chosen, at->path, at->path + at->subpath);
    }
    const size_t length = strlen(at->path);
    for (size_t i = 0; i < listing.count; i++) {
        const char *const name = listing.children[i]->d_name;
        ok &= path_descend(at->path, name) ? walk_child(at)
                                           : fail(at->path, "the path to %s is too long", name);
        at->path[length] = '\0';
    }
    folder_listing_free(&listing);
    return ok;
}

static void say_nothing_to_do(const char *root, findings met)
{
    if (met.skipped > 0) {
        const size_t count = met.skipped + met.links;
        notice(root, "nothing to do: %zu file%s passed over; -v says why", count,
               count == 1 ? "" : "s");
    } else if (met.links > 0) {
        notice(root, "nothing to do: it holds only %zu symbolic link%s, and -r follows none",
               met.links, met.links == 1 ? "" : "s");
    } else {
        notice(root, "nothing to do: it holds no files");
    }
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
    at->met = (findings){0};
    const bool ok = walk_folder(at);
    if (ok && at->met.handled == 0) {
        say_nothing_to_do(root, at->met);
    }
    return ok;
}

static bool walk_operand(walker *at, const char *name)
{
    if (strcmp(name, "-") == 0) {
        return visit_file(at, &(entry){.path = NULL});
    }
    entry file = {.path = name, .subpath = last_component(name)};
    if (stat(name, &file.stat) != 0) {
        return fail_errno(name, "open");
    }
    if (!S_ISDIR(file.stat.st_mode)) {
        return visit_file(at, &file);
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

void walk_quietly(const options *chosen, file_visitor *visit, void *context)
{
    for (size_t i = 0; i < chosen->file_count; i++) {
        const char *const name = chosen->files[i];
        struct stat file;
        if (chosen->recursive && stat(name, &file) == 0 && S_ISDIR(file.st_mode)) {
            folder_search(name, visit, context);
        } else if (lstat(name, &file) == 0) {
            visit(context, name, &file);
        }
    }
}
