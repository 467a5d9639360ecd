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
    return true;
}

bool removals_finish(later_removals *later)
{
    bool ok = true;
    while (later->latest != NULL) {
        removal *const next = later->latest;
        later->latest = next->earlier;
        /* Removing one name of a file changes the time of its last change under the others. */
        struct stat now;
        if (next->stat.st_nlink > 1 && lstat(next->path, &now) == 0 &&
            now.st_nlink < next->stat.st_nlink && same_file(&now, &next->stat) &&
            same_content(&now, &next->stat)) {
            next->stat = now;
        }
        ok &= input_remove(&(input){.path = next->path, .name = next->path, .stat = next->stat});
        free(next);
    }
    return ok;
}
