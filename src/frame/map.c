/*
 * An index ends its frame and gives its length, so indexed frames can be walked backward from the
 * end of the source. Anything before them is hopped through, from header to header. The backward
 * walk is trusted only if the hops land exactly where it stopped.
 */
#include "frame/map.h"

#include <stdlib.h>

#include "filter/filter.h"
#include "stream/io.h"

void huff_map_init(frame_map *map, size_t most_marks)
{
    *map = (frame_map){.lock = PTHREAD_MUTEX_INITIALIZER, .most = most_marks};
    huff_map_clear(map, true);
}

void huff_map_destroy(frame_map *map)
{
    free(map->entries);
    pthread_mutex_destroy(&map->lock);
}

void huff_map_clear(frame_map *map, bool uses_indexes)
{
    map->has_surveyed = !uses_indexes;
    map->run = (indexed_run){0};
    map->content_size = SIZE_UNKNOWN;
    map->stride = 1;
    map->count = 0;
}

/* Under the lock: how many marks lie at or before `offset`. */
static size_t marks_up_to(const frame_map *map, uint64_t offset)
{
    size_t low = 0;
    for (size_t high = map->count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (content_offset_of(&map->entries[middle].mark) <= offset) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

/* Under the lock. A full map drops every other mark, so its size has a bound whatever the data's.
 */
static bool make_room(frame_map *map)
{
    if (map->count == map->most) {
        size_t kept = 0;
        size_t spared = 0;
        for (size_t i = 0; i < map->count; i++) {
            const bool is_spared =
                i % 2 == 1 && map->entries[i].follows_damage && spared++ < map->most / 4;
            if (i % 2 == 0 || is_spared) {
                map->entries[kept++] = map->entries[i];
            }
        }
        map->count = kept;
        map->stride = min_u64(2 * map->stride, UINT32_MAX);
    }
    if (map->count == map->capacity) {
        const size_t capacity = map->capacity > 0 ? 2 * map->capacity : 4;
        map_entry *const entries = realloc(map->entries, capacity * sizeof *entries);
        if (entries == NULL) {
            return false; /* To forget costs only time. */
        }
        map->entries = entries;
        map->capacity = capacity;
    }
    return true;
}

/* Under the lock. */
static void insert(frame_map *map, const reader_mark *mark, bool follows_damage)
{
    const uint64_t offset = content_offset_of(mark);
    size_t place = marks_up_to(map, offset);
    if ((place == 0 || content_offset_of(&map->entries[place - 1].mark) != offset) &&
        make_room(map)) {
        place = marks_up_to(map, offset);
        memmove(map->entries + place + 1, map->entries + place,
                (map->count++ - place) * sizeof *map->entries);
        map->entries[place] = (map_entry){*mark, follows_damage};
    }
}

void huff_map_note_after_damage(frame_map *map, const reader_mark *mark)
{
    pthread_mutex_lock(&map->lock);
    insert(map, mark, true);
    pthread_mutex_unlock(&map->lock);
}

/* Keeps the mark if it saves enough hops: those made since the last one that was kept. */
static void offer(frame_map *map, const reader_mark *mark, uint64_t *hops)
{
    pthread_mutex_lock(&map->lock);
    if (*hops >= map->stride) {
        insert(map, mark, false);
        *hops = 0;
    }
    pthread_mutex_unlock(&map->lock);
}

/* The bytes before a position. If the source is shorter than it said, there are none. */
typedef struct source_tail {
    uint64_t end;
    size_t size;
    const uint8_t *bytes;
} source_tail;

/* It borrows the input's buffer. */
static huff_status read_tail(frame_input *input, uint64_t end, source_tail *tail)
{
    /* With the end mark, and a few zeros that may follow. */
    const size_t wanted = (size_t)min_u64(end, END_MAX_SIZE + 1024);
    size_t got = 0;
    const huff_status status =
        huff_source_read(input->source, end - wanted, input->held, wanted, wanted, &got);
    *tail = (source_tail){end, got == wanted ? wanted : 0, input->held};
    return status;
}

/*
 * The end of the last frame, or nothing if the source is not of the size that it said. A read far
 * past its real end may fail, so a failure there is left for the hops to meet, if it is real.
 */
static source_tail find_end(frame_input *input)
{
    const huff_source *const source = input->source;
    size_t got = 0;
    const bool is_past_end =
        huff_source_read(source, source->size, input->held, 1, 1, &got) == HUFF_OK && got == 0;
    source_tail tail = {.end = is_past_end ? source->size : 0};
    while (tail.size < min_u64(tail.end, END_MAX_SIZE)) {
        if (read_tail(input, tail.end, &tail) != HUFF_OK || tail.size == 0) {
            return (source_tail){0};
        }
        for (; tail.size > 0 && tail.bytes[tail.size - 1] == 0; tail.size--) {
            tail.end--;
        }
    }
    return tail;
}

static bool take_index(frame_ledger *index, const source_tail *tail)
{
    return huff_ledger_from_index(index, tail->bytes, tail->size) &&
           index->now.position <= tail->end;
}

/* Enters the marks of the frame at `start`, whose index is in the reader's ledger. */
static huff_status enter_frame(frame_map *map, frame_reader *reader, uint64_t start,
                               uint64_t frame_offset)
{
    uint8_t bytes[FRAME_HEADER_MAX_SIZE];
    field_cursor cursor = {bytes, 0, HUFF_OK};
    const huff_status status = huff_source_read(reader->input->source, start, bytes, sizeof bytes,
                                                sizeof bytes, &cursor.left);
    const frame_header header = huff_frame_header_take(&cursor);
    if (status != HUFF_OK || cursor.status != HUFF_OK) {
        return status; /* A damaged header matters only to hops that come to it. */
    }
    const frame_ledger *const index = &reader->ledger;
    uint64_t hops = UINT64_MAX;
    offer(map, &(reader_mark){start + (size_t)(cursor.next - bytes), frame_offset, 0, 0, 0, header},
          &hops);
    for (size_t i = 0; i < huff_ledger_entries(index); i++) {
        const frame_mark *const entry = &index->entries[i];
        hops += index->stride;
        offer(map,
              &(reader_mark){start + entry->position, frame_offset, entry->offset,
                             (i + 1) * index->stride, entry->crc, header},
              &hops);
    }
    return HUFF_OK;
}

static void settle(frame_map *map, indexed_run run, uint64_t content_size)
{
    pthread_mutex_lock(&map->lock);
    map->has_surveyed = true;
    map->run = run;
    map->content_size = min_u64(map->content_size, content_size);
    pthread_mutex_unlock(&map->lock);
}

/* The hops have borne out the run, so its frames' offsets are known. */
static huff_status enter_run(frame_map *map, frame_reader *reader, indexed_run run,
                             uint64_t content_before)
{
    uint64_t left = run.content_size;
    for (uint64_t end = run.end; end > run.start;) {
        source_tail tail;
        huff_status status = read_tail(reader->input, end, &tail);
        if (status != HUFF_OK || !take_index(&reader->ledger, &tail) ||
            reader->ledger.now.offset > left) {
            return status != HUFF_OK ? status : HUFF_ERROR_INPUT_CHANGED;
        }
        end -= reader->ledger.now.position;
        left -= reader->ledger.now.offset;
        status = enter_frame(map, reader, end, content_before + left);
        if (status != HUFF_OK) {
            return status;
        }
    }
    settle(map, (indexed_run){0}, content_before + run.content_size);
    return HUFF_OK;
}

static huff_status survey(frame_map *map, frame_reader *reader)
{
    pthread_mutex_lock(&map->lock);
    const bool has_surveyed = map->has_surveyed;
    pthread_mutex_unlock(&map->lock);
    if (has_surveyed) {
        return HUFF_OK;
    }
    source_tail tail = find_end(reader->input);
    indexed_run run = {tail.end, tail.end, 0};
    const frame_ledger *const index = &reader->ledger;
    huff_status status = HUFF_OK;
    while (status == HUFF_OK && take_index(&reader->ledger, &tail) &&
           index->now.offset <= INT64_MAX - run.content_size) {
        run.start -= index->now.position;
        run.content_size += index->now.offset;
        if (index->now.position == run.end) {
            /* The usual case, of one frame. Its index need not be read again. */
            status = enter_frame(map, reader, 0, 0);
            if (status == HUFF_OK) {
                settle(map, (indexed_run){0}, run.content_size);
            }
            return status;
        }
        status = read_tail(reader->input, run.start, &tail);
    }
    if (status == HUFF_OK && run.start == 0 && run.end > 0) {
        return enter_run(map, reader, run, 0);
    }
    if (status == HUFF_OK) {
        settle(map, run, SIZE_UNKNOWN);
    }
    return status;
}

/* Puts the reader as near before `target` as is known. Returns false if no such byte exists. */
static bool approach(frame_map *map, frame_reader *reader, const reader_mark *hint, uint64_t target,
                     indexed_run *run, uint64_t *content_size)
{
    const reader_mark *best = hint != NULL && content_offset_of(hint) <= target ? hint : NULL;
    pthread_mutex_lock(&map->lock);
    const size_t before = marks_up_to(map, target);
    if (before > 0 && (best == NULL || content_offset_of(&map->entries[before - 1].mark) >
                                           content_offset_of(best))) {
        best = &map->entries[before - 1].mark;
    }
    if (best != NULL) {
        huff_reader_resume(reader, best);
    } else {
        huff_input_start(reader->input, reader->input->source, reader->input->held);
        huff_reader_start(reader, reader->input);
    }
    *run = map->run;
    *content_size = target >= map->content_size ? map->content_size : SIZE_UNKNOWN;
    pthread_mutex_unlock(&map->lock);
    return *content_size == SIZE_UNKNOWN;
}

huff_status huff_map_find(frame_map *map, frame_reader *reader, const reader_mark *hint,
                          uint64_t target, uint64_t *content_size)
{
    *content_size = SIZE_UNKNOWN;
    huff_status status = survey(map, reader);
    indexed_run run;
    bool goes_on = status == HUFF_OK && approach(map, reader, hint, target, &run, content_size);
    for (uint64_t hops = 0; goes_on && status == HUFF_OK; hops++) {
        if (reader->place == BETWEEN_FRAMES && reader->input->position == run.start &&
            run.start < run.end) {
            status = enter_run(map, reader, run, reader->frame_offset);
            goes_on = status == HUFF_OK && approach(map, reader, hint, target, &run, content_size);
            run = (indexed_run){0};
            continue;
        }
        reader_event event = FOUND_FRAME;
        status = huff_reader_next(reader, &event);
        if (status == HUFF_OK && event == FOUND_INPUT_END) {
            *content_size = reader->frame_offset;
            settle(map, (indexed_run){0}, *content_size);
            goes_on = false;
        } else if (status == HUFF_OK && event == FOUND_CHUNK) {
            offer(map, &reader->mark, &hops);
            goes_on = reader->frame_offset + reader->ledger.now.offset <= target;
            status = goes_on ? huff_input_skip(reader->input, reader->chunk.payload_size) : HUFF_OK;
        }
    }
    return status;
}

huff_status huff_map_bracket(frame_map *map, frame_reader *reader, uint64_t first, uint64_t end,
                             uint64_t positions[2])
{
    const huff_status status = survey(map, reader);
    pthread_mutex_lock(&map->lock);
    const size_t before = marks_up_to(map, first);
    const size_t after = marks_up_to(map, end - 1);
    const reader_mark from = before > 0 ? map->entries[before - 1].mark : (reader_mark){0};
    /* A chunk takes hardly more than its content. */
    const uint64_t content = end - content_offset_of(&from) + CHUNK_MAX_SIZE;
    positions[0] = from.position;
    positions[1] =
        first >= map->content_size ? from.position : from.position + content + content / 1024;
    if (after < map->count) {
        positions[1] = min_u64(positions[1], map->entries[after].mark.position);
    }
    pthread_mutex_unlock(&map->lock);
    return status;
}

huff_status huff_identify_by_index(frame_reader *reader, huff_part_id *id, bool *is_found)
{
    source_tail tail;
    const huff_status status = read_tail(reader->input, reader->input->source->size, &tail);
    const frame_ledger *const index = &reader->ledger;
    *is_found = false;
    if (status == HUFF_OK && take_index(&reader->ledger, &tail) &&
        index->now.position == tail.end) {
        /* The end mark finishes with the CRC. */
        const size_t back = huff_closing_size(index->chunks) + 4;
        *is_found = back <= tail.size;
        id->size = index->now.offset;
        id->crc32 = *is_found ? (uint32_t)load_le(tail.bytes + tail.size - back, 4) : 0;
    }
    return status;
}
