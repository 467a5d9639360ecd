/* Everything is made by a name in an open folder, so nothing that an entry says can lead out. */
#include "common/bytes.h"
#include "files/holes.h"
#include "files/metadata.h"
#include "store/cache.h"
#include "store/chain.h"
#include "store/landing.h"
#include "store/places.h"
#include "store/tidy.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct restoration {
    session *store;
    catalog all;
    const entry *tree;
    const item *top;
    const char *out;
    struct stat store_top;
} restoration;

static bool fail_at(const restoration *work, const item *thing, const char *action)
{
    const int error = errno;
    const char *const rest = thing->path + strlen(work->top->path);
    const path_text path = place_of(work->out, rest + (*rest == '/'));
    errno = error;
    return error == EBUSY
               ? refuse(work->store, EBUSY, path.text, "being restored by another command")
               : fail_system(work->store, path.text, action);
}

typedef struct file_sink {
    int fd;
    hole_writer holes;
    bool has_holes;
    uint64_t left; /* Any padding lies beyond this. */
    int error;
} file_sink;

static int write_content(void *context, const void *data, size_t size)
{
    file_sink *const sink = context;
    const size_t count = (size_t)min_u64(size, sink->left);
    sink->left -= count;
    if (!(sink->has_holes ? holes_write(&sink->holes, data, count)
                          : write_all(sink->fd, data, count))) {
        sink->error = errno;
    }
    return sink->error == 0 ? 0 : -1;
}

static bool send_content(restoration *work, const item *at, const item *file, int fd, bool is_new)
{
    file_sink sink = {fd, {.fd = fd}, is_new, file->size, 0};
    object_reader reader;
    const bool is_sent = reader_open(&reader, &work->all, file->object, FOR_STREAM) &&
                         reader_expand(&reader, &(huff_sink){&sink, write_content}, ONLY_PASS);
    reader_close(&reader);
    errno = sink.error;
    return sink.error != 0 || (is_sent && is_new && !holes_finish(&sink.holes))
               ? fail_at(work, at, "write")
               : is_sent;
}

static bool set_metadata(int fd, const item *thing, mode_t limit)
{
    struct stat now;
    struct stat was = {
        .st_mode = thing->mode & limit, .st_uid = thing->owner, .st_gid = thing->group};
    set_times_of(&was, thing->accessed, thing->modified);
    return fstat(fd, &now) == 0 && make_like_file((open_file){fd, &now}, (open_file){-1, &was});
}

static bool make_link(int folder, const char *name, const item *link)
{
    if (symlinkat(link->target, folder, name) != 0) {
        return false;
    }
    const bool is_owned =
        fchownat(folder, name, link->owner, link->group, AT_SYMLINK_NOFOLLOW) == 0;
    (void)is_owned; /* As for a file, an owner that cannot be set is no failure. */
    return utimensat(folder, name, (struct timespec[]){link->accessed, link->modified},
                     AT_SYMLINK_NOFOLLOW) == 0 ||
           errno == ENOTSUP;
}

/* A link to a file of the entry that is not being restored becomes that file, as in adding. */
static const item *content_of(const restoration *work, const item *thing)
{
    const item *const end = thing->kind == ITEM_LINK && work->top != work->tree->items
                                ? entry_resolve(work->tree, thing->path, true)
                                : NULL;
    return end != NULL && end->kind == ITEM_FILE && !path_is_within(end->path, work->top->path)
               ? end
               : thing;
}

static bool make_child(restoration *work, int folder, const item *thing);

typedef bool child_action(restoration *work, int folder, const item *thing);

static bool for_children(restoration *work, int fd, const item *folder, child_action *act)
{
    const item *const end = entry_skip(work->tree, folder);
    for (const item *child = folder + 1; child < end; child = entry_skip(work->tree, child)) {
        if (!session_advance(work->store, 0)) {
            return fail_at(work, child, "write");
        }
        if (!act(work, fd, child)) {
            return false;
        }
    }
    return true;
}

/* `fd` is a new and private file or folder. */
static bool fill(restoration *work, int fd, const item *thing)
{
    const item *const content = content_of(work, thing);
    return (content->kind == ITEM_FILE ? send_content(work, thing, content, fd, true)
                                       : for_children(work, fd, thing, make_child)) &&
           (set_metadata(fd, content, (mode_t)-1) ||
            fail_at(work, thing, "set the mode and times"));
}

/* In a folder that is still hidden. */
static bool make_child(restoration *work, int folder, const item *thing)
{
    const char *const name = last_component(thing->path);
    const item_kind kind = content_of(work, thing)->kind;
    if (kind == ITEM_LINK) {
        return make_link(folder, name, thing) || fail_at(work, thing, "make the link");
    }
    const int fd = make_private(folder, name, kind);
    return (fd >= 0 && close_after(fd, fill(work, fd, thing))) || fail_at(work, thing, "write");
}

static bool land(restoration *work, int folder, const char *name, const item *thing)
{
    const item_kind kind = content_of(work, thing)->kind;
    landing site;
    if (!landing_begin(&site, folder, name, kind)) {
        return fail_at(work, thing, "write");
    }
    if (kind == ITEM_LINK
            ? make_link(folder, site.hidden, thing) || fail_at(work, thing, "make the link")
            : fill(work, site.lock, thing)) {
        return landing_finish(&site, work->store->call->force) || fail_at(work, thing, "write");
    }
    landing_abandon(&site);
    return false;
}

static bool refuse_store(const restoration *work)
{
    return refuse(work->store, EINVAL, work->out, "will not write into the store itself");
}

