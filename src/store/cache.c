#include "store/cache.h"

#include "common/bytes.h"
#include "store/chain.h"
#include "store/rehearsal.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define STAGED_CACHE STAGED_PREFIX "cache"

/*
 * A record is a u32 length, the CRC of the rest, a u8 kind, the content's id, and then:
 *   a lineage   the u64 serial, u32 generation and u32 check of the object's file; its u64 size;
 *               the u32 seal of its chain, u32 load and u8 flags of its cost; the id of each base
 *   a sketch    the u32 distinct share, and each spot
 */
enum {
    KIND_LINEAGE = 1,
    KIND_SKETCH = 2,
    ID_SIZE = 12,
    HEAD_SIZE = 4 + 4 + 1 + ID_SIZE,
    NAME_SIZE = 8 + 4 + 4,
    LINEAGE_SIZE = HEAD_SIZE + NAME_SIZE + 8 + 4 + 4 + 1, /* Without the bases. */
    LOAD_UNIT = 1 << 16,
    COST_IS_KNOWN = 1,
    COST_NEEDS_ONE_THREAD = 2,
    SPOT_SIZE = 8 + 8 + 4 + 2 + 2,
    MOST_RECORD_SIZE = HEAD_SIZE + 4 + MOST_SPOTS * SPOT_SIZE,
    MOST_SPOTS_IN_MEMORY = 640 * 1024 /* In a store that has more, each sketch is cut short. */
};

_Static_assert(2 * MOST_RECORD_SIZE <= BUFFER_SIZE, "the buffer takes any record");

static uint8_t *put(uint8_t *dst, uint64_t value, size_t width)
{
    store_le(dst, value, width);
    return dst + width;
}

static uint8_t *put_id(uint8_t *dst, huff_part_id id)
{
    return put(put(dst, id.size, 8), id.crc32, 4);
}

/*
 * A lineage decides what is swept, so it must never pass for that of another generation. The check
 * alone does not tell them apart: a reference ends in its own CRC, which hides it from the file's.
 */
static uint8_t *put_name(uint8_t *dst, const object_name *name)
{
    return put(put(put(dst, name->serial, 8), name->generation, 4), name->check, 4);
}

static uint32_t u32_at(const uint8_t *src)
{
    return (uint32_t)load_le(src, 4);
}

static uint32_t object_at(const catalog *all, const uint8_t *id)
{
    return catalog_find(all, (huff_part_id){load_le(id, 8), u32_at(id + 8), 0});
}

typedef struct record {
    const uint8_t *bytes;
    size_t size;
    uint8_t kind;
    uint32_t index;
} record;

typedef bool record_visitor(cache *notes, const record *next, void *context);

/* Whether the record is about an object as it is now. */
static bool is_current(const catalog *all, const record *next)
{
    if (next->index == NO_OBJECT || !can_have_base(&all->objects[next->index])) {
        return false;
    }
    uint8_t name[NAME_SIZE];
    put_name(name, &all->objects[next->index].name);
    return next->kind == KIND_SKETCH || (next->kind == KIND_LINEAGE && next->size >= LINEAGE_SIZE &&
                                         memcmp(next->bytes + HEAD_SIZE, name, NAME_SIZE) == 0);
}

/* Visits the current records, up to the first that is not sound. Returns where that starts. */
static uint64_t visit_records(cache *notes, record_visitor *visit, void *context)
{
    uint8_t *const buffer = notes->all->store->buffer;
    for (uint64_t start = 0;;) {
        const ptrdiff_t count = read_all_at(notes->fd, buffer, BUFFER_SIZE, start);
        size_t at = 0;
        while (count - (ptrdiff_t)at >= HEAD_SIZE + 4) {
            const uint8_t *const bytes = buffer + at;
            const size_t size = u32_at(bytes);
            if (size < HEAD_SIZE + 4 || size > MOST_RECORD_SIZE || size > (size_t)count - at ||
                huff_checksum(0, bytes + 8, size - 8) != u32_at(bytes + 4)) {
                break;
            }
            const record next = {bytes, size, bytes[8], object_at(notes->all, bytes + 9)};
            if (is_current(notes->all, &next) && !visit(notes, &next, context)) {
                return start + at;
            }
            at += size;
        }
        if (at == 0) {
            return start;
        }
        start += at;
    }
}

