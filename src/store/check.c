/* Each object is expanded through its real bases, so a file is named only if it is really hurt. */
#include "store/census.h"
#include "store/chain.h"
#include "store/places.h"
#include "store/tidy.h"
#include "store/words.h"

#include <stdio.h>

/* The decoder lets some bits be anything, such as padding. The CRC in the file's name does not. */
static bool check_file(const catalog *all, const object *one, file_content *file)
{
    uint8_t *const buffer = session_buffer(all->store);
    uint32_t check = 0;
    for (uint64_t offset = 0; buffer != NULL && offset < file->size; offset += BUFFER_SIZE) {
        const ptrdiff_t count = file_content_read(file, buffer, BUFFER_SIZE, offset);
        if (count < 0) {
            return file_content_fail(file, all->store, object_path(all, one).text);
        }
        check = huff_checksum(check, buffer, (size_t)count);
    }
    return buffer != NULL &&
           (check == one->name.check ||
            fail_data(all->store, HUFF_ERROR_CHECKSUM, object_path(all, one).text,
                      "changed since it was written, though its content is whole"));
}

/* Sets *reason if the object is damaged. */
static bool check_object(census *found, uint32_t index, const char **reason)
{
    catalog *const all = &found->all;
    session *const store = all->store;
    object_reader reader;
    const bool is_sound = reader_open(&reader, all, all->objects[index].name.id, FOR_STREAM) &&
                          reader_expand(&reader, NULL, ONLY_PASS) &&
                          check_file(all, &all->objects[index], &reader.own.file);
    reader_close(&reader);
    if (is_sound || !failed_on_file(store)) {
        return is_sound;
    }
    char text[sizeof(store_fault)];
    snprintf(text, sizeof text, "%s: %s", store->call->fault.subject, store->call->fault.text);
    excuse_failure(store, NULL);
    return (*reason = arena_copy(&found->memory, text)) != NULL || fail_memory(store);
}

static bool check_objects(census *found, const char **reasons)
{
    catalog *const all = &found->all;
    for (uint32_t i = 0; i < all->count; i++) {
        if (!catalog_study(all, i)) {
            if (!failed_on_file(all->store)) {
                return false;
            }
            excuse_failure(all->store, NULL); /* If it matters, it fails again below. */
        }
    }
    mark_needed(all);
    uint64_t total = 0;
    for (uint32_t i = 0; i < all->count; i++) {
        total += all->objects[i].is_needed ? all->objects[i].name.id.size : 0;
    }
    session_start(all->store, "checking", total);
    for (uint32_t i = 0; i < all->count; i++) {
        if (all->objects[i].is_needed && !check_object(found, i, &reasons[i])) {
            return false;
        }
    }
    return true;
}

static void report(const census *found, const char *const *reasons, store_damage_visitor *visit,
                   void *context)
{
    for (const census_entry *next = found->entries; next < found->entries + found->count; next++) {
        if (next->damage != NULL) {
            visit(context, next->name, next->damage);
        }
        for (size_t i = 0; i < next->count; i++) {
            const census_file *const file = &next->files[i];
            const uint32_t index = census_object(found, file);
            if (file->kind == ITEM_FILE && (index == NO_OBJECT || reasons[index] != NULL)) {
                char missing[128];
                snprintf(missing, sizeof missing, "the object " ID_FORMAT " is missing",
                         file->object.size, file->object.crc32);
                visit(context, place_of(next->name, file->path).text,
                      index != NO_OBJECT ? reasons[index] : missing);
            }
        }
    }
    for (uint32_t i = 0; i < found->all.count; i++) {
        if (reasons[i] != NULL && !found->all.objects[i].is_named) {
            visit(context, object_path(&found->all, &found->all.objects[i]).text, reasons[i]);
        }
    }
}

bool store_check(store_call *call, store_damage_visitor *visit, void *context)
{
    session store;
    census found = {0};
    bool is_done = session_open(&store, call, ROLE_READER) && census_take(&found, &store);
    const char **const reasons = arena_take(&found.memory, found.all.count * sizeof *reasons);
    is_done = is_done && (reasons != NULL ? check_objects(&found, reasons) : fail_memory(&store));
    if (is_done && reasons != NULL) {
        report(&found, reasons, visit, context);
    }
    census_free(&found);
    close_and_sweep(&store);
    return is_done;
}