static bool check_outside_store(restoration *work, const char *folder)
{
    char home[PATH_MAX];
    char real[PATH_MAX];
    if (fstat(work->store->folders[IN_TOP], &work->store_top) != 0 ||
        realpath(work->store->call->path, home) == NULL || realpath(folder, real) == NULL) {
        return fail_at(work, work->top, "write");
    }
    return !path_is_within(real, home) || refuse_store(work);
}

static bool merge_child(restoration *work, int folder, const item *thing);

/*
 * Fills a folder that is there already, and keeps what else it holds. It is closed to all whom the
 * entry's folder keeps out, and opened to nobody new. A sticky one, such as /tmp, is left as it is.
 */
static bool merge(restoration *work, int fd, const item *thing)
{
    struct stat found;
    if (fstat(fd, &found) != 0) {
        return fail_at(work, thing, "examine");
    }
    if (same_file(&found, &work->store_top)) {
        return refuse_store(work);
    }
    const bool is_common = (found.st_mode & ~thing->mode & S_ISVTX) != 0;
    const mode_t limit = found.st_mode | S_IRWXU | S_ISGID;
    const mode_t excess = found.st_mode & ~thing->mode & (S_IXGRP | S_IXOTH);
    const bool is_ours = !is_common && fchmod(fd, (found.st_mode & ~excess & 07777) | S_IRWXU) == 0;
    if (!is_ours && excess != 0) {
        errno = is_common ? EPERM : errno;
        return fail_at(work, thing, "make the folder as private as the entry's");
    }
    return for_children(work, fd, thing, merge_child) &&
           (!is_ours || set_metadata(fd, thing, limit) ||
            fail_at(work, thing, "set the mode and times"));
}

static bool merge_child(restoration *work, int folder, const item *thing)
{
    const char *const name = last_component(thing->path);
    const int fd = thing->kind == ITEM_FOLDER
                       ? openat(folder, name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC)
                       : -1;
    const bool is_done = fd >= 0 ? merge(work, fd, thing) : land(work, folder, name, thing);
    close_quietly(fd);
    return is_done;
}

static bool refuse_existing(const restoration *work)
{
    return refuse(work->store, EEXIST, work->out, "already exists; -f overwrites it");
}

static bool merge_top(restoration *work)
{
    const int fd = open(work->out, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    folder_listing listing = {0};
    const bool is_done =
        ((fd >= 0 && folder_list_open(&listing, fd)) || fail_at(work, work->top, "open")) &&
        (listing.count == 0 || work->store->call->force || refuse_existing(work)) &&
        merge(work, fd, work->top);
    folder_listing_free(&listing);
    close_quietly(fd);
    return is_done;
}

/* A device or a FIFO is written to, and never replaced. */
static bool send_to_special(restoration *work, const item *file)
{
    const int fd = open(work->out, O_WRONLY | O_CLOEXEC | O_NOCTTY);
    return (fd >= 0 && close_after(fd, send_content(work, work->top, file, fd, false))) ||
           fail_at(work, work->top, "write");
}

static bool restore(restoration *work)
{
    const item *const content = content_of(work, work->top);
    const bool force = work->store->call->force;
    struct stat found;
    if (stat(work->out, &found) == 0) {
        if (S_ISDIR(found.st_mode)) {
            return content->kind == ITEM_FOLDER
                       ? check_outside_store(work, work->out) && merge_top(work)
                       : refuse(work->store, force ? EISDIR : EEXIST, work->out,
                                "is a folder; name the file to write");
        }
        if (content->kind == ITEM_FILE && (S_ISCHR(found.st_mode) || S_ISFIFO(found.st_mode))) {
            return send_to_special(work, content);
        }
        if (!S_ISREG(found.st_mode)) {
            return refuse(work->store, EEXIST, work->out, "is not a file or a folder");
        }
    }
    char path[PATH_MAX] = "";
    char parent[PATH_MAX];
    const bool fits = path_append(path, work->out);
    path_trim(path);
    if (!force && lstat(path, &found) == 0) {
        return refuse_existing(work);
    }
    const int folder = fits && path_beside(parent, path, ".")
                           ? open(parent, O_RDONLY | O_DIRECTORY | O_CLOEXEC)
                           : -1;
    const bool is_done = folder >= 0 ? check_outside_store(work, parent) &&
                                           land(work, folder, last_component(path), work->top)
                                     : fail_at(work, work->top, "write");
    close_quietly(folder);
    return is_done;
}

/* `fd` is -1 unless the content goes there. */
static bool run(store_call *call, const char *place, const char *out, int fd)
{
    session store;
    entry tree = {0};
    place_name parsed;
    restoration work = {.store = &store, .tree = &tree, .out = out};
    if (session_open(&store, call, ROLE_READER) && place_parse(&store, &parsed, place)) {
        work.top = fd >= 0 ? place_load_file(&store, place, &tree)
                           : place_load(&store, place, false, &tree);
    }
    bool is_done = work.top != NULL && catalog_load(&work.all, &store);
    if (is_done) {
        if (out == NULL) {
            work.out = work.top == tree.items ? parsed.entry : last_component(work.top->path);
        }
        const uint64_t size = items_size(work.top, entry_skip(&tree, work.top));
        cache_lend_lineages(&work.all, size);
        session_start(&store, place, size);
        is_done = fd >= 0 ? send_content(&work, work.top, work.top, fd, false) : restore(&work);
    }
    catalog_free(&work.all);
    entry_free(&tree);
    close_and_sweep(&store);
    return is_done;
}

bool store_get(store_call *call, const char *place, const char *out)
{
    return run(call, place, out, -1);
}

bool store_send(store_call *call, const char *place, int fd)
{
    return run(call, place, "stdout", fd);
}
