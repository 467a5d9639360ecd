/*
 * Finding the chunk that holds a byte of the content, and remembering the way. A map is a bounded
 * list of marks, from indexes and from hops between headers. Any number of threads may share one.
 */
#ifndef HUFF_FRAME_MAP_H
#define HUFF_FRAME_MAP_H

#include <pthread.h>

#include "frame/reader.h"

#define SIZE_UNKNOWN UINT64_MAX

/* Powers of two, since a map grows by doubling. */
enum { MARKS_FOR_A_FILE = 8192, MARKS_FOR_A_PART = 1024 };

/* Indexed frames at the end of the source. */
typedef struct indexed_run {
    uint64_t start;
    uint64_t end;
    uint64_t content_size;
} indexed_run;

typedef struct map_entry {
    reader_mark mark;
    bool follows_damage; /* No hop leads to it, so it is the last to be dropped. */
} map_entry;

typedef struct huff_map {
    pthread_mutex_t lock; /* It guards the rest, and is never held through a read. */
    bool has_surveyed;    /* The end of the source, for indexes. */
    indexed_run run;      /* Empty once its marks have been entered. */
    uint64_t content_size;
    uint64_t stride; /* How many hops are worth a mark. */
    size_t most;
    size_t count;
    size_t capacity;
    map_entry *entries; /* In order. */
} frame_map;

void huff_map_init(frame_map *map, size_t most_marks);
void huff_map_destroy(frame_map *map);

/* Starts on other data, and keeps the memory. Without `uses_indexes`, marks come from hops alone.
 */
void huff_map_clear(frame_map *map, bool uses_indexes);

/* Enters a mark that hops would not come to. */
void huff_map_note_after_damage(frame_map *map, const reader_mark *mark);

/*
 * Leaves the reader as it is after FOUND_CHUNK, at the chunk that holds `target`, and sets
 * *content_size to SIZE_UNKNOWN. If there is no such byte, it sets the size of all the content
 * instead. The reader's source needs read_at. `hint` is a mark that the caller has, or NULL.
 */
huff_status huff_map_find(frame_map *map, frame_reader *reader, const reader_mark *hint,
                          uint64_t target, uint64_t *content_size);

/* Positions in the source between which the content from `first` to `end` most likely lies. */
huff_status huff_map_bracket(frame_map *map, frame_reader *reader, uint64_t first, uint64_t end,
                             uint64_t positions[2]);

/* Sets *is_found, and the id if so, if the source is one frame with an index. It reads no chunk. */
huff_status huff_identify_by_index(frame_reader *reader, huff_part_id *id, bool *is_found);

#endif
