/* Taking paths apart and putting them together, in buffers of PATH_MAX bytes. */
#ifndef HUFF_FILES_PATH_H
#define HUFF_FILES_PATH_H

#include <limits.h>
#include <stdbool.h>

#ifndef PATH_MAX
#define PATH_MAX 4096
#endif

const char *last_component(const char *path);

/* What comes before the last slash, or nothing. `path` must fit. */
void path_parent(char parent[PATH_MAX], const char *path);

/* Drops any slashes at the end, unless that leaves nothing. */
void path_trim(char *path);

/* As strcmp, but a folder's contents come straight after it. */
int path_order(const char *a, const char *b);

/* By their text alone. A folder is within itself, and everything is within an empty one. */
bool path_is_within(const char *path, const char *folder);

/* These fail with ENAMETOOLONG. */
bool path_append(char path[PATH_MAX], const char *text);
bool path_descend(char path[PATH_MAX], const char *name); /* Adds a slash if one is needed. */
bool path_beside(char path[PATH_MAX], const char *neighbour, const char *name);

#endif
