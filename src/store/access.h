/* Keeping a store that others can read from showing them what they could not read before. */
#ifndef HUFF_STORE_ACCESS_H
#define HUFF_STORE_ACCESS_H

#include "store/session.h"

/* Whether anybody but its owner may read the store, and the caller has not waived the checks. */
bool access_matters(const session *store);

/* Refuses a file or a folder that keeps out any of the store's readers. */
bool access_check(session *store, const char *path, mode_t mode, gid_t group);

/* The same for the folders on the way to a real path, but for those that the store is in too. */
bool access_check_way(session *store, const char *real_path);

/* The file's mode, less any bits that only its access control list makes safe. */
bool access_mode(session *store, const char *path, open_file file, mode_t *mode);

#endif
