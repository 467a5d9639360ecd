#include "cli/job/output.h"

#include "cli/job/descriptors.h"
#include "console/message.h"
#include "console/standard_output.h"
#include "files/metadata.h"
#include "files/staging.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define EXISTS "already exists; use -f to replace it, or -o for another name"

/* A terminal, a socket or /dev/null can be read and written at once without harm. */
static bool check_not_input(const output *out, const struct stat *target)
{
    const output_plan *const plan = &out->plan;
    if (S_ISCHR(target->st_mode) || S_ISSOCK(target->st_mode)) {
        return true;
    }
    const size_t part = plan->bases != NULL ? bases_find(plan->bases, target) : HUFF_NO_PART;
    if (part != HUFF_NO_PART) {
        return part_files_at(plan->bases->files, part)->is_found
                   ? fail(out->name,
                          "already exists in a folder of the base, where even -f replaces nothing")
                   : fail(out->name,
                          "the output is the same file as the base, which is never changed");
    }
    if ((plan->source.stat != NULL && same_file(target, plan->source.stat)) ||
        file_set_has(plan->reading, target)) {
        return fail(out->name, "the output is the same file as an input");
    }
    return true;
}

static bool check_may_replace(const output *out)
{
    if (out->plan.force) {
        return true;
    }
    if (!can_ask()) {
        return fail(out->name, EXISTS);
    }
    return ask(out->name, "already exists; replace it?") || fail(out->name, "not replaced");
}

static bool prepare_stream(output *out)
{
    if (fstat(out->fd, &out->stat) != 0) {
        return fail_errno(out->name, "write");
    }
    if (S_ISFIFO(out->stat.st_mode)) {
        enlarge_pipe(out->fd);
    }
    if (out->plan.compressed && !out->plan.force && S_ISCHR(out->stat.st_mode) && isatty(out->fd)) {
        return fail(out->name, "compressed data is not written to a terminal; use -f to force it, "
                               "or -h for help");
    }
    return check_not_input(out, &out->stat);
}

static bool open_standard(output *out, int fd)
{
    out->kind = OUTPUT_STANDARD;
    out->fd = fd;
    if (fd == STDOUT_FILENO) {
        use_standard_output();
    }
    return prepare_stream(out);
}

static bool open_special(output *out, const struct stat *target)
{
    /* Of the special files, only a disk has contents to lose. */
    if (S_ISBLK(target->st_mode) && !check_may_replace(out)) {
        return false;
    }
    out->kind = OUTPUT_SPECIAL;
    out->fd = open(out->plan.path, O_WRONLY | O_NOCTTY);
    if (out->fd < 0) {
        return fail_errno(out->name, "open");
    }
    return prepare_stream(out) &&
           (!S_ISREG(out->stat.st_mode) || fail(out->name, "was replaced while it was opened"));
}

static bool open_temporary(output *out)
{
    out->kind = OUTPUT_FILE;
    out->fd = staging_create(out->plan.path);
    if (out->fd < 0 || fstat(out->fd, &out->stat) != 0) {
        return fail_errno(out->name, "create");
    }
    return file_set_add(out->plan.written, &out->stat) ||
           fail(out->name, "%s", huff_status_message(HUFF_ERROR_MEMORY));
}

/*
 * /dev/stdout and /dev/fd/3 are links, and must not be replaced as other links are. Nor is opening
 * them of any use: a regular file would be written from its start, and a socket is refused.
 */
static int inherited_descriptor(const output *out, bool is_link, const struct stat *target)
{
    const bool needs_descriptor = S_ISREG(target->st_mode) || S_ISSOCK(target->st_mode);
    const int named = needs_descriptor ? descriptor_named(out->plan.path) : -1;
    if (named >= 0 || !is_link) {
        return named;
    }
    for (int fd = STDOUT_FILENO; fd <= STDERR_FILENO; fd++) {
        struct stat standard;
        if (fstat(fd, &standard) == 0 && same_file(&standard, target)) {
            return fd;
        }
    }
    return -1;
}

