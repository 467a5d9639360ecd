/*
 * Putting something in a folder of the user's, all at once. It is made under a hidden name that
 * comes from its own, and locked, so that a later run can clear away what a killed one has left.
 * No link is ever followed. A function that fails sets errno.
 */
#ifndef HUFF_STORE_LANDING_H
#define HUFF_STORE_LANDING_H

#include "store/entry.h"

typedef struct landing {
    int folder;
    const char *name;
    char hidden[24];
    int lock; /* The file or folder that is being made, or -1 for a link. */
} landing;

/* Makes a private file, open for writing, or a private folder. The descriptor is the caller's. */
int make_private(int folder, const char *name, item_kind kind);

/* A link is the caller's to make. EBUSY means that another run is making the same thing. */
bool landing_begin(landing *site, int folder, const char *name, item_kind kind);

/* One of these ends each landing that has begun, and the first does so whatever its result. */
bool landing_finish(landing *site, bool replace);
void landing_abandon(landing *site);

/* Removes a file, or a folder and all that it holds. It follows no link. */
bool remove_tree(int folder, const char *name);

#endif
