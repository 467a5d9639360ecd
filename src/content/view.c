/* Walks up and down the levels. It does not recurse, since a chain is deeper than a small stack. */
#include "content/view.h"

#include <stdlib.h>

#include "content/level.h"
#include "frame/checksum.h"

/* In bytes expanded. A window of the longest chain, with no two links lined up, takes a quarter. */
#define ALLOWANCE ((uint64_t)2 << 30)

void huff_view_init(content_view *view, const kernel_table *kernels, const huff_base *base,
                    view_scratch *scratch)
{
    *view = (content_view){kernels, base, scratch, no_fault(), NULL};
}

void huff_view_release(content_view *view)
{
    for (size_t i = 0; view->state != NULL && i < view->state->count; i++) {
        free(view->state->levels[i]->allocation);
    }
    free(view->state);
}

/* NULL if memory runs out. */
static view_level *level_at(content_view *view, size_t index)
{
    if (view->state == NULL) {
        const size_t parts = view->base == NULL ? 0 : view->base->count;
        view->state = calloc(1, sizeof(view_state) + parts * sizeof(uint64_t));
    }
    view_state *const state = view->state;
    if (state != NULL && index == state->count) {
        state->levels[index] = huff_level_create();
        state->count += state->levels[index] != NULL;
    }
    return state != NULL && index < state->count ? state->levels[index] : NULL;
}

static void ask(view_level *level, const content *from, uint64_t position, size_t size)
{
    level->from = *from;
    level->position = position;
    level->size = size;
    level->is_back = false;
    level->hint = NULL;
    level->done = 0;
    level->whole = NULL;
}

static size_t needer_of(const content_view *view, size_t index)
{
    return index == 0 ? HUFF_NO_PART : view->state->levels[index - 1]->from.part;
}

static provider_hint *hint_for(const content_view *view, size_t index)
{
    const huff_part_id id = view->state->levels[index]->wanted->part;
    return &view->state->hints[(id.crc32 + id.size + needer_of(view, index)) % PROVIDER_HINTS];
}

/* Keeps the first failure that says more than that a part was not the one. */
static void note_failure(view_level *level, huff_status status, huff_base_fault fault)
{
    if (level->failure == HUFF_OK || status == HUFF_ERROR_MEMORY) {
        level->failure = status;
        level->fault = fault;
    }
}

/* A part that is being expanded above cannot also lie beneath itself. */
static bool may_try(const content_view *view, size_t index, const content *candidate)
{
    view_level *const level = view->state->levels[index];
    for (size_t above = 0; above < index; above++) {
        if (is_same_content(&view->state->levels[above]->from, candidate)) {
            if (candidate->part != needer_of(view, index) && level->search.round != ROUND_ANY) {
                note_failure(level, HUFF_ERROR_BASE_CIRCLE,
                             (huff_base_fault){candidate->part, level->wanted->part});
            }
            return false;
        }
    }
    return candidate->map == NULL || view->state->failed[candidate->part] != view->state->stamp;
}

static huff_status give_up(content_view *view, size_t index)
{
    view_level *const level = view->state->levels[index];
    const size_t needer = needer_of(view, index);
    if (level->search.unreadable > 0) {
        note_failure(level, level->search.status,
                     (huff_base_fault){level->search.unreadable - 1, level->wanted->part});
    }
    note_failure(level, needer == HUFF_NO_PART ? HUFF_ERROR_BASE_WRONG : HUFF_ERROR_BASE_INCOMPLETE,
                 (huff_base_fault){needer, level->wanted->part});
    view->fault = level->fault;
    return level->failure;
}

