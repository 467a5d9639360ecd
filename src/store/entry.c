/* Finding things in an entry. */
#include "store/entry.h"

#include "files/path.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_LINKS = 40 }; /* In one path, as in Linux. */

void entry_free(entry *tree)
{
    free(tree->items);
    free(tree->text);
    *tree = (entry){0};
}

bool is_plain_name(const char *name, size_t length)
{
    const bool is_dots = length <= 2 && strncmp(name, "..", length) == 0;
    return !is_dots && memchr(name, '/', length) == NULL;
}

static int against_item(const void *path, const void *other)
{
    return path_order(path, ((const item *)other)->path);
}

const item *entry_find(const entry *tree, const char *path)
{
    return bsearch(path, tree->items, tree->count, sizeof *tree->items, against_item);
}

/* Moves `at` by one part of a path. */
static const item *step(const entry *tree, const item *at, const char *name, size_t length)
{
    char path[PATH_MAX];
    if (at->kind != ITEM_FOLDER) {
        return NULL;
    }
    if (is_plain_name(name, length)) {
        const int size = snprintf(path, sizeof path, "%s%s%.*s", at->path,
                                  at == tree->items ? "" : "/", (int)length, name);
        return size < PATH_MAX ? entry_find(tree, path) : NULL;
    }
    if (length < 2) {
        return at;
    }
    path_parent(path, at->path);
    return at == tree->items ? NULL : entry_find(tree, path);
}

const item *entry_resolve(const entry *tree, const char *path, bool follow_last)
{
    const char *rests[MOST_LINKS + 1] = {path}; /* Of the path, and of each link being followed. */
    size_t depth = 1;
    const item *at = tree->items;
    for (size_t links = 0; depth > 0 && at != NULL;) {
        const char *const name = rests[depth - 1];
        if (*name == '\0') {
            depth--;
            continue;
        }
        const size_t length = strcspn(name, "/");
        rests[depth - 1] += length + (name[length] == '/');
        const item *const next = step(tree, at, name, length);
        const bool is_last = depth == 1 && *rests[0] == '\0';
        if (next == NULL || next->kind != ITEM_LINK || (is_last && !follow_last)) {
            at = next;
        } else if (next->target[0] == '/' || links++ == MOST_LINKS) {
            return NULL;
        } else {
            rests[depth++] = next->target;
        }
    }
    return at;
}

const item *entry_skip(const entry *tree, const item *first)
{
    const item *const end = tree->items + tree->count;
    const item *next = first + 1;
    while (next < end && path_is_within(next->path, first->path)) {
        next++;
    }
    return next;
}

uint64_t items_size(const item *first, const item *end)
{
    uint64_t size = 0;
    for (; first < end; first++) {
        size += first->size;
    }
    return size;
}
