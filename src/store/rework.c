/*
 * A family is a set of objects that bases link together. To rework one is to go through its named
 * members from the oldest on, and choose the bases of each again, as adding it would.
 *
 *   A repair recodes only those that lose a base, and those that this pushes past a limit.
 *   A replay recodes every one whose choice differs, and so gives what a new store would have.
 *
 * Both are first tried on the sketches alone. The new generations are kept only if the family
 * really is smaller with them. Until then, all content is read through the old ones.
 */
#include "store/rework.h"

#include "store/chain.h"
#include "store/rehearsal.h"
#include "store/staging.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#define REPLAY_GAIN 0.02 /* Of the whole store. For less, a repair will do. */
#define HOPELESS 1.15    /* A family that is expected to grow by this is not even tried. */
#define NO_LOSS 1.002    /* So little more is worth paying for the removed content to be gone. */

enum { LITTLE_CONTENT = 64 << 20 }; /* Estimates are poor for so little, and a replay is quick. */

typedef struct rework {
    cache *notes;
    catalog *all;
    stager state;
    /* These are for every object. Outside the family in hand, they are the catalog's. */
    lineage *plan;
    object *made;     /* Its next generation, if that is staged. */
    bool *is_changed; /* It is recoded, or one beneath it is. */
    const uint32_t *members;
    size_t count;
    double store_size;
    double rate; /* Of the members that have no base. */
} rework;

typedef struct object_input {
    coding_input input;
    object_reader reader;
    pthread_mutex_t lock; /* Guards the reader and the status. */
    huff_status status;
} object_input;

static ptrdiff_t read_object(void *context, void *buffer, size_t size, uint64_t offset)
{
    object_input *const from = context;
    const uint64_t left = offset < from->input.source.size ? from->input.source.size - offset : 0;
    const size_t count = size < left ? size : (size_t)left;
    pthread_mutex_lock(&from->lock);
    if (from->status == HUFF_OK && count > 0) {
        from->status = session_advance(from->reader.store, count * MAIN_PASS / 4)
                           ? reader_read(&from->reader, buffer, offset, count)
                           : HUFF_ERROR_READ;
    }
    const bool is_read = from->status == HUFF_OK;
    pthread_mutex_unlock(&from->lock);
    return is_read ? (ptrdiff_t)count : -1;
}

static bool explain_object(const coding_input *input)
{
    const object_input *const from = (const object_input *)input;
    return reader_fail(&from->reader, from->status);
}

static base_request request_for(const rework *work, uint32_t index)
{
    return (base_request){.all = work->all,
                          .objects = work->made,
                          .lineages = work->plan,
                          .content = &work->all->objects[index],
                          .before = index,
                          .named_only = true};
}

static bool recode(rework *work, uint32_t index)
{
    catalog *const all = work->all;
    object *const made = &work->made[index];
    const path_text path = object_path(all, made);
    object_input from = {.input = {.explain = explain_object, .subject = path.text},
                         .lock = PTHREAD_MUTEX_INITIALIZER};
    from.input.source =
        (huff_source){.context = &from, .read_at = read_object, .size = made->name.id.size};
    lineage bases;
    bool is_done =
        reader_open(&from.reader, all, made->name.id, FOR_RANGES) &&
        stage_object(all, &work->state, request_for(work, index), &from.input, made, &bases);
    reader_close(&from.reader);
    pthread_mutex_destroy(&from.lock);
    if (is_done) {
        object_reader proof;
        is_done = reader_open_made(&proof, all, made, bases, FOR_STREAM) &&
                  reader_expand(&proof, NULL, QUICK_PASS);
        reader_close(&proof);
        work->plan[index] = bases;
    }
    return is_done;
}

double estimate_stored(const catalog *all, uint32_t index, double cost, double rate)
{
    const object *const one = &all->objects[index];
    const lineage *const from = &all->lineages[index];
    const double now = cost_against(all, &one->sketch, from->bases, from->base_count);
    const double stored = (double)one->stored + (cost - now) * rate * (double)one->name.id.size;
    return stored > 0 ? stored : 0;
}

static bool has_bases(const lineage *from, const base_choice *choice)
{
    size_t shared = 0;
    for (uint32_t i = 0; i < from->base_count; i++) {
        for (uint32_t j = 0; j < choice->count; j++) {
            shared += from->bases[i] == choice->bases[j];
        }
    }
    return shared == from->base_count && shared == choice->count;
}

