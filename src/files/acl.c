#include "files/acl.h"

#include <errno.h>
#include <sys/stat.h>

#ifdef __linux__
#include <sys/xattr.h>

#define ACCESS_LIST "system.posix_acl_access"
#define DEFAULT_LIST "system.posix_acl_default"

static bool is_absent(void)
{
    return errno == ENODATA || errno == ENOTSUP || errno == ENOSYS;
}

static bool take_size(acl *list, ssize_t size)
{
    list->size = size > 0 ? (size_t)size : 0;
    return size >= 0 || is_absent();
}

bool acl_read(acl *list, int fd)
{
    /* Most files have no list, and asking only for its size spares the kernel a large buffer. */
    const ssize_t size = fgetxattr(fd, ACCESS_LIST, NULL, 0);
    return take_size(list,
                     size > 0 ? fgetxattr(fd, ACCESS_LIST, list->bytes, sizeof list->bytes) : size);
}

bool acl_read_default(acl *list, const char *folder)
{
    return take_size(list, getxattr(folder, DEFAULT_LIST, list->bytes, sizeof list->bytes));
}

bool acl_write(const acl *list, int fd)
{
    return fsetxattr(fd, ACCESS_LIST, list->bytes, list->size, 0) == 0;
}

bool acl_remove(int fd)
{
    return (fgetxattr(fd, ACCESS_LIST, NULL, 0) < 0 && is_absent()) ||
           fremovexattr(fd, ACCESS_LIST) == 0;
}
#else
bool acl_read(acl *list, int fd)
{
    (void)fd;
    list->size = 0;
    return true;
}

bool acl_read_default(acl *list, const char *folder)
{
    (void)folder;
    list->size = 0;
    return true;
}

bool acl_write(const acl *list, int fd)
{
    (void)list;
    (void)fd;
    errno = ENOTSUP;
    return false;
}

bool acl_remove(int fd)
{
    (void)fd;
    return true;
}
#endif

/* A 32-bit version, then entries: a 16-bit tag, 16 bits of rights and an id, all little-endian. */
enum { HEADER_SIZE = 4, ENTRY_SIZE = 8, RIGHTS_AT = 2 };

enum {
    TAG_OWNER = 0x01,
    TAG_NAMED_USER = 0x02,
    TAG_GROUP = 0x04,
    TAG_NAMED_GROUP = 0x08,
    TAG_MASK = 0x10,
    TAG_OTHERS = 0x20
};

/* The rights that every entry with one of the tags has, or `otherwise` if there is none. */
static mode_t shared_rights(const acl *list, uint8_t tags, mode_t otherwise)
{
    mode_t rights = S_IRWXO;
    bool found = false;
    for (size_t at = HEADER_SIZE; at + ENTRY_SIZE <= list->size; at += ENTRY_SIZE) {
        if ((list->bytes[at] & tags) != 0) {
            rights &= list->bytes[at + RIGHTS_AT];
            found = true;
        }
    }
    return found ? rights : otherwise;
}

static mode_t with_owner(const acl *list, mode_t group, mode_t others)
{
    return (mode_t)(shared_rights(list, TAG_OWNER, 0) << 6 | group << 3 | others);
}

mode_t acl_mode(const acl *list)
{
    const mode_t mask = shared_rights(list, TAG_MASK, shared_rights(list, TAG_GROUP, 0));
    return with_owner(list, mask, shared_rights(list, TAG_OTHERS, 0));
}

/* An entry can grant less than the mode would. Whoever it names falls back on the mode's bits. */
mode_t acl_narrow_mode(const acl *list)
{
    const mode_t group = shared_rights(list, TAG_GROUP | TAG_NAMED_USER | TAG_MASK, 0);
    const mode_t others =
        shared_rights(list, TAG_OTHERS | TAG_NAMED_USER | TAG_NAMED_GROUP | TAG_MASK, 0);
    return with_owner(list, group, others);
}
