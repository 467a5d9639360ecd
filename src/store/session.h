/* One call's hold on a store: its folders, its locks, and the way back to the caller. */
#ifndef HUFF_STORE_SESSION_H
#define HUFF_STORE_SESSION_H

#include "files/folder.h"
#include "files/system.h"
#include "store/store.h"

#include <stdatomic.h>

typedef enum store_folder {
    IN_TOP,
    IN_ENTRIES,
    IN_OBJECTS,
    IN_CACHE,
    IN_TMP,
    FOLDERS
} store_folder;

typedef enum session_role {
    ROLE_READER,  /* Waits for no writer, and keeps writers from unlinking objects. */
    ROLE_WRITER,  /* Waits for its turn. */
    ROLE_FOUNDER, /* The same, and makes the store if there is none. */
    ROLE_SWEEPER  /* A writer that fails rather than wait. */
} session_role;

typedef struct session {
    store_call *call;
    int folders[FOLDERS]; /* -1 for any that a reader does not find. */
    int lock;
    mode_t file_mode; /* These two are for new files. They follow the folder of objects. */
    gid_t group;
    uint64_t staged; /* How many files it has made in tmp. */
    atomic_bool is_stopped;
    bool is_behind; /* An earlier command has left recoding undone. */
    /* For the many objects that have no base. Each is made when it is first needed. */
    huff_encoder *encoder;
    huff_decoder *decoder;
    uint8_t *buffer;
} session;

/* Call session_close whatever the result. */
bool session_open(session *store, store_call *call, session_role role);
void session_close(session *store);

/* Whether a reader is at work, and may still open what is about to be unlinked. */
bool session_has_readers(session *store);

/*
 * The store's own files. A failure has been recorded, unless the comment says errno.
 */

typedef struct path_text {
    char text[PATH_MAX];
} path_text;

/* For messages. `name` may be empty. */
path_text session_path(const session *store, store_folder folder, const char *name);

/* A descriptor, or -1 and errno. With O_CREAT, the file is opened to the store's readers. */
int session_open_file(const session *store, store_folder folder, const char *name, int flags);

/* All of a file, from malloc. NULL and errno after a failure. */
char *session_read_file(const session *store, store_folder folder, const char *name, size_t *size);

/* Writes a file in tmp, syncs it, renames it into place, and syncs the folder. */
bool session_write_file(session *store, store_folder folder, const char *name, const char *text,
                        size_t size);

bool session_list(session *store, store_folder folder, folder_listing *listing);
bool session_sync(session *store, store_folder folder);
bool session_unlink(session *store, store_folder folder, const char *name); /* If it is there. */

/* Empty files in tmp that tell the next command what is left to do. Failing to set one is quiet. */
#define MARK_SWEEP "sweep"
#define MARK_RECODE "recode"
#define MARK_REMOVING "removing-"
#define STAGED_PREFIX "new-"

void session_mark(session *store, const char *mark);
bool session_has_mark(const session *store, const char *mark);
void session_unmark(session *store, const char *mark);

/*
 * Talking to the caller. The first failure is the one that is kept, and each returns false.
 */

#if defined(__GNUC__)
#define FORMAT_AT(position) __attribute__((format(printf, (position), (position) + 1)))
#else
#define FORMAT_AT(position)
#endif

FORMAT_AT(4) bool refuse(session *store, int error, const char *subject, const char *format, ...);
bool fail_system(session *store, const char *subject, const char *action); /* From errno. */
bool fail_inside(session *store, store_folder folder, const char *name, const char *action);
bool fail_memory(session *store);

/* `text` may be NULL, for the status's own. */
bool fail_data(session *store, huff_status status, const char *subject, const char *text);

/* Whether the failure lies in the store's data, so that trying again would not help. */
bool failed_on_damage(const session *store);

/* Whether it is one that a file of the store is to blame for: that, or one that cannot be read. */
bool failed_on_file(const session *store);

/* Turns the failure into a note that ends with what follows from it, or with NULL, drops it. */
void excuse_failure(session *store, const char *consequence);

FORMAT_AT(3) void session_note(session *store, const char *subject, const char *format, ...);
void session_start(session *store, const char *name, uint64_t total);

/* From any thread. False, with errno, if the caller wants to stop. */
bool session_advance(session *store, uint64_t bytes);

#endif
