#include "store/arena.h"
#include "store/places.h"
#include "store/tidy.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

typedef struct removal {
    session *store;
    entry gone;      /* Of its items, only the objects have meaning. */
    bool is_unknown; /* An entry was damaged, so there is no telling what has gone. */
} removal;

/* *found is NULL for a damaged entry, which can be removed only as a whole. */
static bool find(session *store, const char *place, place_name *parsed, entry *tree,
                 const item **found)
{
    *tree = (entry){0};
    if (!place_parse(store, parsed, place)) {
        return false;
    }
    *found = place_load(store, place, false, tree);
    if (*found == NULL && failed_on_damage(store) && *parsed->path == '\0') {
        excuse_failure(store, NULL);
        return true;
    }
    /* "name/folder/.." is more likely a slip than a wish to lose everything. */
    const char *const last = last_component(parsed->path);
    return *found != NULL && (*parsed->path == '\0' || is_plain_name(last, strlen(last)) ||
                              refuse(store, EINVAL, place, "will not remove . or .."));
}

static bool note_gone(removal *work, const item *first, const item *end)
{
    for (; first < end; first++) {
        item *const items = grow_array(work->gone.items, work->gone.count, sizeof *items);
        if (items == NULL) {
            return fail_memory(work->store);
        }
        work->gone.items = items;
        items[work->gone.count++] = (item){.object = first->object};
    }
    return true;
}

static bool remove_found(removal *work, const char *name, entry *tree, const item *found)
{
    session *const store = work->store;
    const item *const end = found != NULL ? entry_skip(tree, found) : NULL;
    work->is_unknown |= found == NULL;
    if (found != NULL && !note_gone(work, found, end)) {
        return false;
    }
    session_unmark(store, removing_mark(name).text);
    if (found == NULL || found == tree->items) {
        return session_unlink(store, IN_ENTRIES, name) && session_sync(store, IN_ENTRIES);
    }
    const size_t at = (size_t)(found - tree->items);
    tree->count -= (size_t)(end - found);
    memmove(tree->items + at, end, (tree->count - at) * sizeof *end);
    return entry_save(store, name, tree);
}

/* Once all the places are known to exist, one that is missing has gone with an earlier one. */
static bool visit_places(removal *work, const char *const *places, size_t count, bool is_real)
{
    bool is_done = true;
    for (size_t i = 0; is_done && i < count; i++) {
        place_name parsed;
        entry tree;
        const item *found = NULL;
        if (find(work->store, places[i], &parsed, &tree, &found)) {
            is_done = !is_real || remove_found(work, parsed.entry, &tree, found);
        } else if (is_real && work->store->call->fault.error == ENOENT) {
            excuse_failure(work->store, NULL);
        } else {
            is_done = false;
        }
        entry_free(&tree);
    }
    return is_done;
}

bool store_remove(store_call *call, const char *const *places, size_t count)
{
    session store;
    removal work = {.store = &store};
    bool is_done = session_open(&store, call, ROLE_WRITER);
    if (is_done && visit_places(&work, places, count, false)) {
        tidy_expect(&store);
        is_done = visit_places(&work, places, count, true);
        if (is_done && !tidy(&store, work.is_unknown ? NULL : &work.gone)) {
            session_note(&store, call->path, "removed, but some space is not yet freed");
            is_done = false;
        }
    } else if (is_done) {
        /* This may be a second run, after one that was killed while it tidied. */
        const store_fault refusal = call->fault;
        excuse_failure(&store, NULL);
        tidy_after(&store, NULL);
        call->fault = refusal;
        is_done = false;
    }
    entry_free(&work.gone);
    session_close(&store);
    return is_done;
}
