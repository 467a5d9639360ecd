/* Opening a store, making one, and taking turns. */
#define _DEFAULT_SOURCE
#define _DARWIN_C_SOURCE
#include "store/session.h"

#include "store/words.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#define FORMAT_FILE "format"
#define FORMAT_TEXT "huff-store 1\n"
#define WRITER_LOCK "lock"
#define READER_LOCK "readers"
#define FOLDER_FLAGS (O_RDONLY | O_DIRECTORY | O_CLOEXEC)

static const char *const FOLDER_NAMES[FOLDERS] = {"", "entries", "objects", "cache", "tmp"};

path_text session_path(const session *store, store_folder folder, const char *name)
{
    path_text path = {""};
    (void)(path_append(path.text, store->call->path) &&
           (folder == IN_TOP || path_descend(path.text, FOLDER_NAMES[folder])) &&
           (*name == '\0' || path_descend(path.text, name)));
    return path;
}

static bool wait_for_lock(session *store, int fd, int operation)
{
    while (flock(fd, operation) != 0) {
        if (errno != EINTR || !session_advance(store, 0)) {
            return false;
        }
    }
    return true;
}

static bool take_turn(session *store, session_role role)
{
    store->lock = session_open_file(store, IN_TOP, WRITER_LOCK, O_RDWR | O_CREAT);
    if (store->lock < 0) {
        return fail_inside(store, IN_TOP, WRITER_LOCK, "open for writing");
    }
    if (flock(store->lock, LOCK_EX | LOCK_NB) == 0) {
        return true;
    }
    if (errno == EWOULDBLOCK && role != ROLE_SWEEPER) {
        session_note(store, store->call->path, "waiting for another writer");
        if (wait_for_lock(store, store->lock, LOCK_EX)) {
            return true;
        }
    }
    return fail_inside(store, IN_TOP, WRITER_LOCK, "lock");
}

/* Where there are no locks there are no writers, so a reader does without. */
static bool join_readers(session *store)
{
    store->lock = session_open_file(store, IN_TOP, READER_LOCK, O_RDONLY);
    return store->lock < 0 || wait_for_lock(store, store->lock, LOCK_SH) || !store->is_stopped ||
           fail_inside(store, IN_TOP, READER_LOCK, "lock");
}

/* A child of fork shares the lock, so closing might not release it. */
static void release(int lock)
{
    if (lock >= 0) {
        flock(lock, LOCK_UN);
        close(lock);
    }
}

bool session_has_readers(session *store)
{
    const int lock = session_open_file(store, IN_TOP, READER_LOCK, O_RDWR | O_CREAT);
    const bool is_free = lock >= 0 && flock(lock, LOCK_EX | LOCK_NB) == 0;
    release(lock);
    return !is_free;
}

/* The folders on the way to the store are ordinary ones. */
static bool make_top(session *store)
{
    char path[PATH_MAX] = "";
    if (!path_append(path, store->call->path)) {
        return false;
    }
    path_trim(path);
    for (char *slash = strchr(path, '/'); slash != NULL; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        const bool is_lost = mkdir(path, S_IRWXU | S_IRWXG | S_IRWXO) == 0 && !sync_folder_of(path);
        *slash = '/';
        if (is_lost) {
            return false;
        }
    }
    return mkdir(path, S_IRWXU) == 0 || errno == EEXIST;
}

static bool open_top(session *store, session_role role)
{
    const char *const path = store->call->path;
    int fd = open(path, FOLDER_FLAGS);
    if (fd < 0 && errno == ENOENT && role == ROLE_FOUNDER) {
        if (!make_top(store)) {
            return fail_system(store, path, "make the store");
        }
        fd = open(path, FOLDER_FLAGS);
    }
    store->folders[IN_TOP] = fd;
    return fd >= 0 || fail_system(store, path, "open the store");
}

static bool read_format(session *store, bool *is_made)
{
    size_t size = 0;
    char *const text = session_read_file(store, IN_TOP, FORMAT_FILE, &size);
    *is_made = text != NULL;
    if (text == NULL) {
        return errno == ENOENT || fail_inside(store, IN_TOP, FORMAT_FILE, "read");
    }
    word_reader words = {text, text + size, false};
    words_expect(&words, "huff-store ");
    const uint64_t version = words_number(&words, 10, 0, UINT32_MAX);
    words_expect(&words, "\n");
    const bool is_known = version == 1 && !words.is_bad && words.next == words.end;
    free(text);
    if (version > 1) {
        return fail_data(store, HUFF_ERROR_NEWER, store->call->path,
                         "made by a newer huff-store; upgrade to open it");
    }
    return is_known || fail_data(store, HUFF_ERROR_FORMAT, store->call->path,
                                 "not a store, or its file 'format' is damaged");
}

static bool is_own_name(const char *name)
{
    for (size_t folder = IN_ENTRIES; folder < FOLDERS; folder++) {
        if (strcmp(name, FOLDER_NAMES[folder]) == 0) {
            return true;
        }
    }
    return strcmp(name, WRITER_LOCK) == 0 || strcmp(name, READER_LOCK) == 0 ||
           strcmp(name, FORMAT_FILE) == 0;
}

