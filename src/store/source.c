#include "store/source.h"

#include "store/access.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define MODE_BITS 07777U

/* The walk has shown that it fits. */
path_text source_path(const source_tree *source, const item *thing)
{
    path_text path;
    path.text[0] = '\0';
    (void)(path_append(path.text, source->top) &&
           (*thing->path == '\0' || path_descend(path.text, thing->path)));
    return path;
}

typedef struct walk {
    source_tree *source;
    struct stat store_top;
    char path[PATH_MAX];
    size_t top_length; /* With the slash that follows. */
    char scratch[PATH_MAX];
} walk;

static item *add_item(walk *state, item_kind kind, const struct stat *found, bool is_followed)
{
    source_tree *const source = state->source;
    const size_t count = source->tree.count;
    item *const items = grow_array(source->tree.items, count, sizeof *items);
    source->tree.items = items != NULL ? items : source->tree.items;
    origin *const origins = grow_array(source->origins, count, sizeof *origins);
    source->origins = origins != NULL ? origins : source->origins;
    const char *const path =
        count > 0 ? arena_copy(&source->memory, state->path + state->top_length) : "";
    if (items == NULL || origins == NULL || path == NULL) {
        fail_memory(source->store);
        return NULL;
    }
    origins[count] = (origin){found->st_dev, found->st_ino, is_followed};
    items[count] = (item){.path = path,
                          .kind = kind,
                          .mode = found->st_mode & MODE_BITS,
                          .owner = found->st_uid,
                          .group = found->st_gid,
                          .accessed = times_of(found).accessed,
                          .modified = times_of(found).modified,
                          .size = kind == ITEM_FILE ? (uint64_t)found->st_size : 0};
    return &items[source->tree.count++];
}

static bool take_access(source_tree *source, item *thing, const char *path, open_file file)
{
    mode_t mode = 0;
    if (!access_mode(source->store, path, file, &mode)) {
        return false;
    }
    source->lists_lost += mode != file.stat->st_mode && thing->mode != (mode & MODE_BITS);
    thing->mode = mode & MODE_BITS;
    return access_check(source->store, path, mode, file.stat->st_gid);
}

static bool take_link(walk *state, const struct stat *link)
{
    source_tree *const source = state->source;
    session *const store = source->store;
    struct stat end;
    if (realpath(state->path, state->scratch) != NULL &&
        !path_is_within(state->scratch, source->real_top) && stat(state->path, &end) == 0) {
        if (S_ISREG(end.st_mode)) {
            session_note(store, state->path, "a link to a file outside: stored as its content");
            return access_check_way(store, state->scratch) &&
                   add_item(state, ITEM_FILE, &end, true) != NULL;
        }
        session_note(store, state->path, "what it links to is outside: only the link is stored");
    } else if (errno == ENOMEM || errno == EIO) {
        return fail_system(store, state->path, "follow the link");
    }
    const ssize_t length = readlink(state->path, state->scratch, PATH_MAX - 1);
    if (length <= 0) {
        return fail_system(store, state->path, "read the link");
    }
    state->scratch[length] = '\0';
    item *const thing = add_item(state, ITEM_LINK, link, false);
    return thing != NULL &&
           ((thing->target = arena_copy(&source->memory, state->scratch)) != NULL ||
            fail_memory(store));
}

static bool take(walk *state, const struct stat *found, bool is_followed);

static bool take_children(walk *state, const folder_listing *listing)
{
    session *const store = state->source->store;
    const size_t length = strlen(state->path);
    for (size_t i = 0; i < listing->count; i++) {
        struct stat child;
        if (!session_advance(store, 0) ||
            !path_descend(state->path, listing->children[i]->d_name) ||
            lstat(state->path, &child) != 0) {
            return fail_system(store, state->path, "examine");
        }
        if (!take(state, &child, false)) {
            return false;
        }
        state->path[length] = '\0';
    }
    return true;
}

static bool take_folder(walk *state, const struct stat *found, bool is_followed)
{
    session *const store = state->source->store;
    item *const thing = add_item(state, ITEM_FOLDER, found, is_followed);
    if (thing == NULL) {
        return false;
    }
    const int fd =
        open(state->path, O_RDONLY | O_DIRECTORY | O_CLOEXEC | (is_followed ? 0 : O_NOFOLLOW));
    folder_listing listing = {0};
    bool is_done = (fd >= 0 && folder_list_open(&listing, fd)) ||
                   fail_system(store, state->path, "list the folder");
    is_done = is_done && take_access(state->source, thing, state->path, (open_file){fd, found});
    close_quietly(fd);
    is_done = is_done && take_children(state, &listing);
    folder_listing_free(&listing);
    return is_done;
}

static bool take(walk *state, const struct stat *found, bool is_followed)
{
    if (S_ISREG(found->st_mode)) {
        return add_item(state, ITEM_FILE, found, is_followed) != NULL;
    }
    if (S_ISLNK(found->st_mode)) {
        errno = 0;
        return take_link(state, found);
    }
    if (S_ISDIR(found->st_mode) && !same_file(found, &state->store_top)) {
        return take_folder(state, found, is_followed);
    }
    session_note(state->source->store, state->path, "skipped: %s",
                 S_ISDIR(found->st_mode) ? "it is the store" : "not a file, a folder or a link");
    return true;
}

