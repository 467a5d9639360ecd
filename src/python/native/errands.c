/*
 * A Python file object may belong to one thread, as a sqlite3 blob does, but the library reads from
 * all of its threads. So the job runs on a new thread, and the caller does its reads for it.
 */
#include "native.h"

#include <pthread.h>

typedef struct request {
    void *buffer;
    size_t size;
    uint64_t offset;
    ptrdiff_t count;
    bool is_answered;
} request;

typedef struct errands {
    source_job *job;
    void *argument;
    huff_source source; /* What the job reads. */
    pthread_mutex_t lock;
    pthread_cond_t changed;
    /* Under the lock. */
    request *waiting;
    bool is_done;
    huff_status status;
} errands;

static ptrdiff_t ask(void *shared, void *buffer, size_t size, uint64_t offset)
{
    errands *const self = shared;
    request mine = {.buffer = buffer, .size = size, .offset = offset};
    pthread_mutex_lock(&self->lock);
    while (self->waiting != NULL) {
        pthread_cond_wait(&self->changed, &self->lock);
    }
    self->waiting = &mine;
    pthread_cond_broadcast(&self->changed);
    while (!mine.is_answered) {
        pthread_cond_wait(&self->changed, &self->lock);
    }
    pthread_mutex_unlock(&self->lock);
    return mine.count; /* NOLINT(clang-analyzer-core.StackAddressEscape): answer() forgot it. */
}

static void *run_job(void *shared)
{
    errands *const self = shared;
    const huff_status status = self->job(self->argument, &self->source);
    pthread_mutex_lock(&self->lock);
    self->status = status;
    self->is_done = true;
    pthread_cond_broadcast(&self->changed);
    pthread_mutex_unlock(&self->lock);
    return NULL;
}

static void answer(errands *self, const huff_source *source)
{
    pthread_mutex_lock(&self->lock);
    while (!self->is_done) {
        request *const asked = self->waiting;
        if (asked == NULL) {
            pthread_cond_wait(&self->changed, &self->lock);
            continue;
        }
        asked->count = source->read_at(source->context, asked->buffer, asked->size, asked->offset);
        asked->is_answered = true;
        self->waiting = NULL;
        pthread_cond_broadcast(&self->changed);
    }
    pthread_mutex_unlock(&self->lock);
}

huff_status run_with_errands(source_job *job, void *argument, const huff_source *source)
{
    errands self = {.job = job,
                    .argument = argument,
                    .source = {.context = &self, .read_at = ask, .size = source->size},
                    .lock = PTHREAD_MUTEX_INITIALIZER,
                    .changed = PTHREAD_COND_INITIALIZER,
                    .status = HUFF_ERROR_MEMORY /* For want of a thread's stack. */};
    pthread_t runner;
    if (pthread_create(&runner, NULL, run_job, &self) == 0) {
        answer(&self, source);
        pthread_join(runner, NULL);
    }
    pthread_cond_destroy(&self.changed);
    pthread_mutex_destroy(&self.lock);
    return self.status;
}
