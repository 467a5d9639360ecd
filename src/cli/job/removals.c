#include "cli/job/removals.h"

#include "files/system.h"

#include <stdlib.h>
#include <string.h>

typedef struct removal {
    struct removal *earlier;
    struct stat stat;
    char path[];
} removal;

bool removals_add(later_removals *later, const input *in)
{
    const size_t size = strlen(in->path) + 1;
    removal *const added = malloc(sizeof *added + size);
    if (added == NULL) {
        return fail(in->name, "not removed: %s", huff_status_message(HUFF_ERROR_MEMORY));
    }
    *added = (removal){later->latest, in->stat};
    memcpy(added->path, in->path, size);
    later->latest = added;
    for (size_t i = 0; i < later->bases->count; i++) {
        later->bases->needed[i] |= later->bases->uses[i];
    }
    return true;
}

static bool remove_now(removal *source)
{
    /* Removing one name of a file changes the time of its last change under the others. */
    struct stat now;
    if (source->stat.st_nlink > 1 && lstat(source->path, &now) == 0 &&
        now.st_nlink < source->stat.st_nlink && same_file(&now, &source->stat) &&
        same_content(&now, &source->stat)) {
        source->stat = now;
    }
    return input_remove(&(input){.path = source->path, .name = source->path, .stat = source->stat});
}

bool removals_finish(later_removals *later)
{
    /* A part that was sound when an output was made may have been rewritten since. */
    const bool is_safe =
        bases_check_unchanged(later->bases, later->bases->needed) ||
        fail(NULL, "the sources are kept, since their outputs may be useless without that base");
    bool ok = is_safe;
    while (later->latest != NULL) {
        removal *const next = later->latest;
        later->latest = next->earlier;
        ok &= is_safe && remove_now(next);
        free(next);
    }
    return ok;
}