/* Whether the object cannot stay as it is under the plan so far, in which it gets its new cost. */
static bool must_change(rework *work, uint32_t index, bool is_real, bool *must)
{
    const catalog *const all = work->all;
    lineage *const from = &work->plan[index];
    *must = false;
    for (uint32_t i = 0; i < from->base_count; i++) {
        *must |= !all->objects[from->bases[i]].is_named;
        work->is_changed[index] |= work->is_changed[from->bases[i]];
    }
    if (!*must && work->is_changed[index]) {
        if (!is_real) {
            from->cost.load +=
                lineage_load_beneath(work->plan, from) - lineage_load_beneath(all->lineages, from);
        } else if (!rehearse(&from->cost, all, work->made, &all->objects[index])) {
            return false;
        }
    }
    *must = *must || !lineage_is_within_limits(work->plan, from);
    return true;
}

static void reset_object(rework *work, uint32_t index)
{
    work->plan[index] = work->all->lineages[index];
    work->made[index] = work->all->objects[index];
    work->is_changed[index] = false;
}

static void reset_plan(rework *work)
{
    for (size_t i = 0; i < work->count; i++) {
        reset_object(work, work->members[i]);
    }
}

typedef struct outcome {
    double size;      /* Of the family. */
    uint64_t recoded; /* How much content. */
} outcome;

static bool pretend(rework *work, uint32_t index, const base_choice *choice, double *stored)
{
    uint32_t *const bases = arena_take(&work->all->memory, choice->count * sizeof *bases);
    if (bases == NULL) {
        return fail_memory(work->all->store);
    }
    work->plan[index] =
        (lineage){.bases = memcpy(bases, choice->bases, choice->count * sizeof *bases),
                  .base_count = choice->count};
    *stored = estimate_stored(work->all, index, choice->cost, work->rate);
    work->plan[index].cost.load = *stored / (double)work->all->objects[index].name.id.size +
                                  lineage_load_beneath(work->plan, &work->plan[index]);
    return true;
}

static bool go_through(rework *work, bool is_replay, bool is_real, outcome *result)
{
    *result = (outcome){0};
    reset_plan(work);
    for (size_t i = 0; i < work->count; i++) {
        const uint32_t index = work->members[i];
        const object *const one = &work->all->objects[index];
        work->plan[index].children = 0;
        if (!one->is_named) {
            continue;
        }
        bool is_forced = false;
        if (!must_change(work, index, is_real, &is_forced)) {
            return false;
        }
        const base_request request = request_for(work, index);
        base_choice choice;
        if ((is_forced || is_replay) && !choose_bases(&choice, &work->state.index, &request)) {
            return false;
        }
        double stored = (double)one->stored;
        if (is_forced || (is_replay && !has_bases(&work->plan[index], &choice))) {
            if (!(is_real ? recode(work, index) : pretend(work, index, &choice, &stored))) {
                return false;
            }
            stored = is_real ? (double)work->made[index].stored : stored;
            work->is_changed[index] = true;
            result->recoded += one->name.id.size;
        }
        lineage_settle(work->all, work->plan, index);
        result->size += stored;
    }
    return true;
}

static bool commit(rework *work)
{
    for (size_t i = 0; i < work->count; i++) {
        const uint32_t index = work->members[i];
        if (work->made[index].staged != 0 &&
            !catalog_replace(work->all, index, &work->made[index], work->plan[index])) {
            return false;
        }
        work->all->lineages[index] = work->plan[index];
    }
    return publish_objects(work->notes);
}

typedef struct family {
    double size;
    uint64_t content;
    bool is_sound;
    bool is_over_limits; /* As a command that is killed amid its renames may leave it. */
} family;

static family measure(rework *work)
{
    const catalog *const all = work->all;
    family found = {.is_sound = true};
    double stored_alone = 0;
    double content_alone = 1;
    for (size_t i = 0; i < work->count; i++) {
        const object *const one = &all->objects[work->members[i]];
        const lineage *const from = &all->lineages[work->members[i]];
        found.size += (double)one->stored;
        found.content += one->name.id.size;
        found.is_sound &= from->depth > 0;
        found.is_over_limits |= from->depth > 0 && !lineage_is_within_limits(all->lineages, from);
        stored_alone += from->base_count == 0 ? (double)one->stored : 0;
        content_alone += from->base_count == 0 ? (double)one->name.id.size : 0;
    }
    work->rate = stored_alone / content_alone;
    return found;
}

