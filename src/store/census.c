#include "store/census.h"

#include "store/places.h"

#include <errno.h>

static bool keep_files(census *found, census_entry *kept, const entry *tree)
{
    kept->kind = tree->items[0].kind;
    kept->files = arena_take(&found->memory, tree->count * sizeof *kept->files);
    for (size_t i = 0; kept->files != NULL && i < tree->count; i++) {
        const item *const thing = &tree->items[i];
        if (thing->kind != ITEM_FOLDER) {
            const char *const path = arena_copy(&found->memory, thing->path);
            if (path == NULL) {
                return false;
            }
            kept->files[kept->count++] =
                (census_file){path, thing->kind, thing->size, thing->object};
        }
    }
    return kept->files != NULL;
}

/* An entry that has been removed since the listing is left out. */
static bool take_entry(census *found, session *store, const char *name)
{
    census_entry kept = {.name = arena_copy(&found->memory, name), .kind = ITEM_FOLDER};
    entry tree;
    const bool is_read = entry_load(store, name, &tree);
    const bool is_gone = store->call->fault.error == ENOENT;
    bool is_done = is_read || failed_on_file(store);
    if (is_done) {
        kept.damage = is_read ? NULL : arena_copy(&found->memory, store->call->fault.text);
        excuse_failure(store, NULL);
        is_done = (kept.name != NULL &&
                   (is_read ? keep_files(found, &kept, &tree) : kept.damage != NULL)) ||
                  fail_memory(store);
    }
    entry_free(&tree);
    found->entries[found->count] = kept;
    found->count += !is_gone;
    return is_done;
}

/* The entries come first: by then, every object that they name is there to be listed. */
bool census_take(census *found, session *store)
{
    *found = (census){0};
    folder_listing names;
    bool is_done = session_list(store, IN_ENTRIES, &names);
    found->entries = arena_take(&found->memory, names.count * sizeof *found->entries);
    if (found->entries == NULL) {
        folder_listing_free(&names);
        return fail_memory(store);
    }
    for (size_t i = 0; is_done && i < names.count; i++) {
        is_done = take_entry(found, store, names.children[i]->d_name);
    }
    folder_listing_free(&names);
    is_done = is_done && catalog_load(&found->all, store);
    for (size_t i = 0; is_done && i < found->count; i++) {
        for (size_t j = 0; j < found->entries[i].count; j++) {
            const uint32_t index = census_object(found, &found->entries[i].files[j]);
            if (index != NO_OBJECT) {
                found->all.objects[index].is_named = true;
            }
        }
    }
    return is_done;
}

void census_free(census *found)
{
    catalog_free(&found->all);
    arena_free(&found->memory);
}

uint32_t census_object(const census *found, const census_file *file)
{
    return file->kind == ITEM_FILE ? catalog_find(&found->all, file->object) : NO_OBJECT;
}
