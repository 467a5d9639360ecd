#include "cli/job/bases.h"

#include "cli/names.h"
#include "cli/show/base_words.h"
#include "console/message.h"

#include <errno.h>
#include <stdlib.h>

static bool refuse_path(const char *path)
{
    if (errno == ESPIPE) {
        return fail(path,
                    "a base must be a folder or a regular file, since huff has to seek in it");
    }
    return errno == E2BIG ? fail(path, "a base can have at most %d files", HUFF_MAX_PARTS)
                          : fail_errno(path, "open the base");
}

bool bases_open(base_set *set, const options *chosen)
{
    set->files = part_files_create();
    if (set->files == NULL || huff_base_create(&set->base) != HUFF_OK) {
        return fail(NULL, "%s", huff_status_message(HUFF_ERROR_MEMORY));
    }
    for (size_t i = 0; i < chosen->base_count; i++) {
        if (!part_files_add(set->files, set->base, chosen->bases[i], 0)) {
            return refuse_path(chosen->bases[i]);
        }
    }
    set->count = huff_base_count(set->base);
    set->uses = calloc(set->count + 1, 1);
    set->needed = calloc(set->count + 1, 1);
    return (set->uses != NULL && set->needed != NULL) ||
           fail(NULL, "%s", huff_status_message(HUFF_ERROR_MEMORY));
}

void bases_close(base_set *set)
{
    huff_base_free(set->base);
    part_files_free(set->files);
    free(set->uses);
    free(set->needed);
    *set = (base_set){0};
}

bool bases_prepare(const base_set *set)
{
    huff_base_fault fault;
    const huff_status status = huff_base_prepare(set->base, &fault);
    if (status != HUFF_OK) {
        return explain_base_fault(set, NULL, status, fault);
    }
    for (size_t i = 0; i < set->count; i++) {
        const huff_status cause = huff_base_part(set->base, i)->status;
        if (cause != HUFF_OK) {
            warn_of_part_left_out(part_files_at(set->files, i), cause);
        }
    }
    return true;
}

size_t bases_find(const base_set *set, const struct stat *file)
{
    return set->files != NULL ? part_files_find(set->files, file) : HUFF_NO_PART;
}

/* Plain files have to be read whole, so those of another size are not asked. */
const char *bases_path_of(const base_set *set, huff_part_id id)
{
    for (size_t i = 0; id.size > 0 && i < set->count; i++) {
        const part_file *const file = part_files_at(set->files, i);
        const suffix *const ending = suffix_of(file->path);
        huff_part_id found;
        if (((uint64_t)file->stat.st_size == id.size ||
             (ending != NULL && ending->format == HUFF_FORMAT_HUF)) &&
            huff_base_identify(set->base, i, &found) == HUFF_OK && found.size == id.size &&
            found.crc32 == id.crc32) {
            return file->path;
        }
    }
    return NULL;
}

bool bases_check_unchanged(const base_set *set, const uint8_t *uses)
{
    for (size_t i = 0; i < set->count; i++) {
        const part_file *const file = part_files_at(set->files, i);
        if (uses[i] != HUFF_USE_NONE && !part_file_is_unchanged(file)) {
            return errno == ESTALE ? fail(file->path, BASE_CHANGED)
                                   : fail_errno(file->path, "check the base for changes");
        }
    }
    return true;
}

bool bases_sync(const base_set *set)
{
    for (size_t i = 0; i < set->count; i++) {
        part_file *const file = part_files_at(set->files, i);
        if (set->uses[i] != HUFF_USE_NONE && !part_file_sync(file)) {
            return fail_errno(file->path, "sync the base");
        }
    }
    return true;
}