static bool take_lineage(catalog *all, const record *next)
{
    const size_t count = (next->size - LINEAGE_SIZE) / ID_SIZE;
    uint32_t *const bases = arena_take(&all->memory, count * sizeof *bases);
    if (bases == NULL || count > MOST_CHAINED) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        bases[i] = object_at(all, next->bytes + LINEAGE_SIZE + ID_SIZE * i);
    }
    const uint8_t *const src = next->bytes + HEAD_SIZE + NAME_SIZE;
    const read_cost cost = {(double)u32_at(src + 12) / LOAD_UNIT,
                            (src[16] & COST_NEEDS_ONE_THREAD) != 0, (src[16] & COST_IS_KNOWN) != 0};
    all->lineages[next->index] = (lineage){
        .bases = bases, .base_count = (uint32_t)count, .cost = cost, .seal = u32_at(src + 8)};
    all->objects[next->index].stored = load_le(src, 8);
    all->objects[next->index].is_studied = true;
    return true;
}

/* Numbers the spots from 0 again, in the same order. Whatever a record says, each gets its own. */
static bool renumber(spot *spots, size_t count)
{
    uint16_t numbers[MOST_SPOTS] = {0};
    uint32_t end = 0;
    for (size_t i = 0; i < count; i++) {
        if (spots[i].order >= MOST_SPOTS || numbers[spots[i].order]++ != 0) {
            return false;
        }
        end = spots[i].order < end ? end : spots[i].order + 1U;
    }
    uint16_t next = 0;
    for (size_t order = 0; order < end; order++) {
        numbers[order] = numbers[order] != 0 ? next++ : 0;
    }
    for (size_t i = 0; i < count; i++) {
        spots[i].order = numbers[spots[i].order];
    }
    return true;
}

static bool take_sketch(catalog *all, const record *next, double share)
{
    const size_t whole = (next->size - HEAD_SIZE - 4) / SPOT_SIZE;
    const size_t count = min_size(whole, (size_t)((double)whole * share) + 1);
    spot *const spots = arena_take(&all->memory, count * sizeof *spots);
    for (size_t i = 0; spots != NULL && i < count; i++) {
        const uint8_t *const src = next->bytes + HEAD_SIZE + 4 + SPOT_SIZE * i;
        spots[i] = (spot){load_le(src, 8), load_le(src + 8, 8), u32_at(src + 16),
                          (uint16_t)load_le(src + 20, 2), (uint16_t)load_le(src + 22, 2)};
    }
    if (spots == NULL || !renumber(spots, count)) {
        return false;
    }
    object *const one = &all->objects[next->index];
    one->sketch = (sketch){spots, (uint32_t)count, u32_at(next->bytes + HEAD_SIZE)};
    one->is_sketched = true;
    return true;
}

static bool take_record(cache *notes, const record *next, void *share)
{
    return next->kind == KIND_LINEAGE
               ? take_lineage(notes->all, next)
               : share == NULL || take_sketch(notes->all, next, *(const double *)share);
}

/* With no share, it takes no sketches. Returns where the sound records end. */
static uint64_t take_records(cache *notes, double *share)
{
    catalog *const all = notes->all;
    const uint64_t end = visit_records(notes, take_record, share);
    for (uint32_t i = 0; i < all->count; i++) {
        lineage *const from = &all->lineages[i];
        if (!from->cost.is_known || from->seal != lineage_seal(all, i)) {
            from->cost = (read_cost){0};
        }
    }
    return end;
}

/* How much of each sketch there is room for. */
static double share_in_memory(const catalog *all)
{
    uint64_t spots = MOST_SPOTS_IN_MEMORY;
    uint64_t wanted = 0;
    for (uint32_t i = 0; i < all->count; i++) {
        const object *const one = &all->objects[i];
        wanted += can_have_base(one) ? sketch_spots(one->name.id.size) : 0;
    }
    return wanted <= spots ? 1 : (double)spots / (double)wanted;
}

static bool open_log(cache *notes, catalog *all, int flags)
{
    *notes = (cache){.all = all, .fd = -1};
    if (session_buffer(all->store) == NULL) {
        excuse_failure(all->store, NULL);
        return false;
    }
    notes->fd = session_open_file(all->store, IN_CACHE, CACHE_FILE, flags);
    return notes->fd >= 0;
}

