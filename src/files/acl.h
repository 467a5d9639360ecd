/*
 * POSIX access control lists, as Linux keeps them in extended attributes. On other systems no file
 * seems to have one. A function that fails sets errno.
 */
#ifndef HUFF_FILES_ACL_H
#define HUFF_FILES_ACL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

typedef struct acl {
    size_t size;              /* 0 if there is no list, and the mode says it all. */
    uint8_t bytes[64 * 1024]; /* The most that an attribute can hold. */
} acl;

bool acl_read(acl *list, int fd);
bool acl_read_default(acl *list, const char *folder); /* What its new files inherit. */

bool acl_write(const acl *list, int fd);
bool acl_remove(int fd); /* Having none is no failure. */

/* The permission bits of a file that has the list. Those of the group are the list's mask. */
mode_t acl_mode(const acl *list);

/* The most permission bits that, without the list, give nobody more than it does. */
mode_t acl_narrow_mode(const acl *list);

#endif
