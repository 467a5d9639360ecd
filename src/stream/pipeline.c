#include "stream/pipeline.h"

#include <pthread.h>
#include <signal.h>
#include <stdalign.h>
#include <stdlib.h>
#include <unistd.h>

#include "common/bytes.h"
#include "stream/pages.h"

/* With a second job, a thread goes on while its first waits for its turn to be delivered. */
enum { SLOTS_PER_WORKER = 2, STACK_SIZE = 1024 * 1024, CACHE_LINE = 64 };

typedef enum slot_state { SLOT_FREE, SLOT_BUSY, SLOT_DONE } slot_state;

typedef struct job_slot {
    slot_state state;      /* Under `lock`, as is `next`. */
    struct job_slot *next; /* In the order of fetching. */
    void *job;
} job_slot;

typedef struct worker {
    page_run pages;
    pipeline *line;
    struct worker *next;
    pthread_t thread;
    job_slot slots[SLOTS_PER_WORKER];
    void *scratch;
    alignas(CACHE_LINE) uint8_t memory[]; /* The jobs, then the scratch. */
} worker;

struct pipeline {
    const pipeline_stages *stages;
    void *owner;
    /*
     * The caller's memory. On the heap, the first helper's follows it, since an allocator keeps one
     * block for the next context where it would give two back to the system.
     */
    page_run caller_pages;
    bool has_helper_pages;
    worker *caller; /* In those pages, from the first run on. */

    /* Held through each fetch, and taken before `lock`. It guards the next six. */
    pthread_mutex_t fetch_lock;
    bool is_closed;
    size_t most_helpers;
    size_t helper_count;
    size_t invited; /* In this run. */
    worker *helpers;
    pid_t process; /* That they run in. */

    /* Never held through a stage. It guards the rest. */
    pthread_mutex_t lock;
    pthread_cond_t progress; /* A slot is free, or a helper has left the run. */
    pthread_cond_t summons;  /* There is an invitation, or it is time to quit. */
    job_slot *oldest;
    job_slot *newest;
    bool is_delivering;
    bool is_stopped;
    bool is_quitting;
    size_t invitations;
    size_t helping;
};

static size_t job_stride(const pipeline *line)
{
    return round_up(line->stages->job_size, CACHE_LINE);
}

static size_t worker_size(const pipeline *line)
{
    return round_up(sizeof(worker) + SLOTS_PER_WORKER * job_stride(line) +
                        line->stages->scratch_size,
                    CACHE_LINE);
}

static worker *worker_start(pipeline *line, const page_run *pages)
{
    worker *const self = (worker *)pages->start;
    self->pages = *pages;
    self->line = line;
    for (size_t i = 0; i < SLOTS_PER_WORKER; i++) {
        self->slots[i].state = SLOT_FREE;
        self->slots[i].job = self->memory + i * job_stride(line);
    }
    self->scratch = self->memory + SLOTS_PER_WORKER * job_stride(line);
    line->stages->prepare(line->owner, self->scratch);
    return self;
}

/* NULL once the run has been stopped. */
static job_slot *wait_for_slot(worker *self)
{
    pipeline *const line = self->line;
    job_slot *found = NULL;
    pthread_mutex_lock(&line->lock);
    while (!line->is_stopped && found == NULL) {
        for (size_t i = SLOTS_PER_WORKER; i-- > 0;) {
            found = self->slots[i].state == SLOT_FREE ? &self->slots[i] : found;
        }
        if (found == NULL) {
            pthread_cond_wait(&line->progress, &line->lock);
        }
    }
    pthread_mutex_unlock(&line->lock);
    return found;
}

static void *helper_main(void *argument);

/* The new thread inherits a full signal mask, so that signals go to the program's own threads. */
static bool start_thread(worker *helper)
{
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0) {
        return false;
    }
    pthread_attr_setstacksize(&attributes, STACK_SIZE);
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    const bool started = pthread_create(&helper->thread, &attributes, helper_main, helper) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
    return started;
}

static bool find_helper_pages(const pipeline *line, page_run *pages)
{
    if (line->has_helper_pages && line->helper_count == 0) {
        *pages = (page_run){.start = line->caller_pages.start + worker_size(line)};
        return true;
    }
    return huff_pages_map(pages, worker_size(line));
}

/* Under fetch_lock. After a refusal, the threads that there are do all the work. */
static bool find_helper(pipeline *line)
{
    if (line->invited == line->helper_count && line->helper_count < line->most_helpers) {
        page_run pages = {0};
        worker *const helper = find_helper_pages(line, &pages) ? worker_start(line, &pages) : NULL;
        if (helper != NULL && start_thread(helper)) {
            helper->next = line->helpers;
            line->helpers = helper;
            line->helper_count++;
            line->process = getpid();
        } else {
            if (helper != NULL) {
                line->stages->release(helper->scratch);
            }
            huff_pages_free(pages);
            line->most_helpers = line->helper_count;
        }
    }
    return line->invited < line->helper_count;
}

