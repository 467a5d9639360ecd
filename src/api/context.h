/* What encoders and decoders have in common: options, input, output, and the loop between them. */
#ifndef HUFF_API_CONTEXT_H
#define HUFF_API_CONTEXT_H

#include "chunk/payload.h"
#include "content/content.h"
#include "stream/input.h"
#include "stream/io.h"
#include "stream/output.h"
#include "stream/pipeline.h"

_Static_assert((int)CHUNK_MAX_SIZE <= (int)INPUT_MAX_HELD, "a chunk can be gathered from pieces");

/* What a job of either direction has to deliver. */
typedef struct job_result {
    huff_status status;
    huff_base_fault fault; /* If the status is about the base. */
    bool is_last;
    uint8_t *bytes;
    size_t start;
    size_t size;
} job_result;

typedef struct stream_context {
    huff_options options; /* With the defaults filled in. Its filter is not kept. */
    const kernel_table *kernels;
    pipeline *line;
    frame_input input;   /* Used by fetch. */
    frame_output output; /* Used by deliver. */
    huff_action action;
    /* All the input, for long mode. It has no source unless it can be read again. */
    content whole;
    uint64_t jobs; /* How many have had one. */
    memory_run memory;
    huff_source memory_source;
    /* Set by deliver. */
    huff_base_fault fault; /* It outlasts the job. */
    huff_status status;
    bool is_starved; /* It needs more input than this call has. */
    bool is_finished;
    uint8_t held[INPUT_MAX_HELD];
} stream_context;

/* Checks the options, and fills in what they leave out. */
huff_status huff_options_resolve(huff_options *resolved, const huff_options *options);

huff_status huff_context_init(stream_context *context, const huff_options *resolved,
                              const pipeline_stages *stages, void *owner);

/* Ready for a job that goes through buffers. */
void huff_context_reset(stream_context *context);

/* Makes it a job that goes through callbacks instead. The context must just have been reset. */
void huff_context_connect(stream_context *context, const huff_source *source,
                          const huff_sink *sink);

/* Runs jobs until the input or the output is used up, or there is an error. */
huff_status huff_context_run(stream_context *context);

/* The same, between the caller's buffers. */
huff_status huff_context_push(stream_context *context, huff_buffers *buffers, huff_action action);

/* Delivers a job's result, or takes note of its status. Returns whether the run may go on. */
bool huff_context_deliver(stream_context *context, const job_result *result);

static inline bool is_source(const huff_source *source)
{
    return source != NULL && (source->read != NULL || source->read_at != NULL);
}

static inline bool is_sink_or_null(const huff_sink *sink)
{
    return sink == NULL || sink->write != NULL;
}

#endif