/* With no format file, the folder must be empty, or a store whose making is not finished. */
static bool check_unmade(session *store)
{
    folder_listing listing;
    if (!session_list(store, IN_TOP, &listing)) {
        return false;
    }
    const bool is_begun = faccessat(store->folders[IN_TOP], WRITER_LOCK, F_OK, 0) == 0;
    bool is_ours = true;
    for (size_t i = 0; i < listing.count; i++) {
        const char *const name = listing.children[i]->d_name;
        is_ours &= strcmp(name, "lost+found") == 0 || (is_begun && is_own_name(name));
    }
    folder_listing_free(&listing);
    return is_ours ||
           fail_data(store, HUFF_ERROR_FORMAT, store->call->path, "not a store, and not empty");
}

/* The store is private unless its owner has opened both it and its folder of objects. */
static bool find_audience(session *store)
{
    struct stat top;
    struct stat objects;
    if (fstat(store->folders[IN_TOP], &top) != 0) {
        return fail_system(store, store->call->path, "examine");
    }
    if (fstatat(store->folders[IN_TOP], FOLDER_NAMES[IN_OBJECTS], &objects, 0) != 0) {
        return errno == ENOENT || fail_inside(store, IN_OBJECTS, "", "examine");
    }
    if ((top.st_mode & (S_IXGRP | S_IXOTH)) != 0) {
        store->file_mode |= objects.st_mode & (S_IRGRP | S_IWGRP | S_IROTH | S_IWOTH);
        store->group = objects.st_gid;
    }
    return true;
}

static int make_folder(const session *store, const char *name)
{
    const int top = store->folders[IN_TOP];
    const int fd = mkdirat(top, name, S_IRWXU) == 0 ? openat(top, name, FOLDER_FLAGS) : -1;
    if (fd >= 0 && fchown(fd, (uid_t)-1, store->group) == 0) {
        fchmod(fd, store->file_mode | (store->file_mode & (S_IRUSR | S_IRGRP | S_IROTH)) >> 2);
    }
    return fd;
}

static bool open_folders(session *store, session_role role)
{
    const int top = store->folders[IN_TOP];
    bool has_grown = false;
    for (store_folder folder = IN_ENTRIES; folder < FOLDERS; folder++) {
        int fd = openat(top, FOLDER_NAMES[folder], FOLDER_FLAGS);
        bool is_absent = fd < 0 && errno == ENOENT;
        /* To go on without the entries would be to take every object for rubbish. */
        if (is_absent && folder == IN_ENTRIES &&
            faccessat(top, FOLDER_NAMES[IN_OBJECTS], F_OK, 0) == 0) {
            fd = openat(top, FOLDER_NAMES[folder], FOLDER_FLAGS);
            is_absent = false;
        }
        if (is_absent && role != ROLE_READER) {
            fd = make_folder(store, FOLDER_NAMES[folder]);
            has_grown = true;
        }
        store->folders[folder] = fd;
        if (fd < 0 && !(role == ROLE_READER && (is_absent || folder >= IN_CACHE))) {
            return fail_inside(store, folder, "", "open");
        }
    }
    return !has_grown || session_sync(store, IN_TOP);
}

static bool finish_making(session *store)
{
    char path[PATH_MAX] = "";
    session_has_readers(store); /* This makes their lock. */
    path_append(path, store->call->path);
    path_trim(path);
    return (sync_folder_of(path) || fail_system(store, path, "sync")) &&
           session_write_file(store, IN_TOP, FORMAT_FILE, FORMAT_TEXT, sizeof FORMAT_TEXT - 1);
}

bool session_open(session *store, store_call *call, session_role role)
{
    *store = (session){.call = call,
                       .folders = {-1, -1, -1, -1, -1},
                       .lock = -1,
                       .file_mode = S_IRUSR | S_IWUSR,
                       .group = (gid_t)-1};
    excuse_failure(store, NULL);
    bool is_made = false;
    if (!open_top(store, role) || !read_format(store, &is_made) ||
        (!is_made && !check_unmade(store))) {
        return false;
    }
    if (role == ROLE_READER) {
        return join_readers(store) && open_folders(store, role);
    }
    if (!is_made && role != ROLE_FOUNDER &&
        faccessat(store->folders[IN_TOP], WRITER_LOCK, F_OK, 0) != 0) {
        return fail_data(store, HUFF_ERROR_FORMAT, call->path, "not a store");
    }
    return find_audience(store) && take_turn(store, role) && open_folders(store, role) &&
           (is_made || (read_format(store, &is_made) && (is_made || finish_making(store))));
}

void session_close(session *store)
{
    huff_encoder_free(store->encoder);
    huff_decoder_free(store->decoder);
    free(store->buffer);
    release(store->lock);
    for (size_t folder = 0; folder < FOLDERS; folder++) {
        if (store->folders[folder] >= 0) {
            close(store->folders[folder]);
        }
    }
}