static bool fetch_job(pipeline *line, job_slot *slot)
{
    pthread_mutex_lock(&line->fetch_lock);
    const bool is_open = !line->is_closed;
    if (is_open) {
        const fetched job = line->stages->fetch(line->owner, slot->job);
        const bool invites = job.is_heavy && !job.ends_run && find_helper(line);
        line->invited += invites;

        pthread_mutex_lock(&line->lock);
        line->is_closed = job.ends_run || line->is_stopped;
        slot->state = SLOT_BUSY;
        slot->next = NULL;
        *(line->oldest == NULL ? &line->oldest : &line->newest->next) = slot;
        line->newest = slot;
        if (invites) {
            line->invitations++;
            pthread_cond_signal(&line->summons);
        }
        pthread_mutex_unlock(&line->lock);
    }
    pthread_mutex_unlock(&line->fetch_lock);
    return is_open;
}

/* Whoever finds the oldest job done delivers it, and any after it that are done too. */
static void finish_job(pipeline *line, job_slot *finished)
{
    pthread_mutex_lock(&line->lock);
    finished->state = SLOT_DONE;
    while (!line->is_delivering && line->oldest != NULL && line->oldest->state == SLOT_DONE) {
        job_slot *const slot = line->oldest;
        if (!line->is_stopped) {
            line->is_delivering = true;
            pthread_mutex_unlock(&line->lock);
            const bool goes_on = line->stages->deliver(line->owner, slot->job);
            pthread_mutex_lock(&line->lock);
            line->is_delivering = false;
            line->is_stopped = !goes_on;
        }
        line->oldest = slot->next;
        slot->state = SLOT_FREE;
        pthread_cond_broadcast(&line->progress);
    }
    pthread_mutex_unlock(&line->lock);
}

static void run_jobs(worker *self)
{
    pipeline *const line = self->line;
    for (job_slot *slot = wait_for_slot(self); slot != NULL && fetch_job(line, slot);
         slot = wait_for_slot(self)) {
        line->stages->work(line->owner, self->scratch, slot->job);
        finish_job(line, slot);
    }
}

static void *helper_main(void *argument)
{
    worker *const self = argument;
    pipeline *const line = self->line;
    pthread_mutex_lock(&line->lock);
    while (!line->is_quitting) {
        if (line->invitations == 0) {
            pthread_cond_wait(&line->summons, &line->lock);
            continue;
        }
        line->invitations--;
        line->helping++;
        pthread_mutex_unlock(&line->lock);
        run_jobs(self);
        pthread_mutex_lock(&line->lock);
        line->helping--;
        pthread_cond_broadcast(&line->progress);
    }
    pthread_mutex_unlock(&line->lock);
    return NULL;
}

/* No helpers, and locks that nobody holds. */
static void start_alone(pipeline *line)
{
    line->fetch_lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    line->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    line->progress = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
    line->summons = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
    line->helper_count = 0;
}

static void free_helpers(pipeline *line)
{
    while (line->helpers != NULL) {
        const worker *const helper = line->helpers;
        line->helpers = helper->next;
        line->stages->release(helper->scratch);
        huff_pages_free(helper->pages);
    }
}

/* A forked child has the helpers' memory but not their threads, which may have held the locks. */
static void forget_parents_helpers(pipeline *line)
{
    if (line->helpers != NULL && line->process != getpid()) {
        free_helpers(line);
        start_alone(line);
    }
}

void huff_pipeline_run(pipeline *line, bool repays_mapping)
{
    forget_parents_helpers(line);
    if (line->caller == NULL) {
        page_run mapped;
        if (repays_mapping && huff_pages_map(&mapped, worker_size(line))) {
            huff_pages_free(line->caller_pages);
            line->caller_pages = mapped;
            line->has_helper_pages = false;
        }
        line->caller = worker_start(line, &line->caller_pages);
    }
    line->is_closed = false;
    line->invited = 0;
    run_jobs(line->caller);
    pthread_mutex_lock(&line->lock);
    while (line->helping > 0) {
        pthread_cond_wait(&line->progress, &line->lock);
    }
    line->invitations = 0;
    line->is_stopped = false;
    pthread_mutex_unlock(&line->lock);
}

pipeline *huff_pipeline_create(const pipeline_stages *stages, void *owner, size_t threads)
{
    pipeline *const line = malloc(sizeof *line);
    if (line == NULL) {
        return NULL;
    }
    *line = (pipeline){.stages = stages,
                       .owner = owner,
                       .has_helper_pages = threads > 1,
                       .most_helpers = threads - 1};
    start_alone(line);
    if (!huff_pages_allocate(&line->caller_pages,
                             (1 + line->has_helper_pages) * worker_size(line))) {
        free(line);
        return NULL;
    }
    return line;
}

void huff_pipeline_free(pipeline *line)
{
    if (line == NULL) {
        return;
    }
    forget_parents_helpers(line);
    pthread_mutex_lock(&line->lock);
    line->is_quitting = true;
    pthread_cond_broadcast(&line->summons);
    pthread_mutex_unlock(&line->lock);
    for (const worker *helper = line->helpers; helper != NULL; helper = helper->next) {
        pthread_join(helper->thread, NULL);
    }
    free_helpers(line);
    if (line->caller != NULL) {
        line->stages->release(line->caller->scratch);
    }
    huff_pages_free(line->caller_pages);
    pthread_cond_destroy(&line->summons);
    pthread_cond_destroy(&line->progress);
    pthread_mutex_destroy(&line->lock);
    pthread_mutex_destroy(&line->fetch_lock);
    free(line);
}
