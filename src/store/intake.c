#include "store/intake.h"

#include "store/chain.h"
#include "store/staging.h"

#include <errno.h>

typedef struct intake {
    cache *notes;
    catalog *all;
    stager state;
    uint64_t stored;
} intake;

typedef struct file_input {
    coding_input input;
    session *store;
    file_content *file;
} file_input;

static bool explain_file(const coding_input *input)
{
    const file_input *const own = (const file_input *)input;
    return file_content_fail(own->file, own->store, input->subject);
}

/* The first pass finds the id and the sketch. A file that fits the buffer is left there. */
static bool survey(intake *work, const file_input *from, object *made, spot *spots)
{
    file_content *const file = from->file;
    uint8_t *const buffer = session_buffer(from->store);
    made->is_sketched = file->size >= LEAST_SKETCHED;
    sketcher *const maker = made->is_sketched ? sketcher_create(file->size) : NULL;
    bool is_done =
        (buffer != NULL && (maker != NULL || !made->is_sketched)) || fail_memory(work->all->store);
    file->quarters = QUICK_PASS;
    while (is_done && made->name.id.size < file->size) {
        const ptrdiff_t count = file_content_read(file, buffer, BUFFER_SIZE, made->name.id.size);
        is_done = count > 0 || explain_file(&from->input);
        if (count > 0) {
            made->name.id.crc32 = huff_checksum(made->name.id.crc32, buffer, (size_t)count);
            made->name.id.size += (size_t)count;
            if (maker != NULL) {
                sketcher_feed(maker, buffer, (size_t)count);
            }
        }
    }
    if (is_done && maker != NULL) {
        made->sketch = sketcher_finish(maker, spots);
    }
    sketcher_free(maker);
    file->memory = file->size <= BUFFER_SIZE ? buffer : NULL;
    file->quarters = MAIN_PASS;
    return is_done;
}

static bool keep_sketch(catalog *all, object *made)
{
    spot *const spots = arena_take(&all->memory, made->sketch.count * sizeof *spots);
    for (size_t i = 0; spots != NULL && i < made->sketch.count; i++) {
        spots[i] = made->sketch.spots[i];
    }
    made->sketch.spots = spots;
    return spots != NULL || fail_memory(all->store);
}

static bool add_object(intake *work, const file_input *from, object *made)
{
    catalog *const all = work->all;
    const base_request request = {
        .all = all, .objects = all->objects, .lineages = all->lineages, .before = all->count};
    lineage bases;
    if (!keep_sketch(all, made) ||
        !stage_object(all, &work->state, request, &from->input, made, &bases)) {
        return false;
    }
    const uint32_t index = catalog_add(all, made, bases);
    if (index == NO_OBJECT) {
        return false;
    }
    lineage_settle(all, all->lineages, index);
    cache_add_sketch(work->notes, index);
    work->stored += made->stored;
    return true;
}

/* Has the tidying that follows look at every family. */
static void ask_for_rework(session *store)
{
    session_mark(store, MARK_RECODE);
    store->is_behind = true;
}

/* The next generation stands alone, and so mends every file that was coded against this one. */
static bool mend_object(intake *work, const file_input *from, object *made, uint32_t index)
{
    catalog *const all = work->all;
    excuse_failure(all->store, "it is written again from this source");
    const base_request request = {
        .all = all, .objects = all->objects, .lineages = all->lineages, .before = 0};
    lineage bases;
    if (!stage_object(all, &work->state, request, &from->input, made, &bases) ||
        !catalog_replace(all, index, made, bases)) {
        return false;
    }
    lineage_settle(all, all->lineages, index);
    /* Its chunks may lie otherwise now, which changes what it costs to read those files. */
    ask_for_rework(all->store);
    if (all->objects[index].sketch.count == 0) { /* The index knows nothing of it. */
        const sketch known = all->objects[index].sketch;
        all->objects[index].sketch = made->sketch;
        cache_add_sketch(work->notes, index);
        all->objects[index].sketch = known;
    }
    work->stored += made->stored;
    return true;
}

/* If other bytes have its id, zeros are added to the content until it has one of its own. */
static bool find_object(intake *work, file_input *from, huff_part_id *id)
{
    spot spots[MOST_SPOTS];
    object made = {0};
    if (!survey(work, from, &made, spots)) {
        return false;
    }
    for (;; from->file->padding++) {
        *id = made.name.id;
        from->input.source = file_source_of(from->file);
        const uint32_t index = catalog_find(work->all, *id);
        if (index == NO_OBJECT) {
            return add_object(work, from, &made);
        }
        bool is_same = false;
        if (!object_compare(work->all, *id, from->file, from->input.subject, &is_same)) {
            return failed_on_damage(from->store) && mend_object(work, from, &made, index);
        }
        if (is_same) {
            /* It may be rubbish that a reader kept, while those beneath it were recoded. */
            const lineage *const known = &work->all->lineages[index];
            if (known->depth > 0 && !lineage_is_within_limits(work->all->lineages, known)) {
                ask_for_rework(from->store);
            }
            return true;
        }
        made.name.id = (huff_part_id){id->size + 1, huff_checksum(id->crc32, "", 1), 0};
    }
}

bool intake_files(source_tree *source, cache *notes, uint64_t *stored)
{
    intake work = {.notes = notes, .all = notes->all};
    bool is_done = true;
    for (size_t i = 0; is_done && i < source->tree.count; i++) {
        item *const thing = &source->tree.items[i];
        file_content file;
        if (thing->kind == ITEM_FILE && (is_done = source_open(source, thing, &file))) {
            const path_text path = source_path(source, thing);
            file_input from = {
                {.explain = explain_file, .subject = path.text}, source->store, &file};
            is_done = source_close(source, thing, &file, find_object(&work, &from, &thing->object));
        }
    }
    stager_free(&work.state);
    *stored = work.stored;
    return is_done;
}