void cache_open(cache *notes, catalog *all, bool is_writable)
{
    if (open_log(notes, all, is_writable ? O_RDWR | O_CREAT | O_APPEND : O_RDONLY)) {
        double share = share_in_memory(all);
        const uint64_t end = take_records(notes, &share);
        notes->is_writable = is_writable && (lseek(notes->fd, 0, SEEK_END) == (off_t)end ||
                                             ftruncate(notes->fd, (off_t)end) == 0);
    }
}

/* The cache of a large store may be larger than the content, which is then read without it. */
void cache_lend_lineages(catalog *all, uint64_t size)
{
    enum { LEAST_SIZE = 64 << 20 };
    cache notes = {.fd = -1};
    if (size >= LEAST_SIZE && open_log(&notes, all, O_RDONLY) &&
        (uint64_t)lseek(notes.fd, 0, SEEK_END) <= size / 16) {
        take_records(&notes, NULL);
    }
    cache_close(&notes);
}

void cache_close(cache *notes)
{
    close_quietly(notes->fd);
}

/* `end` is that of the record's own fields, which follow its head in the session's buffer. */
static void append(cache *notes, uint8_t kind, const object *one, const uint8_t *end)
{
    uint8_t *const buffer = notes->all->store->buffer;
    const size_t size = (size_t)(end - buffer);
    put_id(put(buffer + 8, kind, 1), one->name.id);
    put(put(buffer, size, 4), huff_checksum(0, buffer + 8, size - 8), 4);
    notes->is_writable = write_all(notes->fd, buffer, size);
}

void cache_add_lineage(cache *notes, uint32_t index)
{
    const catalog *const all = notes->all;
    const object *const one = &all->objects[index];
    const lineage *const from = &all->lineages[index];
    if (!notes->is_writable || !can_have_base(one) || one->is_garbled) {
        return;
    }
    const read_cost *const cost = &from->cost;
    uint8_t *dst = put(put_name(all->store->buffer + HEAD_SIZE, &one->name), one->stored, 8);
    dst = put(put(dst, lineage_seal(all, index), 4), (uint64_t)(cost->load * LOAD_UNIT), 4);
    *dst++ = (uint8_t)((cost->is_known ? COST_IS_KNOWN : 0) |
                       (cost->needs_one_thread ? COST_NEEDS_ONE_THREAD : 0));
    for (uint32_t i = 0; i < from->base_count; i++) {
        if (from->bases[i] == NO_OBJECT) {
            return;
        }
        dst = put_id(dst, all->objects[from->bases[i]].name.id);
    }
    append(notes, KIND_LINEAGE, one, dst);
}

void cache_add_sketch(cache *notes, uint32_t index)
{
    const object *const one = &notes->all->objects[index];
    if (!notes->is_writable || !one->is_sketched) {
        return;
    }
    uint8_t *dst = put(notes->all->store->buffer + HEAD_SIZE, one->sketch.distinct, 4);
    for (uint32_t i = 0; i < one->sketch.count; i++) {
        const spot *const next = &one->sketch.spots[i];
        dst = put(put(put(dst, next->rises, 8), next->digests, 8), next->rank, 4);
        dst = put(put(dst, next->order, 2), next->where, 2);
    }
    append(notes, KIND_SKETCH, one, dst);
}

/* Nothing is to rest on an object whose cost damage hides, and it is not to be recoded for that. */
static bool find_cost(catalog *all, uint32_t index)
{
    read_cost *const cost = &all->lineages[index].cost;
    if (!rehearse(cost, all, all->objects, &all->objects[index])) {
        if (!failed_on_file(all->store)) {
            return false;
        }
        excuse_failure(all->store, NULL);
        cost->load = MOST_LOAD;
    }
    return true;
}

