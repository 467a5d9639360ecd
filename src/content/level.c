#include "content/level.h"

#include <stdlib.h>

#include "frame/table.h"

view_level *huff_level_create(void)
{
    uint8_t *const bytes = malloc(sizeof(view_level) + alignof(view_level));
    if (bytes == NULL) {
        return NULL;
    }
    view_level *const level = (view_level *)(bytes + (0 - (uintptr_t)bytes) % alignof(view_level));
    memset(level, 0, offsetof(view_level, expanded));
    level->allocation = bytes;
    for (size_t i = 0; i < 2; i++) {
        level->chunks[i] = (expanded_chunk){.bytes = level->expanded[i]};
    }
    return level;
}

static bool holds(const expanded_chunk *chunk, const content *from, uint64_t offset)
{
    return offset - chunk->offset < chunk->size && is_same_content(&chunk->from, from);
}

static huff_status read_as_it_lies(view_level *level)
{
    expanded_chunk *const held = &level->lying;
    if (level->from.memory != NULL) {
        level->bytes = level->from.memory + level->position;
        return HUFF_OK;
    }
    if (!holds(held, &level->from, level->position) ||
        !holds(held, &level->from, level->position + level->size - 1)) {
        held->size = 0;
        size_t got = 0;
        const huff_status status = huff_source_read(level->from.source, level->position,
                                                    level->window, level->size, level->size, &got);
        if (status != HUFF_OK || got < level->size) {
            return status == HUFF_OK && level->from.part == HUFF_NO_PART ? HUFF_ERROR_INPUT_CHANGED
                                                                         : HUFF_ERROR_READ;
        }
        *held = (expanded_chunk){level->from, level->position, .size = (uint32_t)level->size};
    }
    level->bytes = level->window + (level->position - held->offset);
    return HUFF_OK;
}

static const expanded_chunk *find_expanded(const view_state *state, const content *from,
                                           uint64_t offset)
{
    for (size_t i = 0; i < 2 * state->count; i++) {
        view_level *const home = state->levels[i / 2];
        if (holds(&home->chunks[i % 2], from, offset)) {
            home->older = 1 - i % 2;
            return &home->chunks[i % 2];
        }
    }
    return NULL;
}

static void take_from(view_level *level, const expanded_chunk *chunk)
{
    const size_t start = (size_t)(level->position + level->done - chunk->offset);
    const size_t size = min_size(level->size - level->done, chunk->size - start);
    if (size == level->size) {
        level->bytes = chunk->bytes + start;
        level->whole = size == chunk->size ? chunk : NULL;
    } else {
        level->lying.size = 0;
        level->bytes = level->window;
        memcpy(level->window + level->done, chunk->bytes + start, size);
    }
    level->done += size;
}

/* A small chunk costs its header's read. */
static bool pay_for_chunk(view_state *state, const frame_record *chunk)
{
    const uint64_t cost = 4096 + (uint64_t)chunk->size;
    state->allowance -= min_u64(state->allowance, cost);
    return state->allowance > 0;
}

static huff_status find_chunk(view_state *state, view_level *level)
{
    frame_reader *const reader = huff_walk_start(&state->walk, level->from.source);
    const uint64_t target = level->position + level->done;
    const reader_mark *hint = level->hint;
    if (is_same_content(&level->marked, &level->from) &&
        content_offset_of(&level->mark) <= target &&
        (hint == NULL || content_offset_of(hint) > target ||
         content_offset_of(hint) < content_offset_of(&level->mark))) {
        hint = &level->mark;
    }
    uint64_t content_size = 0;
    huff_status status = huff_map_find(level->from.map, reader, hint, target, &content_size);
    if (status != HUFF_OK || content_size != SIZE_UNKNOWN) {
        return status != HUFF_OK ? status : HUFF_ERROR_DAMAGED;
    }
    level->chunk = reader->chunk;
    level->mark = reader->mark;
    level->marked = level->from;
    if (level->is_back && level->chunk.tag == TAG_LONG_CHUNK) {
        return HUFF_ERROR_DAMAGED;
    }
    if (!pay_for_chunk(state, &level->chunk)) {
        return HUFF_ERROR_BASE_DEPTH;
    }
    status = huff_table_check(level->from.table, &reader->header);
    if (status != HUFF_OK || !has_reference(&level->chunk)) {
        return status;
    }
    status = huff_reader_reference(reader, &level->reference);
    return status == HUFF_OK ? HUFF_AGAIN : status;
}

static huff_status expand(const content_view *view, view_level *level, const uint8_t *window)
{
    /* The window may lie in one of this level's own chunks. */
    const bool is_in_older =
        (uintptr_t)window - (uintptr_t)level->expanded[level->older] < CHUNK_MAX_SIZE;
    const size_t place = is_in_older ? 1 - level->older : level->older;
    expanded_chunk *const into = &level->chunks[place];
    into->size = 0;

    const frame_record *const record = &level->chunk;
    uint8_t *const payload = record->tag == TAG_STORED_CHUNK ? into->bytes : view->scratch->payload;
    size_t got = 0;
    huff_status status =
        huff_source_read(level->from.source, level->mark.position + huff_record_size(record),
                         payload, record->payload_size, record->payload_size, &got);
    if (status != HUFF_OK || got < record->payload_size) {
        return status != HUFF_OK ? status : HUFF_ERROR_TRUNCATED;
    }
    /* The kernels read past the payload. That changes no result, but valgrind cannot tell. */
    if (payload == view->scratch->payload) {
        memset(payload + got, 0, KERNEL_MARGIN);
    }
    /* The reference is read a second time here, and the window was found for the first. */
    field_cursor cursor = {payload, got, HUFF_OK};
    if (window != NULL && huff_reference_take(&cursor, record).size != level->reference.size) {
        return HUFF_ERROR_INPUT_CHANGED;
    }
    const chunk_in_hand chunk = {
        record, level->mark.header.has_table ? &level->from.table->code : NULL, payload, 0};
    status =
        huff_chunk_expand(&view->scratch->expansion, view->kernels, &chunk, window, into->bytes);
    if (status == HUFF_OK) {
        into->from = level->from;
        into->offset = content_offset_of(&level->mark);
        into->size = record->size;
        into->crc = record->crc;
        into->refers_back = record->tag == TAG_LONG_CHUNK;
        level->older = 1 - place;
        take_from(level, into);
    }
    return status;
}

huff_status huff_level_fill(const content_view *view, view_level *level)
{
    if (level->from.map == NULL) {
        return read_as_it_lies(level);
    }
    huff_status status = HUFF_OK;
    while (status == HUFF_OK && level->done < level->size) {
        const expanded_chunk *const chunk =
            find_expanded(view->state, &level->from, level->position + level->done);
        if (chunk == NULL) {
            status = find_chunk(view->state, level);
            status = status == HUFF_OK ? expand(view, level, NULL) : status;
        } else if (level->is_back && chunk->refers_back) {
            status = HUFF_ERROR_DAMAGED;
        } else {
            take_from(level, chunk);
        }
    }
    return status;
}

huff_status huff_level_resume(const content_view *view, view_level *level, const uint8_t *window)
{
    const huff_status status = expand(view, level, window);
    return status == HUFF_OK ? huff_level_fill(view, level) : status;
}