static bool rework_family(rework *work)
{
    session *const store = work->all->store;
    const family now = measure(work);
    outcome repair;
    outcome replay;
    if (!now.is_sound || work->count < 2) {
        return true;
    }
    if (!cache_complete_sketches(work->notes) || !go_through(work, false, false, &repair) ||
        !go_through(work, true, false, &replay)) {
        return false;
    }
    const bool is_little = now.content <= LITTLE_CONTENT;
    const bool is_replay = is_little || replay.size < repair.size - REPLAY_GAIN * work->store_size;
    outcome result = is_replay ? replay : repair;
    if (result.recoded == 0 ||
        (result.size > HOPELESS * now.size && !is_little && !now.is_over_limits)) {
        return true;
    }
    session_start(store, "recoding", result.recoded);
    if (!go_through(work, is_replay, true, &result)) {
        if (!failed_on_damage(store)) {
            return false;
        }
        excuse_failure(store, "what depends on it stays as it is; run 'huff-store check'");
    } else if (result.size <= NO_LOSS * now.size || now.is_over_limits) {
        return commit(work);
    }
    return discard_staged(store);
}

static uint32_t eldest_of(uint32_t *elders, uint32_t index)
{
    while (elders[index] != index) {
        index = elders[index] = elders[elders[index]];
    }
    return index;
}

/* Objects that have just been swept count too, since their going may matter to the rest. */
static void find_families(const catalog *all, uint32_t *elders)
{
    for (uint32_t i = 0; i < all->count; i++) {
        elders[i] = i;
    }
    for (uint32_t i = 0; i < all->count; i++) {
        for (uint32_t j = 0; j < all->lineages[i].base_count; j++) {
            if (all->lineages[i].bases[j] != NO_OBJECT) {
                const uint32_t a = eldest_of(elders, i);
                const uint32_t b = eldest_of(elders, all->lineages[i].bases[j]);
                elders[a > b ? a : b] = a > b ? b : a;
            }
        }
    }
}

/* Sets, at each family's eldest, whether it has lost anything. */
static void find_touched(const catalog *all, uint32_t *elders, const entry *removed, bool *touched)
{
    for (uint32_t i = 0; i < all->count; i++) {
        touched[i] = removed == NULL;
    }
    for (size_t i = 0; removed != NULL && i < removed->count; i++) {
        const uint32_t index = catalog_find(all, removed->items[i].object);
        if (index != NO_OBJECT && !all->objects[index].is_named) {
            touched[eldest_of(elders, index)] = true;
        }
    }
}

/* `numbers` has room for three for each object. */
static bool rework_touched(rework *work, const entry *removed, uint32_t *numbers, bool *touched)
{
    const catalog *const all = work->all;
    uint32_t *const elders = numbers;
    uint32_t *const younger = elders + all->count; /* Links each family, from its eldest on. */
    uint32_t *const members = younger + all->count;
    find_families(all, elders);
    find_touched(all, elders, removed, touched);
    memset(younger, 0xFF, all->count * sizeof *younger);
    for (uint32_t i = all->count; i-- > 0;) {
        const uint32_t eldest = eldest_of(elders, i);
        if (eldest != i) {
            younger[i] = younger[eldest];
            younger[eldest] = i;
        }
        reset_object(work, i);
        work->store_size += all->objects[i].is_needed ? (double)all->objects[i].stored : 0;
    }
    work->members = members;
    for (uint32_t eldest = 0; eldest < all->count; eldest++) {
        if (elders[eldest] == eldest && touched[eldest]) {
            work->count = 0;
            for (uint32_t i = eldest; i != NO_OBJECT; i = younger[i]) {
                members[work->count] = i;
                work->count += all->objects[i].is_needed;
            }
            if (!rework_family(work)) {
                return false;
            }
            reset_plan(work);
        }
    }
    return true;
}

bool rework_families(cache *notes, const entry *removed)
{
    const size_t room = (size_t)notes->all->count + 1;
    rework work = {.notes = notes,
                   .all = notes->all,
                   .plan = malloc(room * sizeof *work.plan),
                   .made = malloc(room * sizeof *work.made),
                   .is_changed = malloc(room * sizeof *work.is_changed)};
    uint32_t *const numbers = malloc(3 * room * sizeof *numbers);
    bool *const touched = calloc(room, sizeof *touched);
    const bool is_done = work.plan != NULL && work.made != NULL && work.is_changed != NULL &&
                                 numbers != NULL && touched != NULL
                             ? rework_touched(&work, removed, numbers, touched)
                             : fail_memory(notes->all->store);
    stager_free(&work.state);
    free(work.plan);
    free(work.made);
    free(work.is_changed);
    free(numbers);
    free(touched);
    return is_done;
}
