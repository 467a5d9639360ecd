#include "store/chain.h"
#include "store/intake.h"
#include "store/places.h"
#include "store/staging.h"
#include "store/tidy.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static uint64_t size_of(const entry *tree)
{
    return items_size(tree->items, tree->items + tree->count);
}

/* "." and ".." go by the name of the folder that they stand for. */
bool store_default_name(char name[PATH_MAX], const char *source)
{
    name[0] = '\0';
    char path[PATH_MAX] = "";
    if (!path_append(path, source)) {
        return false;
    }
    path_trim(path);
    const char *last = last_component(path);
    if (!is_plain_name(last, strlen(last))) {
        if (realpath(source, path) == NULL) {
            return false;
        }
        last = last_component(path);
    }
    return path_append(name, last);
}

/* Whether the entry has every item of the source, by path, kind, size and target. */
static bool has_items_of(const entry *known, const entry *tree)
{
    for (const item *thing = tree->items; thing < tree->items + tree->count; thing++) {
        const item *const twin = entry_find(known, thing->path);
        if (twin == NULL || twin->kind != thing->kind || twin->size != thing->size ||
            (thing->kind == ITEM_LINK && strcmp(twin->target, thing->target) != 0)) {
            return false;
        }
    }
    return true;
}

static bool has_paths_of(const entry *tree, const entry *known)
{
    size_t count = 0;
    while (count < known->count && entry_find(tree, known->items[count].path) != NULL) {
        count++;
    }
    return count == known->count;
}

/* Reads the store afresh, as any later command would, and holds each file against the source. */
static bool holds_source(source_tree *source, const char *name, const entry *known, bool *holds)
{
    *holds = has_items_of(known, &source->tree);
    if (!*holds) {
        return true;
    }
    session_start(source->store, name, size_of(&source->tree));
    catalog all;
    bool is_done = catalog_load(&all, source->store);
    for (size_t i = 0; is_done && *holds && i < source->tree.count; i++) {
        item *const thing = &source->tree.items[i];
        file_content file;
        if (thing->kind == ITEM_FILE && (is_done = source_open(source, thing, &file))) {
            const huff_part_id id = entry_find(known, thing->path)->object;
            file.padding = id.size - thing->size;
            file.quarters = ONLY_PASS;
            is_done = object_compare(&all, id, &file, source_path(source, thing).text, holds);
            is_done = source_close(source, thing, &file, is_done);
        }
    }
    catalog_free(&all);
    return is_done;
}

/* The sweep mark stands from the first object that is renamed until the entry names it. */
static bool write_entry(source_tree *source, store_growth *growth)
{
    session *const store = source->store;
    catalog all;
    cache notes = {.fd = -1};
    bool is_done = catalog_load(&all, store);
    if (is_done) {
        cache_open(&notes, &all, true);
        is_done = cache_complete_lineages(&notes) && cache_complete_sketches(&notes);
    }
    const bool was_marked = session_has_mark(store, MARK_SWEEP);
    session_mark(store, MARK_SWEEP);
    session_start(store, growth->name, growth->size);
    is_done = is_done && intake_files(source, &notes, &growth->stored) && publish_objects(&notes) &&
              entry_save(store, growth->name, &source->tree);
    if (is_done && !was_marked && all.superseded_count == 0) {
        session_unmark(store, MARK_SWEEP);
    }
    if (is_done && source->lists_lost > 0) {
        session_note(store, source->top,
                     "access control lists are not kept, so %zu of its modes %s",
                     source->lists_lost, source->lists_lost == 1 ? "is narrower" : "are narrower");
    }
    cache_close(&notes);
    catalog_free(&all);
    growth->is_new = is_done;
    return is_done;
}

static bool read_back(source_tree *source, const char *name)
{
    entry saved;
    bool holds = false;
    const bool is_done =
        entry_load(source->store, name, &saved) && holds_source(source, name, &saved, &holds);
    entry_free(&saved);
    return is_done && (holds || fail_data(source->store, HUFF_ERROR_CHECKSUM, source->top,
                                          "not removed: the entry does not read back the same"));
}