static bool open_existing(output *out, const struct stat *existing)
{
    const bool is_link = S_ISLNK(existing->st_mode);
    struct stat target;
    if (!is_link || stat(out->plan.path, &target) != 0) {
        target = *existing;
    }
    if (!check_not_input(out, &target)) {
        return false;
    }
    if (S_ISDIR(target.st_mode)) {
        return fail(out->name, "is a folder%s",
                    out->plan.named ? "; to write into it, use --output-dir" : "");
    }
    const int inherited = out->plan.named ? inherited_descriptor(out, is_link, &target) : -1;
    if (inherited >= 0) {
        return open_standard(out, inherited);
    }
    if (!S_ISREG(target.st_mode) && !S_ISLNK(target.st_mode)) {
        return out->plan.named ? open_special(out, &target)
                               : fail(out->name, "is not a regular file; to write to it, use -o");
    }
    if (file_set_has(out->plan.written, existing)) {
        return fail(out->name, "is already the output of another input");
    }
    out->replacing = true;
    if (!is_link) {
        out->older_mode = existing->st_mode;
    }
    return check_may_replace(out) && open_temporary(out);
}

static bool open_path(output *out)
{
    struct stat existing;
    if (lstat(out->plan.path, &existing) == 0) {
        return open_existing(out, &existing);
    }
    if (errno == ENAMETOOLONG && !out->plan.named) {
        return fail(out->name, "cannot create: %s; use -o for another name", strerror(errno));
    }
    return errno == ENOENT ? open_temporary(out) : fail_errno(out->name, "create");
}

bool output_open(output *out, const output_plan *plan)
{
    *out = (output){.plan = *plan,
                    .name = plan->path != NULL ? plan->path : "stdout",
                    .fd = -1,
                    .older_mode = (mode_t)-1};
    if (plan->path != NULL ? open_path(out) : open_standard(out, STDOUT_FILENO)) {
        out->has_holes = plan->sparse && holes_start(&out->holes, out->fd, &out->stat);
        return true;
    }
    output_abandon(out);
    return false;
}

static bool close_descriptor(output *out)
{
    const int fd = out->fd;
    out->fd = -1;
    return fd <= STDERR_FILENO || close(fd) == 0;
}

static bool finish_holes(output *out)
{
    return !out->has_holes || holes_finish(&out->holes);
}

void output_abandon(output *out)
{
    if (out->kind != OUTPUT_FILE) {
        finish_holes(out); /* It keeps all that it was given, zeros too. */
    }
    close_descriptor(out);
    if (out->kind == OUTPUT_FILE) {
        /* The inode is about to be free, and another program's file may get it. */
        file_set_remove(out->plan.written, &out->stat);
    }
    staging_discard();
}

static bool set_metadata(const output *out)
{
    const open_file source = out->plan.source;
    return source.stat != NULL && S_ISREG(source.stat->st_mode)
               ? make_like_file((open_file){out->fd, &out->stat}, source)
               : make_like_new(out->fd, out->plan.path, out->older_mode);
}

static bool publish(output *out)
{
    const output_plan *const plan = &out->plan;
    if (!set_metadata(out)) {
        notice(out->name, "warning: cannot set the mode and times: %s", strerror(errno));
    }
    if (plan->durable && !sync_file(out->fd)) {
        return fail_errno(out->name, "sync");
    }
    if (!close_descriptor(out)) {
        return fail_errno(out->name, "close");
    }
    if (!staging_publish(plan->path, out->replacing || plan->force)) {
        return errno == EEXIST ? fail(out->name, EXISTS) : fail_errno(out->name, "create");
    }
    return true;
}

bool output_commit(output *out)
{
    if (!finish_holes(out)) {
        fail_errno(out->name, "write");
        output_abandon(out);
        return false;
    }
    if (out->kind != OUTPUT_FILE) {
        return close_descriptor(out) || fail_errno(out->name, "close");
    }
    if (!publish(out)) {
        output_abandon(out);
        return false;
    }
    staging_keep();
    return !out->plan.durable || sync_folder_of(out->plan.path) ||
           fail(out->name, "is complete, but cannot sync its folder: %s", strerror(errno));
}

static int write_output(void *context, const void *data, size_t size)
{
    output *const out = context;
    if (!(out->has_holes ? holes_write(&out->holes, data, size) : write_all(out->fd, data, size))) {
        out->error = errno;
        return -1;
    }
    out->size += size;
    return 0;
}

huff_sink output_sink(output *out)
{
    return (huff_sink){out, write_output};
}

bool output_fail(const output *out)
{
    end_if_closed_pipe(out->error);
    return fail(out->name, "cannot write: %s", strerror(out->error));
}
