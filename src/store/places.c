#include "store/places.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool place_parse(session *store, place_name *parsed, const char *place)
{
    parsed->entry[0] = '\0';
    parsed->path = "";
    if (!path_append(parsed->entry, place)) {
        return fail_system(store, place, "use the name");
    }
    path_trim(parsed->entry);
    char *const slash = strchr(parsed->entry, '/');
    if (slash != NULL) {
        *slash = '\0';
        parsed->path = slash + 1;
    }
    return is_plain_name(parsed->entry, strlen(parsed->entry)) ||
           refuse(store, ENOENT, place, "no such entry");
}

path_text place_of(const char *name, const char *path)
{
    path_text place;
    snprintf(place.text, sizeof place.text, "%s%s%s", name, *path != '\0' ? "/" : "", path);
    return place;
}

bool entry_load(session *store, const char *name, entry *result)
{
    *result = (entry){0};
    size_t size = 0;
    char *const text = session_read_file(store, IN_ENTRIES, name, &size);
    if (text == NULL) {
        return errno == ENOENT ? refuse(store, ENOENT, name, "no such entry")
                               : fail_inside(store, IN_ENTRIES, name, "read");
    }
    const huff_status status = entry_parse(result, text, size);
    return status == HUFF_OK ||
           fail_data(store, status, session_path(store, IN_ENTRIES, name).text,
                     status == HUFF_ERROR_NEWER ? "made by a newer huff-store"
                                                : "damaged: not a sound entry");
}

bool entry_save(session *store, const char *name, const entry *tree)
{
    size_t size = 0;
    char *const text = entry_format(tree, &size);
    const bool is_saved =
        text != NULL ? session_write_file(store, IN_ENTRIES, name, text, size) : fail_memory(store);
    free(text);
    return is_saved;
}

const item *place_load(session *store, const char *place, bool follow_last, entry *tree)
{
    *tree = (entry){0};
    place_name parsed;
    if (!place_parse(store, &parsed, place) || !entry_load(store, parsed.entry, tree)) {
        return NULL;
    }
    const item *const found = entry_resolve(tree, parsed.path, follow_last);
    if (found == NULL) {
        refuse(store, ENOENT, place, "no such file in the entry");
    }
    return found;
}

const item *place_load_file(session *store, const char *place, entry *tree)
{
    const item *const found = place_load(store, place, true, tree);
    if (found != NULL && found->kind != ITEM_FILE) {
        refuse(store, EISDIR, place, "a folder, where one file is needed");
        return NULL;
    }
    return found;
}

path_text removing_mark(const char *name)
{
    path_text mark;
    snprintf(mark.text, sizeof mark.text, MARK_REMOVING "%08" PRIx32,
             huff_checksum(0, name, strlen(name)));
    return mark;
}

bool store_read_entry(store_call *call, const char *name, entry *result)
{
    session store;
    *result = (entry){0};
    const bool is_read =
        session_open(&store, call, ROLE_READER) && place_load(&store, name, false, result) != NULL;
    if (!is_read) {
        entry_free(result);
    }
    session_close(&store);
    return is_read;
}

bool store_names(store_call *call, store_name_visitor *visit, void *context)
{
    session store;
    folder_listing names = {0};
    bool is_done =
        session_open(&store, call, ROLE_READER) && session_list(&store, IN_ENTRIES, &names);
    if (store.folders[IN_TOP] < 0 && call->fault.error == ENOENT) {
        excuse_failure(&store, NULL);
        is_done = true;
    }
    session_close(&store);
    for (size_t i = 0; i < names.count; i++) {
        visit(context, names.children[i]->d_name);
    }
    folder_listing_free(&names);
    return is_done;
}
