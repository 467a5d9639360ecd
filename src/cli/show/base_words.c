#include "cli/show/base_words.h"

#include "console/message.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#define DAMAGED "a .huf file that is damaged, or needs a table"

part_text name_of_part(huff_part_id id)
{
    part_text name = {"not named, as by huff 1.1.0"};
    if (id.size > 0) {
        snprintf(name.text, sizeof name.text, "%" PRIu64 " bytes with CRC-32 %08" PRIx32, id.size,
                 id.crc32);
    }
    return name;
}

bool is_about_base(huff_status status)
{
    return status >= HUFF_ERROR_BASE_MISSING && status <= HUFF_ERROR_BASE_DEPTH;
}

static const char *why_unreadable(const part_file *file)
{
    return file->error == ESTALE || file->error == 0 ? "it changed while it was in use"
                                                     : strerror(file->error);
}

static bool explain_lack(const base_set *set, const char *name, huff_status status,
                         part_text sought)
{
    const char *const cause = huff_status_message(status);
    if (status == HUFF_ERROR_BASE_MISSING) {
        return fail(name, "%s (%s); name it with --base", cause, sought.text);
    }
    if (set->count == 0) {
        return fail(name, "%s (%s); the folder given holds no files", cause, sought.text);
    }
    if (set->count == 1) {
        return fail(name, "%s (%s); %s is not what it was compressed against", cause, sought.text,
                    part_files_at(set->files, 0)->path);
    }
    return fail(name, "%s (%s); it is none of the %zu files given", cause, sought.text, set->count);
}

bool explain_base_fault(const base_set *set, const char *name, huff_status status,
                        huff_base_fault fault)
{
    const part_text sought = name_of_part(fault.sought);
    if (status == HUFF_ERROR_BASE_MISSING || status == HUFF_ERROR_BASE_WRONG) {
        return explain_lack(set, name, status, sought);
    }
    const part_file *const file = set->files != NULL ? part_files_at(set->files, fault.part) : NULL;
    if (file == NULL) {
        return fail(name, "%s", huff_status_message(status));
    }
    char purpose[PATH_MAX + 2 * sizeof sought] = "";
    if (name != NULL && fault.sought.size > 0 &&
        (status == HUFF_ERROR_BASE_READ || status == HUFF_ERROR_BASE_UNUSABLE)) {
        snprintf(purpose, sizeof purpose, "; %s are sought for %s", sought.text, name);
    } else if (name != NULL) {
        snprintf(purpose, sizeof purpose, "; it was read for %s", name);
    }
    switch (status) {
    case HUFF_ERROR_BASE_READ:
        return fail(file->path, "cannot read the base: %s%s", why_unreadable(file), purpose);
    case HUFF_ERROR_BASE_UNUSABLE:
        return fail(file->path, "the base is " DAMAGED "%s", purpose);
    case HUFF_ERROR_BASE_INCOMPLETE:
        return fail(file->path, "the base itself needs a base (%s), so name that with --base too%s",
                    sought.text, purpose);
    case HUFF_ERROR_BASE_CIRCLE:
        return fail(file->path,
                    "the bases need each other in a circle, which another copy of %s "
                    "would break%s",
                    sought.text, purpose);
    default:
        return fail(file->path,
                    "the chain of bases is over %d deep, or too scattered to follow; expand its "
                    "files in turn, from the one that needs no base%s",
                    HUFF_MAX_DEPTH, purpose);
    }
}

void warn_of_part_left_out(const part_file *file, huff_status cause)
{
    const char *const reason =
        cause == HUFF_ERROR_BASE_READ         ? why_unreadable(file)
        : cause == HUFF_ERROR_BASE_UNUSABLE   ? "it, or its own base, is " DAMAGED
        : cause == HUFF_ERROR_BASE_INCOMPLETE ? "it needs a base that was not given"
                                              : huff_status_message(cause);
    notice(file->path, "warning: left out of the base: %s", reason);
}

void say_parts_in_use(char words[2 * PATH_MAX], const base_set *set)
{
    const char *first = NULL;
    size_t count = 0;
    for (size_t i = 0; i < set->count; i++) {
        if (set->uses[i] == HUFF_USE_DIRECT && count++ == 0) {
            first = part_files_at(set->files, i)->path;
        }
    }
    if (count > 1) {
        snprintf(words, 2 * PATH_MAX, "; needs the base %s and %zu more", first, count - 1);
    } else if (count == 1) {
        snprintf(words, 2 * PATH_MAX, "; needs the base %s", first);
    } else if (set->count == 1) {
        snprintf(words, 2 * PATH_MAX, "; does not need the base %s",
                 part_files_at(set->files, 0)->path);
    } else {
        snprintf(words, 2 * PATH_MAX, "%s", set->base != NULL ? "; needs no base" : "");
    }
}
