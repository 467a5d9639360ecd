#include "api/context.h"

huff_status huff_options_resolve(huff_options *resolved, const huff_options *options)
{
    enum { FIRST_RELEASE_SIZE = offsetof(huff_options, format) + sizeof options->format };
    *resolved = (huff_options)HUFF_OPTIONS_INIT;
    if (options != NULL) {
        if (options->struct_size < FIRST_RELEASE_SIZE) {
            return HUFF_ERROR_ARGUMENT;
        }
        memcpy(resolved, options, min_size(options->struct_size, sizeof *resolved));
        /* A newer caller's extra fields must ask for nothing. */
        for (size_t i = sizeof *resolved; i < options->struct_size; i++) {
            if (((const uint8_t *)options)[i] != 0) {
                return HUFF_ERROR_ARGUMENT;
            }
        }
    }
    const int32_t level = resolved->level;
    if (level < 0 || level > HUFF_LEVEL_BEST || resolved->threads < 0 ||
        resolved->reserved != NULL || resolved->format < HUFF_FORMAT_HUF ||
        resolved->format > HUFF_FORMAT_ALGS4 || (uint64_t)resolved->long_mode > 1) {
        return HUFF_ERROR_ARGUMENT;
    }
    const bool may_be_fast = resolved->base == NULL && resolved->long_mode == 0;
    resolved->level = level >= 8                                ? HUFF_LEVEL_BEST
                      : level >= 1 && level <= 3 && may_be_fast ? HUFF_LEVEL_FAST
                                                                : HUFF_LEVEL_DEFAULT;
    resolved->threads = resolved->threads > HUFF_MAX_THREADS ? HUFF_MAX_THREADS
                        : resolved->threads == 0             ? 1
                                                             : resolved->threads;
    return HUFF_OK;
}

huff_status huff_context_init(stream_context *context, const huff_options *resolved,
                              const pipeline_stages *stages, void *owner)
{
    context->options = *resolved;
    context->options.filter = NULL;
    context->jobs = 0;
    context->fault = no_fault();
    context->kernels = huff_kernels_best();
    context->line = huff_pipeline_create(stages, owner, (size_t)resolved->threads);
    return context->line == NULL ? HUFF_ERROR_MEMORY : HUFF_OK;
}

void huff_context_reset(stream_context *context)
{
    huff_input_start(&context->input, NULL, context->held);
    context->output = (frame_output){.to_memory = true};
    context->action = HUFF_FINISH;
    context->status = HUFF_OK;
    context->is_finished = false;
    context->whole = (content){0};
}

static void hold_whole(stream_context *context, const huff_source *source, const uint8_t *memory)
{
    context->whole = (content){source, memory, NULL, NULL, HUFF_NO_PART, ++context->jobs};
}

void huff_context_connect(stream_context *context, const huff_source *source, const huff_sink *sink)
{
    context->input.source = source;
    context->output = (frame_output){.sink = sink};
    if (source->read_at != NULL) {
        hold_whole(context, source, NULL);
    }
}

/*
 * A new huge page costs as much as coding a chunk, and then saves about 1% of the time. Work on
 * memory is often one of many short calls, for which the heap has warm pages. Work from callbacks
 * to callbacks is often a process's first, which would fault the heap's pages in one by one.
 */
static bool repays_mapping(const stream_context *context)
{
    enum { LONG_JOB = 32 * 1024 * 1024 };
    if (context->output.to_memory) {
        return context->input.left >= LONG_JOB;
    }
    return huff_input_may_be_long(&context->input);
}

huff_status huff_context_run(stream_context *context)
{
    frame_output *const output = &context->output;
    huff_output_write(output, output->pending, output->pending_size);
    context->is_starved = false;
    while (context->status == HUFF_OK && output->pending_size == 0 && !context->is_starved &&
           !context->is_finished) {
        huff_output_settle(output);
        huff_pipeline_run(context->line, repays_mapping(context));
    }
    return context->status == HUFF_OK && output->pending_size > 0 ? HUFF_AGAIN : context->status;
}

huff_status huff_context_push(stream_context *context, huff_buffers *buffers, huff_action action)
{
    if (context->status != HUFF_OK) {
        return context->status;
    }
    if (buffers == NULL || (buffers->in == NULL && buffers->in_size > 0) ||
        (buffers->out == NULL && buffers->out_size > 0) || (uint32_t)action > HUFF_FINISH ||
        (context->is_finished && (action != HUFF_FINISH || buffers->in_size > 0))) {
        return context->status = HUFF_ERROR_ARGUMENT;
    }
    context->action = action;
    context->input.next = buffers->in;
    context->input.left = buffers->in_size;
    context->output.next = buffers->out;
    context->output.left = buffers->out_size;
    if (action == HUFF_FINISH && context->input.position == 0 && context->input.end == 0) {
        context->memory = (memory_run){buffers->in, buffers->in_size};
        context->memory_source = huff_memory_source(&context->memory);
        hold_whole(context, &context->memory_source, buffers->in);
    }
    const huff_status status = huff_context_run(context);
    context->whole = (content){0};
    *buffers = (huff_buffers){context->input.next, context->input.left, context->output.next,
                              context->output.left};
    return status;
}

bool huff_context_deliver(stream_context *context, const job_result *result)
{
    if (result->status == HUFF_AGAIN) {
        context->is_starved = true;
        return false;
    }
    context->status = result->status;
    if (is_about_base(result->status)) {
        context->fault = result->fault;
    }
    if (result->status == HUFF_OK && result->size > 0) {
        context->status =
            huff_output_write(&context->output, result->bytes + result->start, result->size);
    }
    const huff_source *const source = context->input.source;
    if (context->status != HUFF_OK && source != NULL && source->cancel != NULL) {
        source->cancel(source->context);
    }
    context->is_finished = result->is_last;
    return context->status == HUFF_OK && !result->is_last;
}
