/* Sizes as they were and as they are stored, and what a removal would free. */
#include "store/census.h"
#include "store/choose.h"
#include "store/places.h"
#include "store/rework.h"
#include "store/tidy.h"

#include <errno.h>
#include <string.h>

typedef struct tally {
    uint32_t uses;   /* By files, less those of the row in hand. */
    bool is_counted; /* In some row's stored size. */
    bool is_going;
} tally;

typedef struct lister {
    census found;
    cache notes;
    tally *tallies;
    store_row_visitor *visit;
    void *context;
} lister;

/* An object that no entry names counts with the first that needs it. */
static uint64_t count_stored(lister *work, uint32_t index, uint32_t depth)
{
    const catalog *const all = &work->found.all;
    if (index == NO_OBJECT || work->tallies[index].is_counted || depth > HUFF_MAX_DEPTH ||
        (depth > 0 && all->objects[index].is_named)) {
        return 0;
    }
    work->tallies[index].is_counted = true;
    uint64_t stored = all->objects[index].stored;
    for (uint32_t i = 0; i < all->lineages[index].base_count; i++) {
        stored += count_stored(work, all->lineages[index].bases[i], depth + 1);
    }
    return stored;
}

/* What the object would have for bases: in place of each that goes, those of that one. */
static void surviving_bases(const lister *work, uint32_t index, uint32_t *bases, size_t *count)
{
    const lineage *const from = &work->found.all.lineages[index];
    for (uint32_t i = 0; i < from->base_count; i++) {
        if (work->tallies[from->bases[i]].is_going) {
            surviving_bases(work, from->bases[i], bases, count);
        } else {
            chain_add(bases, count, MOST_BASES, from->bases[i]);
        }
    }
}

/* Whether it would lose a base. If so, *rate is that of the content at the bottom of its chain. */
static bool is_orphan(const lister *work, uint32_t index, double *rate)
{
    const catalog *const all = &work->found.all;
    const lineage *const from = &all->lineages[index];
    bool loses = false;
    for (uint32_t i = 0; from->depth > 0 && from->depth <= MOST_DEPTH && i < from->base_count;
         i++) {
        loses |= work->tallies[from->bases[i]].is_going;
    }
    if (!loses || work->tallies[index].is_going || !all->objects[index].is_needed) {
        return false;
    }
    while (all->lineages[index].base_count > 0) {
        index = all->lineages[index].bases[0];
    }
    *rate = (double)all->objects[index].stored / (double)all->objects[index].name.id.size;
    return true;
}

/* How much the objects that lose a base would grow. Each may also take the one before it. */
static double growth_of_orphans(const lister *work)
{
    const catalog *const all = &work->found.all;
    double growth = 0;
    double rate = 1;
    for (uint32_t i = 0, earlier = NO_OBJECT; i < all->count; i++) {
        if (is_orphan(work, i, &rate)) {
            uint32_t bases[MOST_BASES] = {earlier};
            size_t count = 1;
            surviving_bases(work, i, bases, &count);
            const double cost = cost_against(all, &all->objects[i].sketch, bases, count);
            growth += estimate_stored(all, i, cost, rate) - (double)all->objects[i].stored;
            earlier = i;
        }
    }
    return growth;
}

static bool find_frees(lister *work, const census_file *files, size_t count, store_row *row)
{
    const catalog *const all = &work->found.all;
    uint64_t certain = 0;
    for (size_t i = 0; i < count; i++) {
        const uint32_t index = census_object(&work->found, &files[i]);
        if (index != NO_OBJECT && --work->tallies[index].uses == 0) {
            work->tallies[index].is_going = true;
            row->frees += all->objects[index].stored;
            certain += all->lineages[index].children == 0 ? all->objects[index].stored : 0;
        }
    }
    const bool is_done = certain == row->frees || cache_complete_sketches(&work->notes);
    const double growth = is_done && certain < row->frees ? growth_of_orphans(work) : 0;
    row->is_estimate = growth != 0;
    if (growth > 0) {
        const double left = (double)row->frees - growth;
        row->frees = left > (double)certain ? (uint64_t)left : certain;
    }
    for (size_t i = 0; i < count; i++) {
        const uint32_t index = census_object(&work->found, &files[i]);
        if (index != NO_OBJECT) {
            work->tallies[index].uses++;
            work->tallies[index].is_going = false;
        }
    }
    return is_done;
}