bool source_scan(source_tree *source, session *store, const char *path)
{
    *source = (source_tree){.store = store};
    walk state = {.source = source};
    struct stat name;
    struct stat top;
    if (!path_append(source->top, path)) {
        return fail_system(store, path, "add");
    }
    path_trim(source->top);
    if (lstat(source->top, &name) != 0 || stat(path, &top) != 0 ||
        realpath(path, source->real_top) == NULL) {
        return fail_system(store, path, "add");
    }
    if (fstat(store->folders[IN_TOP], &state.store_top) != 0 ||
        realpath(store->call->path, state.scratch) == NULL) {
        return fail_system(store, store->call->path, "examine");
    }
    if (path_is_within(source->real_top, state.scratch) || same_file(&top, &state.store_top)) {
        return refuse(store, EINVAL, path, "cannot be added: it is part of the store");
    }
    if (!S_ISREG(top.st_mode) && !S_ISDIR(top.st_mode)) {
        return refuse(store, EINVAL, path, "cannot be added: not a file or a folder");
    }
    /* A path that ends in . or .. cannot be removed, and stops leading anywhere on the way. */
    const char *const last = last_component(source->top);
    if (!is_plain_name(last, strlen(last))) {
        memcpy(source->top, source->real_top, strlen(source->real_top) + 1);
    }
    path_append(state.path, source->top);
    state.top_length = strlen(state.path) + (*last_component(state.path) != '\0');
    return access_check_way(store, source->real_top) && take(&state, &top, S_ISLNK(name.st_mode));
}

void source_free(source_tree *source)
{
    entry_free(&source->tree);
    free(source->origins);
    arena_free(&source->memory);
}

static const origin *origin_of(const source_tree *source, const item *thing)
{
    return &source->origins[thing - source->tree.items];
}

static bool is_as_found(const source_tree *source, const item *thing, const struct stat *now)
{
    const origin *const was = origin_of(source, thing);
    return now->st_dev == was->device && now->st_ino == was->inode &&
           (thing->kind == ITEM_FOLDER || same_time(times_of(now).modified, thing->modified)) &&
           (thing->kind != ITEM_FILE || (uint64_t)now->st_size == thing->size);
}

static bool check_unchanged(source_tree *source, const item *thing, int fd, struct stat *now)
{
    if (fstat(fd, now) != 0) {
        return fail_system(source->store, source_path(source, thing).text, "examine");
    }
    return is_as_found(source, thing, now) ||
           refuse(source->store, ESTALE, source_path(source, thing).text,
                  "changed while it was read");
}

bool source_open(source_tree *source, item *thing, file_content *file)
{
    const path_text path = source_path(source, thing);
    const int fd = open(path.text, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY |
                                       (origin_of(source, thing)->is_followed ? 0 : O_NOFOLLOW));
    if (fd < 0) {
        return fail_system(source->store, path.text, "open");
    }
    *file = (file_content){.fd = fd, .size = thing->size, .watcher = source->store};
    struct stat now;
    if (check_unchanged(source, thing, fd, &now) &&
        take_access(source, thing, path.text, (open_file){fd, &now})) {
        return true;
    }
    close(fd);
    return false;
}

bool source_close(source_tree *source, const item *thing, file_content *file, bool is_done)
{
    struct stat now;
    char more = 0;
    is_done = is_done && check_unchanged(source, thing, file->fd, &now);
    /* The files of /proc claim to be empty. */
    if (is_done && thing->size == 0 && read_some_at(file->fd, &more, 1, 0) > 0) {
        is_done = refuse(source->store, ESTALE, source_path(source, thing).text,
                         "holds more than its size says");
    }
    close(file->fd);
    return is_done;
}

static bool check_removable(source_tree *source, const item *thing)
{
    const path_text path = source_path(source, thing);
    struct stat now;
    if ((origin_of(source, thing)->is_followed ? stat : lstat)(path.text, &now) != 0) {
        /* A link may lead through another that has just been removed. */
        return errno == ENOENT || fail_system(source->store, path.text, "examine");
    }
    return is_as_found(source, thing, &now) ||
           refuse(source->store, ESTALE, path.text,
                  "not removed: it has changed since it was added");
}

bool source_remove(source_tree *source)
{
    const item *const first = source->tree.items;
    /* Of a link to a folder, only the link is the source's to remove. */
    const size_t count = source->origins[0].is_followed ? 1 : source->tree.count;
    bool is_done = true;
    for (const item *thing = first + count; thing-- > first;) {
        const path_text path = source_path(source, thing);
        const bool is_folder = thing->kind == ITEM_FOLDER && !origin_of(source, thing)->is_followed;
        is_done &= check_removable(source, thing) &&
                   ((is_folder ? rmdir : unlink)(path.text) == 0 || errno == ENOENT ||
                    fail_system(source->store, path.text, "remove"));
    }
    return is_done;
}
