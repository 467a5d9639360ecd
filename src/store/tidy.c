#include "store/tidy.h"

#include "store/places.h"
#include "store/rework.h"
#include "store/staging.h"

static bool mark_named(catalog *all)
{
    folder_listing names;
    bool is_done = session_list(all->store, IN_ENTRIES, &names);
    for (size_t i = 0; is_done && i < names.count; i++) {
        entry tree;
        is_done = entry_load(all->store, names.children[i]->d_name, &tree);
        for (size_t j = 0; is_done && j < tree.count; j++) {
            const item *const thing = &tree.items[j];
            const uint32_t index = catalog_find(all, thing->object);
            if (thing->kind == ITEM_FILE && index != NO_OBJECT) {
                all->objects[index].is_named = true;
            }
        }
        entry_free(&tree);
    }
    folder_listing_free(&names);
    return is_done;
}

/* A base is older than its child, unless it was lost and added again. Then it goes round again. */
void mark_needed(catalog *all)
{
    for (uint32_t i = 0; i < all->count; i++) {
        all->objects[i].is_needed = all->objects[i].is_named;
    }
    for (bool is_again = true; is_again;) {
        is_again = false;
        bool is_unsure = false; /* Some later object's bases are not all known. */
        for (uint32_t i = all->count; i-- > 0;) {
            object *const one = &all->objects[i];
            one->is_needed |= is_unsure && can_have_base(one);
            is_unsure |= one->is_needed && one->is_garbled;
            for (uint32_t j = 0; one->is_needed && j < all->lineages[i].base_count; j++) {
                const uint32_t base = all->lineages[i].bases[j];
                if (base != NO_OBJECT && !all->objects[base].is_needed) {
                    all->objects[base].is_needed = true;
                    is_again |= base > i;
                }
            }
        }
    }
}

static bool has_rubbish(const catalog *all)
{
    bool has_any = all->superseded_count > 0;
    for (uint32_t i = 0; i < all->count; i++) {
        has_any |= !all->objects[i].is_needed && !all->objects[i].is_unlinked;
    }
    return has_any;
}

/*
 * What makes an object rubbish must be durable before it goes. Children go before their bases.
 * *is_swept is false if a reader is in the way.
 */
static bool sweep(catalog *all, bool *is_swept)
{
    session *const store = all->store;
    mark_needed(all);
    *is_swept = !has_rubbish(all);
    if (*is_swept || session_has_readers(store)) {
        return true;
    }
    *is_swept = session_sync(store, IN_ENTRIES) && session_sync(store, IN_OBJECTS);
    while (*is_swept && all->superseded_count > 0) {
        *is_swept = session_unlink(store, IN_OBJECTS,
                                   name_of(&all->superseded[--all->superseded_count]).text);
    }
    for (uint32_t i = all->count; *is_swept && i-- > 0;) {
        object *const one = &all->objects[i];
        if (!one->is_needed && !one->is_unlinked) {
            one->is_unlinked = *is_swept =
                session_unlink(store, IN_OBJECTS, name_of(&one->name).text);
        }
    }
    return *is_swept;
}

/* Sweeping comes first too, since on a full disk that makes the room for recoding. */
static bool tidy_catalog(cache *notes, const entry *removed, bool may_recode)
{
    catalog *const all = notes->all;
    session *const store = all->store;
    bool is_swept = false;
    if (!cache_complete_lineages(notes) || !mark_named(all) || !sweep(all, &is_swept)) {
        return false;
    }
    if (may_recode) {
        if (!rework_families(notes, removed) || !sweep(all, &is_swept)) {
            return false;
        }
        session_unmark(store, MARK_RECODE);
    }
    cache_compact(notes);
    if (is_swept) {
        session_unmark(store, MARK_SWEEP);
    } else {
        session_mark(store, MARK_SWEEP);
        session_note(store, store->call->path, "being read: the space is freed when that ends");
    }
    return true;
}

static bool run(session *store, const entry *removed, bool may_recode)
{
    catalog all = {0};
    cache notes = {.fd = -1};
    bool is_done = discard_staged(store) && catalog_load(&all, store);
    if (is_done) {
        cache_open(&notes, &all, true);
        is_done = tidy_catalog(&notes, removed, may_recode);
    }
    cache_close(&notes);
    catalog_free(&all);
    if (!is_done) {
        discard_staged(store);
    }
    return is_done;
}

void tidy_expect(session *store)
{
    store->is_behind |= session_has_mark(store, MARK_RECODE);
    session_mark(store, MARK_SWEEP);
    session_mark(store, MARK_RECODE);
}

bool tidy(session *store, const entry *removed)
{
    return run(store, store->is_behind ? NULL : removed, true);
}

void tidy_after(session *store, const entry *removed)
{
    const bool has_recode = removed != NULL || session_has_mark(store, MARK_RECODE);
    if (!has_recode && !session_has_mark(store, MARK_SWEEP)) {
        return;
    }
    store_fault *const fault = &store->call->fault;
    const store_fault earlier = *fault;
    const bool has_failed = earlier.error != 0 || earlier.status != HUFF_OK;
    excuse_failure(store, NULL);
    if (!run(store, store->is_behind ? NULL : removed, has_recode && !has_failed)) {
        excuse_failure(store,
                       has_failed || store->is_stopped ? NULL : "some space is not yet freed");
    }
    *fault = earlier;
}

void close_and_sweep(session *store)
{
    store_call quiet = {.path = store->call->path};
    const bool is_asked = session_has_mark(store, MARK_SWEEP);
    session_close(store);
    if (is_asked) {
        session sweeper;
        if (session_open(&sweeper, &quiet, ROLE_SWEEPER)) {
            run(&sweeper, NULL, false);
        }
        session_close(&sweeper);
    }
}
