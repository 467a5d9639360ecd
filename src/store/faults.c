/* A session's failures, notes and progress. */
#include "store/session.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static bool record(session *store, int error, huff_status status, const char *subject,
                   const char *text)
{
    store_fault *const fault = &store->call->fault;
    if (fault->error == 0 && fault->status == HUFF_OK) {
        const bool is_stopped = store->is_stopped;
        fault->error = is_stopped ? EINTR : error;
        fault->status = is_stopped ? HUFF_OK : status;
        snprintf(fault->subject, sizeof fault->subject, "%s", subject);
        snprintf(fault->text, sizeof fault->text, "%s", is_stopped ? "interrupted" : text);
    }
    return false;
}

bool refuse(session *store, int error, const char *subject, const char *format, ...)
{
    char text[sizeof store->call->fault.text];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    return record(store, error, HUFF_OK, subject, text);
}

bool fail_system(session *store, const char *subject, const char *action)
{
    const int error = errno != 0 ? errno : EIO;
    return refuse(store, error, subject, "cannot %s: %s", action, strerror(error));
}

bool fail_inside(session *store, store_folder folder, const char *name, const char *action)
{
    const int error = errno;
    const path_text path = session_path(store, folder, name);
    errno = error;
    return fail_system(store, path.text, action);
}

bool fail_memory(session *store)
{
    return record(store, ENOMEM, HUFF_OK, store->call->path, "out of memory");
}

bool fail_data(session *store, huff_status status, const char *subject, const char *text)
{
    if (status == HUFF_ERROR_MEMORY) {
        return fail_memory(store);
    }
    return record(store, 0, status, subject, text != NULL ? text : huff_status_message(status));
}

bool failed_on_damage(const session *store)
{
    return store->call->fault.status != HUFF_OK;
}

bool failed_on_file(const session *store)
{
    const int error = store->call->fault.error;
    return failed_on_damage(store) || error == EIO || error == EISDIR || error == ENOENT ||
           error == ESTALE || error == EACCES;
}

void excuse_failure(session *store, const char *consequence)
{
    store_fault *const fault = &store->call->fault;
    if (consequence != NULL) {
        session_note(store, fault->subject, "%s; %s", fault->text, consequence);
    }
    fault->error = 0;
    fault->status = HUFF_OK;
}

void session_note(session *store, const char *subject, const char *format, ...)
{
    const store_observer *const observer = &store->call->observer;
    if (observer->note != NULL) {
        char text[PATH_MAX];
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(text, sizeof text, format, arguments);
        va_end(arguments);
        observer->note(observer->context, subject, text);
    }
}

void session_start(session *store, const char *name, uint64_t total)
{
    const store_observer *const observer = &store->call->observer;
    if (observer->start != NULL) {
        observer->start(observer->context, name, total);
    }
}

bool session_advance(session *store, uint64_t bytes)
{
    const store_observer *const observer = &store->call->observer;
    if (store->is_stopped ||
        (observer->advance != NULL && !observer->advance(observer->context, bytes))) {
        store->is_stopped = true;
        errno = EINTR;
        return false;
    }
    return true;
}