bool cache_complete_lineages(cache *notes)
{
    catalog *const all = notes->all;
    for (uint32_t i = 0; i < all->count; i++) {
        const object *const one = &all->objects[i];
        const bool was_studied = one->is_studied;
        if (can_have_base(one) && !catalog_study(all, i)) {
            return false;
        }
        lineage_settle(all, all->lineages, i);
        const lineage *const from = &all->lineages[i];
        const bool lacked_cost = from->depth > 0 && !from->cost.is_known;
        if (lacked_cost && !find_cost(all, i)) {
            return false;
        }
        if (!was_studied || (lacked_cost && from->cost.is_known)) {
            cache_add_lineage(notes, i);
        }
    }
    return true;
}

static int feed(void *maker, const void *data, size_t size)
{
    sketcher_feed(maker, data, size);
    return 0;
}

/* A damaged object gets an empty sketch, so that it is neither chosen nor expanded again. */
static bool make_sketch(cache *notes, uint32_t index, double share)
{
    catalog *const all = notes->all;
    object *const one = &all->objects[index];
    spot *const spots = malloc(sketch_spots(one->name.id.size) * sizeof *spots);
    sketcher *const maker = sketcher_create(one->name.id.size);
    bool is_done = (spots != NULL && maker != NULL) || fail_memory(all->store);
    if (is_done) {
        object_reader reader;
        is_done = reader_open(&reader, all, one->name.id, FOR_STREAM) &&
                  reader_expand(&reader, &(huff_sink){maker, feed}, ONLY_PASS);
        reader_close(&reader);
    }
    sketch made = is_done ? sketcher_finish(maker, spots) : (sketch){spots, 0, WHOLE_SHARE};
    if (failed_on_damage(all->store)) {
        excuse_failure(all->store, "run 'huff-store check'");
        is_done = true;
    }
    if (is_done && spots != NULL) {
        one->sketch = made;
        one->is_sketched = true;
        cache_add_sketch(notes, index);
        made.count = (uint32_t)min_size(made.count, (size_t)(made.count * share) + 1);
        renumber(spots, made.count);
        made.spots = arena_take(&all->memory, made.count * sizeof *spots);
        is_done = made.spots != NULL || fail_memory(all->store);
        one->sketch = (sketch){0};
        if (made.spots != NULL) {
            memcpy(made.spots, spots, made.count * sizeof *spots);
            one->sketch = made;
        }
    }
    sketcher_free(maker);
    free(spots);
    return is_done;
}

static bool lacks_sketch(const object *one)
{
    return can_have_base(one) && !one->is_sketched && !one->is_unlinked;
}

bool cache_complete_sketches(cache *notes)
{
    catalog *const all = notes->all;
    uint64_t total = 0;
    for (uint32_t i = 0; i < all->count; i++) {
        const object *const one = &all->objects[i];
        total += lacks_sketch(one) ? one->name.id.size : 0;
    }
    if (total == 0) {
        return true;
    }
    session_start(all->store, "cache", total);
    const double share = share_in_memory(all);
    for (uint32_t i = 0; i < all->count; i++) {
        if (lacks_sketch(&all->objects[i]) && !make_sketch(notes, i, share)) {
            return false;
        }
    }
    return true;
}

typedef struct compaction {
    int fd;
    bool has_failed;
} compaction;

static bool copy_sketch(cache *notes, const record *next, void *context)
{
    compaction *const copy = context;
    copy->has_failed = next->kind == KIND_SKETCH && notes->all->objects[next->index].is_needed &&
                       !write_all(copy->fd, next->bytes, next->size);
    return !copy->has_failed;
}

void cache_compact(cache *notes)
{
    session *const store = notes->all->store;
    if (!notes->is_writable) {
        return;
    }
    compaction copy = {session_open_file(store, IN_TMP, STAGED_CACHE, O_WRONLY | O_CREAT | O_TRUNC),
                       false};
    if (copy.fd < 0) {
        return;
    }
    visit_records(notes, copy_sketch, &copy);
    cache next = {notes->all, copy.fd, !copy.has_failed};
    for (uint32_t i = 0; i < notes->all->count; i++) {
        if (notes->all->objects[i].is_needed) {
            cache_add_lineage(&next, i);
        }
    }
    if (!close_after(copy.fd, next.is_writable) ||
        renameat(store->folders[IN_TMP], STAGED_CACHE, store->folders[IN_CACHE], CACHE_FILE) != 0) {
        session_unmark(store, STAGED_CACHE);
    }
    notes->is_writable = false;
}
