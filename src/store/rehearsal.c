/*
 * To expand a chunk takes its window, and so every chunk of the base that the window touches,
 * whole; and those take their own windows. A small or scattered window therefore reads far more
 * than it uses. This goes through the steps of content/view.c, but leaves the payloads unread.
 *
 * It is the one part of the store that reaches below include/, which does not say where windows
 * lie.
 */
#include "store/rehearsal.h"

#include "frame/map.h"
#include "store/held.h"

#include <stdlib.h>

enum {
    MOST_LEVELS = 4 * MOST_DEPTH, /* A chain may be twice as deep for a time, and refer back. */
    REMEMBERED = 16,              /* Headers of each object, to spare reading them again. */
    /* Restoring may go through the headers to study an object, to rehearse it and to expand it. */
    HEADER_PASSES = 3
};

typedef struct chunk_note {
    struct player *home;
    uint64_t offset;
    uint32_t size;
    uint64_t read;          /* To find it, and its payload. */
    chunk_reference window; /* Of size 0 if there is none. */
    bool refers_back;
} chunk_note;

typedef struct player {
    held_object held;
    uint64_t headers_read;
    frame_map map;
    reader_mark mark; /* Before the chunk that was found last. */
    chunk_note notes[REMEMBERED];
    size_t note_count;
} player;

/* A thread keeps two expanded chunks for each level of the chain. */
typedef struct thread_model {
    chunk_note kept[2 * MOST_LEVELS];
    uint8_t older[MOST_LEVELS];
    size_t levels; /* In use. */
    uint64_t read;
} thread_model;

typedef struct rehearsal {
    const catalog *all;
    const object *objects;
    double most_read;
    thread_model alone;
    thread_model crowded; /* Other threads took the chunks before, so it has nothing of use. */
    header_walk walk;
    size_t count;
    player *players[MOST_HELD + 1];
} rehearsal;

static bool fail_damaged(const rehearsal *work, const player *at)
{
    session *const store = work->all->store;
    return fail_data(store, HUFF_ERROR_DAMAGED, held_path(store, &at->held).text, "damaged");
}

/* NULL is a failure. */
static player *add_player(rehearsal *work, const object *one)
{
    player *const next = calloc(1, sizeof *next);
    if (next == NULL) {
        fail_memory(work->all->store);
        return NULL;
    }
    work->players[work->count++] = next;
    huff_map_init(&next->map, MARKS_FOR_A_PART);
    return held_open(&next->held, work->all, one) ? next : NULL;
}

/* The object that holds a chunk's window. NULL is a failure. */
static player *base_of(rehearsal *work, const chunk_note *chunk)
{
    if (chunk->refers_back) {
        return chunk->home;
    }
    for (size_t i = 0; i < work->count; i++) {
        if (same_id(work->players[i]->held.name.id, chunk->window.part)) {
            return work->players[i];
        }
    }
    const uint32_t index = catalog_find(work->all, chunk->window.part);
    if (index == NO_OBJECT || work->count > MOST_HELD) {
        fail_damaged(work, chunk->home);
        return NULL;
    }
    return add_player(work, &work->objects[index]);
}

static bool holds(const chunk_note *chunk, const player *from, uint64_t offset)
{
    return chunk->home == from && offset - chunk->offset < chunk->size;
}

static ptrdiff_t read_headers(void *context, void *buffer, size_t size, uint64_t offset)
{
    player *const from = context;
    const huff_source source = held_source(&from->held);
    const ptrdiff_t count = source.read_at(source.context, buffer, size, offset);
    from->headers_read += count > 0 ? (uint64_t)count : 0;
    return count;
}

