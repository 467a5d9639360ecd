/*
 * Runs jobs on several threads: they are fetched one at a time, worked on in parallel, and
 * delivered in order. Every thread, the caller's included, does all three, so a chunk is read,
 * coded and mostly written on one core, while it is in that core's cache.
 */
#ifndef HUFF_FRAME_PIPELINE_H
#define HUFF_FRAME_PIPELINE_H

#include "frame/input.h"
#include "frame/ledger.h"

/* Beyond a chunk's size, the room that a job needs for its output. */
enum { JOB_SLACK = FRAME_HEADER_MAX_SIZE + CHUNK_HEADER_MAX_SIZE + PAYLOAD_SLACK + END_MAX_SIZE };

/* All but the two buffers start each job as zeros. */
typedef struct chunk_job {
    uint8_t *input_buffer;  /* CHUNK_MAX_SIZE + KERNEL_MARGIN bytes */
    uint8_t *output_buffer; /* CHUNK_MAX_SIZE + JOB_SLACK bytes */
    bool ends_run;          /* Set by fetch: fetch no more. */
    bool is_heavy;          /* Set by fetch: worth waking another thread for what follows. */

    /* The pipeline does not look at these. */
    huff_status status;
    bool is_first;
    bool is_last;
    input_claim claim;
    frame_record record;
    const block_code *table;
    uint8_t *result;
    size_t header_size; /* Of the frame, at the start of the first result. */
    size_t result_start;
    size_t result_size;
} chunk_job;

typedef struct pipeline_steps {
    size_t scratch_size;
    /* Sets up a thread's working memory, once. */
    void (*prepare)(const void *owner, void *scratch);
    /* One fetch, one delivery and any number of works may run at once. */
    void (*fetch)(void *owner, chunk_job *job);
    void (*work)(const void *owner, void *scratch, chunk_job *job);
    /* Returns false to end the run, and drop the jobs that follow. */
    bool (*deliver)(void *owner, chunk_job *job);
} pipeline_steps;

typedef struct pipeline pipeline;

/* NULL if memory runs out. */
pipeline *huff_pipeline_create(const pipeline_steps *steps, void *owner, size_t threads);
void huff_pipeline_free(pipeline *line);

/*
 * Returns when no job is left. The other threads then sleep until the next run needs them.
 * `expects_much` is a hint that the jobs will fill their buffers.
 */
void huff_pipeline_run(pipeline *line, bool expects_much);

#endif
