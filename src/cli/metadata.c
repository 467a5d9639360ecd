#include "metadata.h"

#include "system.h"

#include <unistd.h>

#define ALL_MODE_BITS (S_ISUID | S_ISGID | S_ISVTX | S_IRWXU | S_IRWXG | S_IRWXO)
#define NEW_FILE_MODE (S_IRUSR | S_IWUSR | S_IRGRP | S_IWGRP | S_IROTH | S_IWOTH)

static mode_t new_file_mode(void)
{
    const mode_t mask = umask(S_IRWXG | S_IRWXO);
    umask(mask);
    return NEW_FILE_MODE & ~mask;
}

/* Sets the owner and group where that is allowed, and returns the mode that is then safe. */
static mode_t take_ownership(int fd, const struct stat *file, const struct stat *source)
{
    mode_t mode = source->st_mode & ALL_MODE_BITS;
    if (file->st_gid != source->st_gid && fchown(fd, (uid_t)-1, source->st_gid) != 0) {
        /* People change sides between "group" and "others", so both get what both had. */
        const mode_t common = (mode >> 3) & mode & S_IRWXO;
        mode = (mode & ~(mode_t)(S_ISGID | S_IRWXG | S_IRWXO)) | common << 3 | common;
    }
    if (file->st_uid != source->st_uid && fchown(fd, source->st_uid, (gid_t)-1) != 0) {
        mode &= ~(mode_t)S_ISUID;
    }
    return mode;
}

bool set_metadata(int fd, const struct stat *file, const struct stat *source)
{
    if (source == NULL || !S_ISREG(source->st_mode)) {
        return fchmod(fd, new_file_mode()) == 0;
    }
    const file_times times = times_of(source);
    const bool timed = futimens(fd, (struct timespec[]){times.accessed, times.modified}) == 0;
    /* The mode comes after the owner, because a change of owner clears the set-ID bits. */
    return fchmod(fd, take_ownership(fd, file, source)) == 0 && timed;
}
