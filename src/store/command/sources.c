#include "store/command/sources.h"

#include "store/arena.h"

#include <ftw.h>
#include <stdlib.h>
#include <string.h>

typedef struct source {
    char *word;
    const char *name; /* Of its entry. These two are empty if they cannot be found. */
    const char *real; /* Also if the word is a link, since only that would be removed. */
    bool has_link_out;
    bool is_linked_to;
} source;

/* nftw takes no context. */
static struct {
    source *all;
    size_t count;
    source *own;
} walk;

static int note_link(const char *path, const struct stat *found, int kind, struct FTW *place)
{
    (void)found;
    (void)place;
    char end[PATH_MAX];
    if (kind == FTW_SL && realpath(path, end) != NULL) {
        for (source *other = walk.all; other < walk.all + walk.count; other++) {
            if (other != walk.own && *other->real != '\0' && path_is_within(end, other->real)) {
                walk.own->has_link_out = other->is_linked_to = true;
            }
        }
    }
    return 0;
}

/* A link must be followed while what it leads to is still there, so its path goes first. */
static bool put_links_first(store_options *chosen, source *all)
{
    walk.all = all;
    walk.count = chosen->word_count;
    for (walk.own = all; walk.own < all + walk.count; walk.own++) {
        nftw(walk.own->word, note_link, 16, FTW_PHYS); /* Adding it will meet any failure again. */
    }
    size_t next = 0;
    for (int is_late = 0; is_late < 2; is_late++) {
        for (const source *one = all; one < all + walk.count; one++) {
            if (one->has_link_out && one->is_linked_to) {
                return fail(one->word, "has links both to and from other paths, which --rm would "
                                       "break; add the folder that holds them all");
            }
            if (one->has_link_out != is_late) {
                chosen->words[next++] = one->word;
            }
        }
    }
    return true;
}

static int by_name(const void *a, const void *b)
{
    return strcmp(((const source *)a)->name, ((const source *)b)->name);
}

/* With -f the second would replace the first, whose source --rm may have removed by then. */
static bool check_names_differ(source *all, size_t count)
{
    qsort(all, count, sizeof *all, by_name);
    for (size_t i = 1; i < count; i++) {
        if (*all[i].name != '\0' && by_name(&all[i - 1], &all[i]) == 0) {
            return fail(all[i].name, "two paths have this name; add them one at a time, with --as");
        }
    }
    return true;
}

static bool describe(source *one, char *word, arena *memory)
{
    char text[PATH_MAX];
    struct stat found;
    path_trim(word);
    one->word = word;
    one->name = arena_copy(memory, store_default_name(text, word) ? text : "");
    const bool is_real =
        lstat(word, &found) == 0 && !S_ISLNK(found.st_mode) && realpath(word, text) != NULL;
    one->real = arena_copy(memory, is_real ? text : "");
    return one->name != NULL && one->real != NULL;
}

bool arrange_sources(store_options *chosen)
{
    const size_t count = chosen->word_count;
    if (count < 2 || !(chosen->call.force || chosen->call.remove_source)) {
        return true;
    }
    arena memory = {0};
    source *const all = arena_take(&memory, count * sizeof *all);
    bool is_described = all != NULL;
    for (size_t i = 0; is_described && i < count; i++) {
        is_described = describe(&all[i], chosen->words[i], &memory);
    }
    const bool is_fine = is_described
                             ? (!chosen->call.remove_source || put_links_first(chosen, all)) &&
                                   check_names_differ(all, count)
                             : fail(NULL, "out of memory");
    arena_free(&memory);
    return is_fine;
}