static store_row row_of(lister *work, const census_file *files, size_t count, store_row *total)
{
    store_row row = {0};
    for (size_t i = 0; i < count; i++) {
        row.files += files[i].kind == ITEM_FILE;
        row.size += files[i].size;
        row.stored += count_stored(work, census_object(&work->found, &files[i]), 0);
    }
    total->files += row.files;
    total->size += row.size;
    total->stored += row.stored;
    return row;
}

/* `path` is NULL for one row of the whole entry. */
static bool list_entry(lister *work, const census_entry *next, const char *path, store_row *total)
{
    const size_t step = path != NULL ? 1 : next->count;
    for (size_t i = 0; i < next->count || (path == NULL && i == 0); i += step > 0 ? step : 1) {
        if (path != NULL && !path_is_within(next->files[i].path, path)) {
            continue;
        }
        store_row row = row_of(work, next->files + i, step, total);
        const path_text name = place_of(next->name, path != NULL ? next->files[i].path : "");
        row.name = name.text;
        row.kind = path != NULL ? next->files[i].kind : next->kind;
        if (!find_frees(work, next->files + i, step, &row)) {
            return false;
        }
        work->visit(work->context, &row);
    }
    return true;
}

static bool prepare(lister *work, session *store)
{
    census *const found = &work->found;
    if (!census_take(found, store)) {
        return false;
    }
    catalog *const all = &found->all;
    cache_open(&work->notes, all, false);
    for (uint32_t i = 0; i < all->count; i++) {
        if (!catalog_study(all, i)) {
            if (store->call->fault.error != ENOENT) { /* That is rubbish, just swept. */
                return false;
            }
            excuse_failure(store, NULL);
            all->objects[i].is_garbled = true;
        }
    }
    mark_needed(all);
    for (uint32_t i = 0; i < all->count; i++) {
        if (all->objects[i].is_needed) {
            lineage_settle(all, all->lineages, i);
        }
    }
    work->tallies = arena_take(&found->memory, all->count * sizeof *work->tallies);
    for (size_t i = 0; work->tallies != NULL && i < found->count; i++) {
        for (size_t j = 0; j < found->entries[i].count; j++) {
            const uint32_t index = census_object(found, &found->entries[i].files[j]);
            if (index != NO_OBJECT) {
                work->tallies[index].uses++;
            }
        }
    }
    return work->tallies != NULL || fail_memory(store);
}

/* With a name, the entries before it are counted too, so that its rows add up to its own. */
static bool list_entries(lister *work, const char *name, const char *path, store_row *total)
{
    session *const store = work->found.all.store;
    const census_entry *damaged = NULL;
    for (size_t i = 0; i < work->found.count; i++) {
        const census_entry *const next = &work->found.entries[i];
        if (name != NULL && strcmp(next->name, name) != 0) {
            row_of(work, next->files, next->count, &(store_row){0});
        } else if (next->damage != NULL) {
            damaged = next;
        } else if (!list_entry(work, next, path, total)) {
            return false;
        }
    }
    return damaged == NULL ||
           fail_data(store, HUFF_ERROR_DAMAGED, session_path(store, IN_ENTRIES, damaged->name).text,
                     damaged->damage);
}

bool store_list(store_call *call, const char *place, store_row_visitor *visit, void *context,
                store_row *total)
{
    *total = (store_row){.name = place != NULL ? place : call->path, .kind = ITEM_FOLDER};
    session store;
    lister work = {.notes.fd = -1, .visit = visit, .context = context};
    place_name parsed;
    entry tree = {0};
    const item *top = NULL;
    const bool is_done =
        session_open(&store, call, ROLE_READER) &&
        (place == NULL || (place_parse(&store, &parsed, place) &&
                           (top = place_load(&store, place, false, &tree)) != NULL)) &&
        prepare(&work, &store) &&
        list_entries(&work, top != NULL ? parsed.entry : NULL, top != NULL ? top->path : NULL,
                     total);
    entry_free(&tree);
    cache_close(&work.notes);
    census_free(&work.found);
    close_and_sweep(&store);
    return is_done;
}