static bool find_chunk(rehearsal *work, player *from, uint64_t offset, chunk_note *found)
{
    for (size_t i = 0; i < REMEMBERED; i++) {
        if (holds(&from->notes[i], from, offset)) {
            *found = from->notes[i];
            return true;
        }
    }
    from->headers_read = 0;
    const huff_source source = {
        .context = from, .read_at = read_headers, .size = from->held.file.size};
    frame_reader *const reader = huff_walk_start(&work->walk, &source);
    uint64_t content_size = 0;
    huff_status status = huff_map_find(
        &from->map, reader, from->note_count > 0 ? &from->mark : NULL, offset, &content_size);
    *found = (chunk_note){.home = from};
    if (status == HUFF_OK && content_size == SIZE_UNKNOWN && has_reference(&reader->chunk)) {
        status = huff_reader_reference(reader, &found->window);
    }
    if (status != HUFF_OK || content_size != SIZE_UNKNOWN) {
        return status == HUFF_ERROR_READ ? held_fail(work->all->store, &from->held)
                                         : fail_damaged(work, from);
    }
    found->offset = content_offset_of(&reader->mark);
    found->size = reader->chunk.size;
    found->read = HEADER_PASSES * from->headers_read + reader->chunk.payload_size;
    found->refers_back = reader->chunk.tag == TAG_LONG_CHUNK;
    from->mark = reader->mark;
    from->notes[from->note_count++ % REMEMBERED] = *found;
    return true;
}

static const chunk_note *find_kept(thread_model *thread, const player *from, uint64_t offset)
{
    for (size_t i = 0; i < 2 * thread->levels; i++) {
        if (holds(&thread->kept[i], from, offset)) {
            thread->older[i / 2] = (uint8_t)(1 - i % 2);
            return &thread->kept[i];
        }
    }
    return NULL;
}

static const chunk_note *keep(thread_model *thread, size_t level, const chunk_note *chunk)
{
    for (; thread->levels <= level; thread->levels++) {
        thread->kept[2 * thread->levels].home = NULL;
        thread->kept[2 * thread->levels + 1].home = NULL;
    }
    chunk_note *const place = &thread->kept[2 * level + thread->older[level]];
    thread->older[level] ^= 1;
    *place = *chunk;
    return place;
}

static bool is_hopeless(const rehearsal *work, const thread_model *thread)
{
    return (double)thread->read > work->most_read;
}

/* Counts the chunk, and all that its window takes. `level` is where the window is put together. */
static bool expand(rehearsal *work, thread_model *thread, const chunk_note *chunk, size_t level)
{
    thread->read += chunk->read;
    if (chunk->window.size == 0) {
        return true;
    }
    player *const base = level < MOST_LEVELS ? base_of(work, chunk) : NULL;
    if (base == NULL) {
        return fail_damaged(work, chunk->home);
    }
    const uint64_t end = chunk->window.position + chunk->window.size;
    for (uint64_t offset = chunk->window.position; offset < end && !is_hopeless(work, thread);) {
        const chunk_note *beneath = find_kept(thread, base, offset);
        if (beneath == NULL) {
            chunk_note found;
            if (!find_chunk(work, base, offset, &found) ||
                !expand(work, thread, &found, level + 1)) {
                return false;
            }
            beneath = keep(thread, level, &found);
        }
        offset = beneath->offset + beneath->size;
    }
    return true;
}

static bool play(rehearsal *work, const object *one)
{
    player *const top = add_player(work, one);
    if (top == NULL) {
        return false;
    }
    chunk_note chunk = {0};
    for (uint64_t offset = 0; offset < one->name.id.size && !is_hopeless(work, &work->alone);
         offset += chunk.size) {
        work->crowded.levels = 0;
        if (!find_chunk(work, top, offset, &chunk) || !expand(work, &work->alone, &chunk, 0) ||
            !expand(work, &work->crowded, &chunk, 0)) {
            return false;
        }
    }
    return true;
}

bool rehearse(read_cost *cost, const catalog *all, const object *objects, const object *one)
{
    *cost = (read_cost){0};
    if (!can_have_base(one)) {
        return true;
    }
    rehearsal *const work = calloc(1, sizeof *work);
    if (work == NULL) {
        return fail_memory(all->store);
    }
    const double size = (double)one->name.id.size;
    work->all = all;
    work->objects = objects;
    work->most_read = HOPELESS_LOAD * size;
    const bool is_done = play(work, one);
    if (is_done) {
        cost->load = (double)work->alone.read / size;
        cost->needs_one_thread = (double)work->crowded.read / size > MOST_LOAD;
        cost->is_known = true;
    }
    for (size_t i = 0; i < work->count; i++) {
        close_quietly(work->players[i]->held.file.fd);
        huff_map_destroy(&work->players[i]->map);
        free(work->players[i]);
    }
    free(work);
    return is_done;
}
