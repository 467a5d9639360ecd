/*
 * What is on disk but not yet published: one temporary file, and the folders made to hold it.
 * A fatal signal discards them and is raised again. A function that fails sets errno.
 */
#ifndef HUFF_FILES_STAGING_H
#define HUFF_FILES_STAGING_H

#include <stdbool.h>

#define TEMPORARY_PREFIX ".huff-"
#include <sys/types.h>

/* Each folder's path must begin with that of the one made before it. */
bool staging_make_folder(const char *path, mode_t mode);

/* Returns the descriptor of a private file in the same folder as `destination`, or -1. */
int staging_create(const char *destination);

/* Gives the file its name, atomically. The folders are still staged. */
bool staging_publish(const char *destination, bool replace);

/* One of these ends each use. Both are harmless when nothing is staged. */
void staging_keep(void);
void staging_discard(void);

/* Returns the descriptor of a private file in `folder` that has no name, or -1. */
int create_nameless_file(const char *folder);

#endif