/* Puts the level to the next part that may hold its window. Returns false if there is none. */
static bool try_next_part(const content_view *view, size_t index)
{
    view_level *const level = view->state->levels[index];
    const chunk_reference *const wanted = level->wanted;
    const provider_hint *const hint = hint_for(view, index);
    content next = hint->provider;
    bool is_found = level->is_hinted && next.source != NULL && is_same_id(hint->id, wanted->part) &&
                    hint->needer == needer_of(view, index) &&
                    huff_provider_reaches(&level->search, &next) && may_try(view, index, &next);
    level->is_hinted = false;
    level->is_trusted = is_found && wanted->part.size > 0 && !view->state->is_wary;
    view->state->has_trusted |= level->is_trusted;
    while (!is_found && level->failure != HUFF_ERROR_MEMORY && view->state->allowance > 0 &&
           huff_provider_next(&level->search, &next)) {
        is_found = may_try(view, index, &next);
    }
    if (is_found) {
        ask(level, &next, wanted->position, wanted->size);
    }
    return is_found;
}

/* Sets a level to fetch a chunk's window. `frame` is a mark in the chunk's frame, or before it. */
static huff_status open_level(content_view *view, size_t index, const frame_record *chunk,
                              const chunk_reference *wanted, const content *own,
                              const reader_mark *frame)
{
    const size_t needer = needer_of(view, index);
    const uint32_t depth =
        (index == 0 ? 0 : view->state->levels[index - 1]->depth) + needs_part(chunk);
    view->fault = (huff_base_fault){needer, wanted->part};
    if (needs_part(chunk) ? view->base == NULL : own->source == NULL) {
        return needs_part(chunk) ? HUFF_ERROR_BASE_MISSING : HUFF_ERROR_READ_BACK;
    }
    if (depth > HUFF_MAX_DEPTH) {
        return HUFF_ERROR_BASE_DEPTH;
    }
    view_level *const level = level_at(view, index);
    if (level == NULL) {
        return HUFF_ERROR_MEMORY;
    }
    if (index == 0) {
        view->state->allowance = ALLOWANCE;
        view->state->stamp++;
    }
    level->wanted = wanted;
    level->depth = depth;
    level->is_trusted = false;
    if (!needs_part(chunk)) {
        ask(level, own, frame->frame_offset + wanted->position, wanted->size);
        level->is_back = true;
        level->hint = frame;
        return HUFF_OK;
    }
    level->search = (provider_search){view->base, wanted, .is_for_part = needer != HUFF_NO_PART};
    level->is_hinted = true;
    level->failure = HUFF_OK;
    return try_next_part(view, index) ? HUFF_OK : give_up(view, index);
}

static bool has_right_sum(const content_view *view, const view_level *level)
{
    return level->wanted->part.size == 0 ||
           checksum_holds(view->kernels->weighted_sum(level->bytes, level->size),
                          level->wanted->sum);
}

/* The sum of a trusted window at the top is taken later, once decoding has brought it in. */
static bool is_right_window(const content_view *view, size_t index)
{
    const view_level *const level = view->state->levels[index];
    if (level->is_trusted) {
        return index == 0 || has_right_sum(view, level);
    }
    const uint32_t crc =
        level->whole != NULL ? level->whole->crc : view->kernels->crc32(level->bytes, level->size);
    return checksum_holds(crc, level->wanted->crc) && has_right_sum(view, level);
}

/* Judges a level that has come to an end. HUFF_AGAIN means that it has another part to try. */
static huff_status close_level(content_view *view, size_t index, huff_status status)
{
    view_state *const state = view->state;
    view_level *const level = state->levels[index];
    const bool is_right =
        status == HUFF_OK && (level->wanted == NULL || is_right_window(view, index));
    if (level->is_back && status == HUFF_OK && !is_right) {
        status = HUFF_ERROR_CHECKSUM;
    }
    if (level->from.part != HUFF_NO_PART && !is_about_base(status)) {
        view->fault = (huff_base_fault){.part = level->from.part};
        if (level->wanted != NULL) {
            view->fault.sought = level->wanted->part;
        }
        status = blamed_on_part(status);
    } else if (status == HUFF_ERROR_BASE_DEPTH) {
        view->fault = (huff_base_fault){.part = level->from.part};
    }
    if (level->wanted == NULL || level->is_back) {
        return status;
    }
    if (status == HUFF_OK) {
        state->stamp += level->from.map != NULL;
    } else {
        state->failed[level->from.part] = state->stamp;
        note_failure(level, status, view->fault);
    }
    if (is_right) {
        *hint_for(view, index) =
            (provider_hint){level->wanted->part, needer_of(view, index), level->from};
        return HUFF_OK;
    }
    huff_provider_missed(&level->search, &level->from);
    return try_next_part(view, index) ? HUFF_AGAIN : give_up(view, index);
}

