/*
 * Runs jobs on several threads: they are fetched one at a time, worked on in parallel, and
 * delivered in order. Every thread, the caller's included, does all three, so a chunk is read,
 * coded and mostly written on one core, while it is in that core's cache.
 */
#ifndef HUFF_STREAM_PIPELINE_H
#define HUFF_STREAM_PIPELINE_H

#include <stdbool.h>
#include <stddef.h>

typedef struct fetched {
    bool ends_run; /* Fetch no more. */
    bool is_heavy; /* Worth waking another thread for what follows. */
} fetched;

/* A job, like a thread's working memory, is the owner's to lay out. Both are aligned to 64. */
typedef struct pipeline_stages {
    size_t job_size;
    size_t scratch_size;
    /* Sets up a thread's working memory, once. */
    void (*prepare)(const void *owner, void *scratch);
    void (*release)(void *scratch); /* Before that memory is freed. */
    /* One fetch, one delivery and any number of works may run at once. */
    fetched (*fetch)(void *owner, void *job);
    void (*work)(const void *owner, void *scratch, void *job);
    /* Returns false to end the run, and drop the jobs that follow. */
    bool (*deliver)(void *owner, void *job);
} pipeline_stages;

typedef struct pipeline pipeline;

/* NULL if memory runs out. */
pipeline *huff_pipeline_create(const pipeline_stages *stages, void *owner, size_t threads);
void huff_pipeline_free(pipeline *line);

/*
 * Returns when no job is left. The other threads then sleep until the next run needs them.
 * On the first run, `repays_mapping` moves the working memory from the heap to a huge page.
 *
 * A pipeline that was idle at a fork may be run or freed in the child.
 */
void huff_pipeline_run(pipeline *line, bool repays_mapping);

#endif
