#include "store/catalog.h"

#include "store/words.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

file_name name_of(const object_name *name)
{
    file_name file;
    snprintf(file.text, sizeof file.text, ID_FORMAT "-%" PRIu64 "-%" PRIu32 "-%08" PRIx32 ".huf",
             name->id.size, name->id.crc32, name->serial, name->generation, name->check);
    return file;
}

static bool parse_name(object_name *name, const char *text)
{
    word_reader words = {text, text + strlen(text), false};
    name->id = words_id(&words);
    words_expect(&words, "-");
    name->serial = words_number(&words, 10, 0, INT64_MAX);
    words_expect(&words, "-");
    name->generation = (uint32_t)words_number(&words, 10, 0, UINT32_MAX);
    words_expect(&words, "-");
    name->check = (uint32_t)words_number(&words, 16, 8, UINT32_MAX);
    words_expect(&words, ".huf");
    return !words.is_bad && words.next == words.end;
}

file_name staged_name(uint64_t number)
{
    file_name file;
    snprintf(file.text, sizeof file.text, STAGED_PREFIX "%" PRIu64, number);
    return file;
}

static file_name file_of(const object *one)
{
    return one->staged != 0 ? staged_name(one->staged) : name_of(&one->name);
}

path_text object_path(const catalog *all, const object *one)
{
    return session_path(all->store, one->staged != 0 ? IN_TMP : IN_OBJECTS, file_of(one).text);
}

int object_open(const catalog *all, const object *one)
{
    const store_folder folder = one->staged != 0 ? IN_TMP : IN_OBJECTS;
    const file_name file = file_of(one);
    const int fd = session_open_file(all->store, folder, file.text, O_RDONLY);
    if (fd < 0) {
        fail_inside(all->store, folder, file.text, "open");
    }
    return fd;
}

static uint32_t *slot_for(const catalog *all, huff_part_id id)
{
    const uint64_t mix = (id.size * 0x9E3779B97F4A7C15U + id.crc32) * 0x9E3779B97F4A7C15U;
    for (size_t at = (size_t)(mix >> 32);; at++) {
        uint32_t *const slot = &all->slots[at & (all->slot_count - 1)];
        if (*slot == NO_OBJECT || same_id(all->objects[*slot].name.id, id)) {
            return slot;
        }
    }
}

uint32_t catalog_find(const catalog *all, huff_part_id id)
{
    return all->slot_count > 0 ? *slot_for(all, id) : NO_OBJECT;
}

static void fill_slots(catalog *all)
{
    memset(all->slots, 0xFF, all->slot_count * sizeof *all->slots);
    for (uint32_t i = 0; i < all->count; i++) {
        *slot_for(all, all->objects[i].name.id) = i;
    }
}

static bool make_room(catalog *all)
{
    object *const objects = grow_array(all->objects, all->count, sizeof *objects);
    all->objects = objects != NULL ? objects : all->objects;
    lineage *const lineages = grow_array(all->lineages, all->count, sizeof *lineages);
    all->lineages = lineages != NULL ? lineages : all->lineages;
    if (objects == NULL || lineages == NULL) {
        return false;
    }
    if (2 * (size_t)all->count >= all->slot_count) {
        const size_t slot_count = all->slot_count > 0 ? 2 * all->slot_count : 64;
        uint32_t *const slots = realloc(all->slots, slot_count * sizeof *slots);
        if (slots == NULL) {
            return false;
        }
        all->slots = slots;
        all->slot_count = slot_count;
        fill_slots(all);
    }
    return true;
}

static bool append(catalog *all, const object *one, lineage from)
{
    if (!make_room(all)) {
        return fail_memory(all->store);
    }
    all->objects[all->count] = *one;
    all->lineages[all->count] = from;
    *slot_for(all, one->name.id) = all->count;
    all->count++;
    return true;
}

static bool supersede(catalog *all, object_name name)
{
    object_name *const names = grow_array(all->superseded, all->superseded_count, sizeof name);
    if (names == NULL) {
        return fail_memory(all->store);
    }
    all->superseded = names;
    names[all->superseded_count++] = name;
    return true;
}

static int by_age(const void *first, const void *second)
{
    const object_name *const a = &((const object *)first)->name;
    const object_name *const b = &((const object *)second)->name;
    if (a->serial != b->serial) {
        return a->serial < b->serial ? -1 : 1;
    }
    if (a->generation != b->generation) {
        return a->generation < b->generation ? -1 : 1;
    }
    return strcmp(name_of(a).text, name_of(b).text);
}

/* Of the files that have one content, the latest counts. */
static bool take_file(catalog *all, const char *text)
{
    object found = {0};
    if (!parse_name(&found.name, text)) {
        return true;
    }
    const uint32_t index = catalog_find(all, found.name.id);
    if (index == NO_OBJECT) {
        return append(all, &found, (lineage){0});
    }
    object *const known = &all->objects[index];
    const object_name earlier = by_age(known, &found) < 0 ? known->name : found.name;
    *known = by_age(known, &found) < 0 ? found : *known;
    return supersede(all, earlier);
}

bool catalog_load(catalog *all, session *store)
{
    *all = (catalog){.store = store};
    folder_listing listing;
    bool is_done = session_list(store, IN_OBJECTS, &listing);
    for (size_t i = 0; is_done && i < listing.count; i++) {
        is_done = take_file(all, listing.children[i]->d_name);
    }
    folder_listing_free(&listing);
    if (is_done && all->count > 0) {
        qsort(all->objects, all->count, sizeof *all->objects, by_age);
        fill_slots(all);
    }
    return is_done;
}

void catalog_free(catalog *all)
{
    free(all->objects);
    free(all->lineages);
    free(all->slots);
    free(all->superseded);
    arena_free(&all->memory);
    *all = (catalog){0};
}

uint32_t catalog_add(catalog *all, const object *made, lineage from)
{
    object next = *made;
    next.name.serial = all->count > 0 ? all->objects[all->count - 1].name.serial + 1 : 1;
    /* A name that no reader would take for an object's must never be given. */
    if (next.name.serial > INT64_MAX) {
        refuse(all->store, EOVERFLOW, all->store->call->path, "an object has the last serial");
        return NO_OBJECT;
    }
    return append(all, &next, from) ? all->count - 1 : NO_OBJECT;
}

bool catalog_replace(catalog *all, uint32_t index, const object *made, lineage from)
{
    object *const one = &all->objects[index];
    if (one->name.generation == UINT32_MAX) {
        return refuse(all->store, EOVERFLOW, object_path(all, one).text, "the last generation");
    }
    if (!supersede(all, one->name)) {
        return false;
    }
    one->name.generation++;
    one->name.check = made->name.check;
    one->stored = made->stored;
    one->staged = made->staged;
    one->is_studied = true;
    one->is_garbled = false;
    all->lineages[index].bases = from.bases;
    all->lineages[index].base_count = from.base_count;
    all->lineages[index].cost = from.cost;
    return true;
}