/* The mark lets a second run tell a source that is half removed from one that has changed. */
static bool remove_source(source_tree *source, const char *name)
{
    session *const store = source->store;
    const path_text mark = removing_mark(name);
    session_mark(store, mark.text);
    if (!session_has_mark(store, mark.text)) {
        return fail_inside(store, IN_TMP, mark.text, "write");
    }
    /* A command that was killed may have left the entry unsynced. */
    if (!session_sync(store, IN_ENTRIES) || !session_sync(store, IN_TMP) ||
        !source_remove(source)) {
        return false;
    }
    session_unmark(store, mark.text);
    return true;
}

/* *is_kept means that the entry stays as it is, and has been read back against the source. */
static bool judge_existing(source_tree *source, const char *name, const entry *known, bool *is_kept)
{
    session *const store = source->store;
    const store_call *const call = store->call;
    const bool is_half_removed = session_has_mark(store, removing_mark(name).text);
    const bool is_resumed = call->remove_source && is_half_removed;
    const bool may_be_same = is_resumed || (!call->force && known->count == source->tree.count);
    if (may_be_same && !holds_source(source, name, known, is_kept)) {
        if (!call->force || !failed_on_damage(store)) {
            return false;
        }
        excuse_failure(store, NULL);
    }
    if (!*is_kept && is_half_removed && !has_paths_of(&source->tree, known)) {
        return refuse(store, EEXIST, name,
                      "has files that an unfinished --rm took from its source, and would lose "
                      "them; add the rest with --as, or remove the entry first");
    }
    return *is_kept || call->force ||
           refuse(store, EEXIST, name, "the store has other content by this name; -f replaces it");
}

static bool add_scanned(source_tree *source, store_growth *growth)
{
    session *const store = source->store;
    const char *const name = growth->name;
    growth->size = size_of(&source->tree);
    entry known;
    const bool is_known = entry_load(store, name, &known);
    const bool is_absent = !is_known && store->call->fault.error == ENOENT;
    bool is_kept = false;
    bool is_done = is_known ? judge_existing(source, name, &known, &is_kept)
                            : is_absent || (store->call->force && failed_on_damage(store));
    if (is_done && !is_kept) {
        excuse_failure(store, NULL);
        if (!is_absent) {
            tidy_expect(store);
        }
        session_unmark(store, removing_mark(name).text);
        is_done = write_entry(source, growth);
        tidy_after(store, is_known && is_done ? &known : NULL);
    }
    entry_free(&known);
    return is_done && (!store->call->remove_source ||
                       ((is_kept || read_back(source, name)) && remove_source(source, name)));
}

/* Whatever can be wrong with the arguments shows before a store is made. */
static bool check_arguments(store_call *call, const char *source, const char *name, char *chosen)
{
    session unopened = {.call = call};
    excuse_failure(&unopened, NULL);
    struct stat found;
    if (stat(source, &found) != 0 ||
        !(name != NULL ? path_append(chosen, name) : store_default_name(chosen, source))) {
        return fail_system(&unopened, source, "add");
    }
    enum { LONGEST_NAME = 255 };
    const size_t length = strlen(chosen);
    return (is_plain_name(chosen, length) && length <= LONGEST_NAME) ||
           refuse(&unopened, EINVAL, chosen,
                  "cannot name an entry: use 1 to 255 bytes with no '/', other than . and ..");
}

bool store_add(store_call *call, const char *source, const char *name, store_growth *growth)
{
    *growth = (store_growth){0};
    if (!check_arguments(call, source, name, growth->name)) {
        return false;
    }
    session store;
    bool is_done = session_open(&store, call, ROLE_FOUNDER);
    if (is_done) {
        tidy_after(&store, NULL);
        source_tree scanned;
        is_done = source_scan(&scanned, &store, source) && add_scanned(&scanned, growth);
        source_free(&scanned);
    }
    session_close(&store);
    return is_done;
}