/* Fills the top level, which has been asked for its window. */
static huff_status run(content_view *view)
{
    view_level **const levels = view->state->levels;
    size_t index = 0;
    huff_status status = huff_level_fill(view, levels[0]);
    for (;;) {
        view_level *const level = levels[index];
        if (status == HUFF_AGAIN) {
            status = open_level(view, index + 1, &level->chunk, &level->reference, &level->from,
                                &level->mark);
            status = status == HUFF_OK ? huff_level_fill(view, levels[++index]) : status;
            continue;
        }
        status = close_level(view, index, status);
        if (status == HUFF_AGAIN) {
            status = huff_level_fill(view, level);
        } else if (index == 0) {
            return status;
        } else {
            index--;
            status =
                status == HUFF_OK ? huff_level_resume(view, levels[index], level->bytes) : status;
        }
    }
}

/* After an attempt: whether to make it again, comparing every window's CRC. */
static bool turns_wary(const content_view *view, huff_status status)
{
    view_state *const state = view->state;
    if (state == NULL) {
        return false;
    }
    state->is_wary = status != HUFF_OK && state->has_trusted;
    state->has_trusted = false;
    return state->is_wary;
}

static huff_status read_once(content_view *view, const content *from, uint64_t position,
                             size_t size, const uint8_t **bytes)
{
    view_level *const level = level_at(view, 0);
    if (level == NULL) {
        return HUFF_ERROR_MEMORY;
    }
    view->state->allowance = ALLOWANCE;
    view->state->stamp++;
    level->wanted = NULL;
    level->depth = from->part != HUFF_NO_PART;
    ask(level, from, position, size);
    const huff_status status = run(view);
    *bytes = level->bytes;
    return status;
}

huff_status huff_view_read(content_view *view, const content *from, uint64_t position, size_t size,
                           const uint8_t **bytes)
{
    huff_status status;
    do {
        status = read_once(view, from, position, size, bytes);
    } while (turns_wary(view, status));
    return status;
}

static huff_status expand_once(content_view *view, const chunk_in_hand *chunk, const content *own,
                               const reader_mark *frame, uint8_t *dst)
{
    expansion_scratch *const scratch = &view->scratch->expansion;
    if (!has_reference(chunk->record)) {
        return huff_chunk_expand(scratch, view->kernels, chunk, NULL, dst);
    }
    field_cursor cursor = {chunk->payload, chunk->record->payload_size, HUFF_OK};
    const chunk_reference wanted = huff_reference_take(&cursor, chunk->record);
    huff_status status = cursor.status;
    status = status == HUFF_OK ? open_level(view, 0, chunk->record, &wanted, own, frame) : status;
    status = status == HUFF_OK ? run(view) : status;
    if (status != HUFF_OK) {
        return status;
    }
    const view_level *const top = view->state->levels[0];
    status = huff_chunk_expand(scratch, view->kernels, chunk, top->bytes, dst);
    return status == HUFF_OK && top->is_trusted && !has_right_sum(view, top) ? HUFF_ERROR_BASE_WRONG
                                                                             : status;
}

huff_status huff_view_expand(content_view *view, const chunk_in_hand *chunk, const content *own,
                             const reader_mark *frame, uint8_t *dst)
{
    huff_status status;
    do {
        status = expand_once(view, chunk, own, frame, dst);
    } while (turns_wary(view, status));
    return status;
}
