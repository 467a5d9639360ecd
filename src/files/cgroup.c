#include "files/cgroup.h"

#include "files/path.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct cgroup {
    int32_t version;       /* 1 or 2, or 0 until it is known. */
    char name[PATH_MAX];   /* From the top of the hierarchy. */
    char folder[PATH_MAX]; /* Where its files are. */
    size_t mount_length;   /* How much of `folder` is the mount point. */
} cgroup;

/* Returns whether a line was taken, which ends the reading. */
static bool find_line(const char *path, bool (*take)(cgroup *, char *), cgroup *group)
{
    FILE *const file = fopen(path, "r");
    if (file == NULL) {
        return false;
    }
    char *line = NULL;
    size_t capacity = 0;
    bool found = false;
    while (!found && getline(&line, &capacity, file) > 0) {
        line[strcspn(line, "\n")] = '\0';
        found = take(group, line);
    }
    free(line);
    fclose(file);
    return found;
}

/* Past the end of the text, every field is empty. */
static char *next_field(char **rest, char separator)
{
    char *const field = *rest;
    char *const end = strchr(field, separator);
    if (end == NULL) {
        *rest += strlen(field);
    } else {
        *end = '\0';
        *rest = end + 1;
    }
    return field;
}

static void skip_fields(char **rest, char separator, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        next_field(rest, separator);
    }
}

static bool lists_cpu(char *controllers)
{
    while (*controllers != '\0') {
        if (strcmp(next_field(&controllers, ','), "cpu") == 0) {
            return true;
        }
    }
    return false;
}

/* "ID:CONTROLLERS:NAME". Version 2 lists none, and has those that version 1 has not claimed. */
static bool take_membership(cgroup *group, char *line)
{
    skip_fields(&line, ':', 1);
    char *const controllers = next_field(&line, ':');
    const int32_t version = *controllers == '\0' ? 2 : 1;
    if (version == 1 && !lists_cpu(controllers)) {
        return false;
    }
    group->name[0] = '\0';
    group->version = path_append(group->name, line) ? version : 0;
    return version == 1;
}

/* The table of mounts writes a space, for one, as \040. */
static const char *unescape(char *path)
{
    char *to = path;
    for (const char *from = path; *from != '\0'; from++) {
        if (*from == '\\' && strspn(from + 1, "01234567") >= 3) {
            *to++ = (char)((from[1] - '0') << 6 | (from[2] - '0') << 3 | (from[3] - '0'));
            from += 3;
        } else {
            *to++ = *from;
        }
    }
    *to = '\0';
    return path;
}

/* The part of a group's name below `root`, or NULL if the group is not in that subtree. */
static const char *name_below(const char *name, const char *root)
{
    const size_t length = strcmp(root, "/") == 0 ? 0 : strlen(root);
    if (strncmp(name, root, length) != 0) {
        return NULL;
    }
    const char *const rest = name + length;
    const bool climbs = strcmp(rest, "/..") == 0 || strncmp(rest, "/../", 4) == 0;
    if (climbs || (*rest != '/' && *rest != '\0')) {
        return NULL;
    }
    return strcmp(rest, "/") == 0 ? "" : rest;
}

/* "ID PARENT DEVICE ROOT POINT ... - TYPE SOURCE OPTIONS". A container mounts only its subtree. */
static bool take_mount(cgroup *group, char *line)
{
    skip_fields(&line, ' ', 3);
    const char *const root = unescape(next_field(&line, ' '));
    const char *const point = unescape(next_field(&line, ' '));
    while (*line != '\0' && strcmp(next_field(&line, ' '), "-") != 0) {
    }
    const char *const type = next_field(&line, ' ');
    skip_fields(&line, ' ', 1);
    const bool has_cpu = group->version == 2 ? strcmp(type, "cgroup2") == 0
                                             : strcmp(type, "cgroup") == 0 && lists_cpu(line);
    const char *const below = has_cpu ? name_below(group->name, root) : NULL;
    group->folder[0] = '\0';
    group->mount_length = strlen(point);
    return below != NULL && path_append(group->folder, point) && path_append(group->folder, below);
}

/* The number in a column of a one-line file, or 0. No limit is written as "max" or -1. */
static int64_t read_number(const char *folder, const char *name, size_t column)
{
    char path[PATH_MAX] = "";
    FILE *const file =
        path_append(path, folder) && path_descend(path, name) ? fopen(path, "r") : NULL;
    if (file == NULL) {
        return 0;
    }
    char line[64];
    char *rest = fgets(line, sizeof line, file);
    fclose(file);
    if (rest == NULL) {
        return 0;
    }
    skip_fields(&rest, ' ', column);
    return strtoll(rest, NULL, 10);
}

static int32_t apply_quota(const cgroup *group, int32_t cpus)
{
    const bool unified = group->version == 2;
    const int64_t quota = read_number(group->folder, unified ? "cpu.max" : "cpu.cfs_quota_us", 0);
    if (quota <= 0) {
        return cpus;
    }
    const int64_t period = unified ? read_number(group->folder, "cpu.max", 1)
                                   : read_number(group->folder, "cpu.cfs_period_us", 0);
    const int64_t granted = period > 0 ? (quota - 1) / period + 1 : cpus;
    return granted < cpus ? (int32_t)granted : cpus;
}

int32_t cgroup_limit_cpus(int32_t cpus)
{
    cgroup group = {.version = 0};
    find_line("/proc/self/cgroup", take_membership, &group);
    if (group.version == 0 || !find_line("/proc/self/mountinfo", take_mount, &group)) {
        return cpus;
    }
    for (;;) {
        cpus = apply_quota(&group, cpus);
        char *const last_slash = strrchr(group.folder + group.mount_length, '/');
        if (last_slash == NULL) {
            return cpus;
        }
        *last_slash = '\0';
    }
}
