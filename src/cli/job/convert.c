/* Compressing, expanding and testing: one file's way from its name to its published output. */
#include "cli/job/holdback.h"
#include "cli/job/identify.h"
#include "cli/job/links.h"
#include "cli/job/mirror.h"
#include "cli/job/output.h"
#include "cli/job/removals.h"
#include "cli/show/base_words.h"
#include "cli/tasks.h"
#include "console/progress.h"
#include "console/text.h"
#include "files/staging.h"

#include <string.h>
#include <time.h>
#include <unistd.h>

typedef struct batch {
    coder *coding;
    file_set written;
    later_removals later;
    bool hint_due; /* About gzip's meaning of -c. */
} batch;

typedef struct job {
    batch *run;
    const options *chosen;
    const entry *file;
    input in;
    huff_format format;
    bool passing_through;
    losses lost;
} job;

static bool goes_to_stdout(const options *chosen, const entry *file)
{
    return chosen->to_stdout || (file->path == NULL && chosen->output == NULL);
}

static bool is_named_after_input(const options *chosen, const entry *file)
{
    return chosen->task != TASK_TEST && chosen->output == NULL && !goes_to_stdout(chosen, file);
}

/* To be expanded, the file must have a suffix. Fails with ENAMETOOLONG. */
static bool output_path(char path[PATH_MAX], const options *chosen, const entry *file)
{
    const suffix *const ending = suffix_of(file->path);
    const bool expanding = chosen->task == TASK_EXPAND;
    path[0] = '\0';
    const bool fits = chosen->output_dir != NULL ? mirror_path(path, chosen, file->subpath)
                                                 : path_append(path, file->path);
    if (fits && expanding) {
        path[strlen(path) - strlen(ending->compressed)] = '\0';
    }
    return fits && path_append(path, expanding ? ending->expanded : format_suffix(chosen->format));
}

static bool lacks_suffix(const options *chosen, const entry *file)
{
    return chosen->task == TASK_EXPAND && suffix_of(file->path) == NULL;
}

static bool name_output(char path[PATH_MAX], const job *work)
{
    if (lacks_suffix(work->chosen, work->file)) {
        return fail(work->in.name, "does not end in %s; name the output with -o, or use --stdout",
                    format_suffix(work->format));
    }
    return output_path(path, work->chosen, work->file) ||
           fail_errno(work->in.name, "name the output");
}

/* `path` is room for the output's name, and must last as long as the output. */
static bool open_output(output *out, char path[PATH_MAX], job *work)
{
    const options *const chosen = work->chosen;
    output_plan plan = {
        .path = chosen->output,
        .named = chosen->output != NULL,
        .force = chosen->force,
        .compressed = chosen->task == TASK_COMPRESS,
        .durable = chosen->remove_source,
        .sparse = chosen->task == TASK_EXPAND && !chosen->no_sparse,
        .source = {work->in.fd, &work->in.stat},
        .reading = &work->run->coding->table_file,
        .bases = &work->run->coding->bases,
        .written = &work->run->written,
    };
    if (is_named_after_input(chosen, work->file)) {
        if (!name_output(path, work)) {
            return false;
        }
        if (work->run->hint_due) {
            work->run->hint_due = false;
            notice(NULL, "hint: -c means compress, to %s; for standard output, use --stdout", path);
        }
        if (chosen->output_dir != NULL &&
            !mirror_stage_folders(chosen, work->file->path, work->file->subpath)) {
            staging_discard();
            return false;
        }
        plan.path = path;
    }
    return output_open(out, &plan);
}

static bool is_pipe(const struct stat *file)
{
    return S_ISFIFO(file->st_mode) || S_ISSOCK(file->st_mode);
}

static void start_progress(const job *work, const output *out)
{
    const bool in_pipeline = out != NULL && out->kind == OUTPUT_STANDARD &&
                             (is_pipe(&out->stat) || isatty(out->fd) ||
                              (work->in.path == NULL && is_pipe(&work->in.stat)));
    const bool two_passes =
        work->chosen->task == TASK_COMPRESS && work->format == HUFF_FORMAT_ALGS4;
    const bool known = work->in.seekable && !work->chosen->has_range;
    progress_start(work->in.name, known ? work->in.size << two_passes : 0, in_pipeline);
}

static huff_status run_coder(job *work, const huff_sink *sink)
{
    coder *const coding = work->run->coding;
    if (work->chosen->task == TASK_COMPRESS) {
        return coder_compress(coding, &work->in, sink);
    }
    if (work->chosen->salvage) {
        work->lost.name = work->in.name;
        return coder_salvage(coding, &work->in, sink, &work->lost);
    }
    return work->passing_through ? input_copy(&work->in, sink)
                                 : coder_expand(coding, work->format, &work->in, sink);
}

/* A pipe is copied where the job has to read it twice. */
static bool make_readable(job *work)
{
    const options *const chosen = work->chosen;
    input *const in = &work->in;
    const bool compressing = chosen->task == TASK_COMPRESS;
    if (in->seekable || work->passing_through) {
        return true;
    }
    if (work->format == HUFF_FORMAT_HUF) {
        const bool is_long =
            chosen->long_mode || (!compressing && huff_is_long(in->head, in->head_size));
        return !is_long || input_spool(in, UINT64_MAX);
    }
    return !compressing || work->format != HUFF_FORMAT_ALGS4 || input_spool(in, INT32_MAX);
}

/* The output is coded against what was read of the bases, and with --long of the input again. */
static bool check_still_true(const job *work)
{
    const base_set *const bases = &work->run->coding->bases;
    return bases_check_unchanged(bases, bases->uses) &&
           (!work->chosen->long_mode || work->in.spool >= 0 || input_is_unchanged(&work->in) ||
            fail(work->in.name, "it changed while it was read, and --long reads it twice"));
}

/* With no output, it only verifies. */
static bool transfer(job *work, output *out)
{
    coder *const coding = work->run->coding;
    input *const in = &work->in;
    const bool compressing = work->chosen->task == TASK_COMPRESS;
    if (!make_readable(work)) {
        return false;
    }
    /* A stream cannot be taken back, so its end mark waits until the base is known to be sound. */
    const bool waits = compressing && (work->chosen->base_count > 0 || work->chosen->long_mode) &&
                       out != NULL && out->kind != OUTPUT_FILE;
    holdback held = {.next = output_sink(out)};
    const huff_sink writer = waits ? holdback_sink(&held) : held.next;
    const huff_sink *const sink = out != NULL ? &writer : NULL;
    start_progress(work, out);
    const huff_status status = run_coder(work, sink);
    progress_stop();
    if (status == HUFF_ERROR_WRITE) {
        return output_fail(out);
    }
    if (status != HUFF_OK) {
        return !compressing && work->format == HUFF_FORMAT_HUF
                   ? coder_fail_reading(coding, in, status)
                   : coder_fail(coding, in, status);
    }
    return (!compressing || check_still_true(work)) &&
           (holdback_release(&held) || output_fail(out));
}

static void summarise(const job *work, const output *out)
{
    const input *const in = &work->in;
    const verbosity least = out->kind == OUTPUT_FILE ? VERBOSITY_NORMAL : VERBOSITY_VERBOSE;
    if (work->chosen->verbosity < least) {
        return;
    }
    if (work->chosen->has_range) {
        inform(least, in->name, "%s of the content -> %s", size_text(out->size).text, out->name);
        return;
    }
    const short_text ratio = work->chosen->task == TASK_COMPRESS
                                 ? percent_text(out->size, in->size)
                                 : percent_text(in->size, out->size);
    char need[2 * PATH_MAX] = "";
    if (work->chosen->task == TASK_COMPRESS) {
        say_parts_in_use(need, &work->run->coding->bases);
    }
    inform(least, in->name, "%s -> %s (%s), %s%s", size_text(in->size).text,
           size_text(out->size).text, ratio.text, out->name, need);
}

static void warn_of_own_base(const job *work)
{
    const base_set *const bases = &work->run->coding->bases;
    const size_t part = bases_find(bases, &work->in.stat);
    if (part != HUFF_NO_PART && bases->uses[part] == HUFF_USE_DIRECT) {
        notice(work->in.name, "warning: it is its own base, so the output is useless without it");
    }
}

/*
 * Whether the output can take the place of a source that is a part of the base. One that was named
 * will be named again. Of any other, the output must be the other form of the same content.
 */
static bool replaces_part(const job *work, size_t part)
{
    const base_set *const bases = &work->run->coding->bases;
    return part_files_at(bases->files, part)->is_found && work->format == HUFF_FORMAT_HUF &&
           (work->chosen->task == TASK_EXPAND ||
            (work->chosen->table == NULL && !huff_base_part(bases->base, part)->is_packed));
}

/* The source goes only if a file on the disk now holds all that it held. */
static bool remove_source(const job *work, const output *out)
{
    const coder *const coding = work->run->coding;
    const input *const in = &work->in;
    const size_t part = bases_find(&coding->bases, &in->stat);
    if (!work->chosen->remove_source || in->path == NULL) {
        return true;
    }
    if (out == NULL || out->kind != OUTPUT_FILE) {
        notice(in->name, "kept: --rm applies only when the output is a regular file");
    } else if (work->chosen->has_range) {
        notice(in->name, "kept: --rm does not apply to a range");
    } else if (work->chosen->salvage) {
        notice(in->name, "kept: --rm does not apply to --salvage");
    } else if (file_set_has(&coding->table_file, &in->stat)) {
        notice(in->name, "kept: it is the table that the outputs need");
    } else if (part != HUFF_NO_PART && !replaces_part(work, part)) {
        notice(in->name, "kept: it is the base");
    } else {
        return bases_sync(&coding->bases) &&
               (part == HUFF_NO_PART ? input_remove(in) : removals_add(&work->run->later, in));
    }
    return true;
}

static bool write_output(job *work)
{
    char path[PATH_MAX];
    output out;
    if (!open_output(&out, path, work)) {
        return false;
    }
    if (!transfer(work, &out)) {
        output_abandon(&out);
        return false;
    }
    if (!output_commit(&out)) {
        return false;
    }
    const coder *const coding = work->run->coding;
    const size_t part = bases_find(&coding->bases, &work->in.stat);
    if (coding->family != NULL && part != HUFF_NO_PART && out.kind == OUTPUT_FILE) {
        lineage_weigh(coding->family, part, out.plan.path);
    }
    summarise(work, &out);
    warn_of_own_base(work);
    const bool whole = check_nothing_lost(&work->lost);
    return input_check_unchanged(&work->in) && remove_source(work, &out) && whole;
}

static bool verify(job *work)
{
    if (!transfer(work, NULL) || !check_nothing_lost(&work->lost)) {
        return false;
    }
    inform(VERBOSITY_VERBOSE, work->in.name, "OK");
    return remove_source(work, NULL);
}

static bool choose_reader(job *work)
{
    const options *const chosen = work->chosen;
    identity found;
    if (!identify(&found, chosen, &work->in)) {
        return false;
    }
    work->format = found.format;
    const bool huf_only = chosen->has_range || chosen->salvage;
    const bool may_pass = chosen->task == TASK_EXPAND && chosen->force && !huf_only &&
                          goes_to_stdout(chosen, work->file);
    work->passing_through = may_pass && (!found.readable || work->in.head_size == 0);
    if (!found.readable && !may_pass) {
        return refuse_foreign(chosen, &work->in);
    }
    return !huf_only || found.format == HUFF_FORMAT_HUF ||
           fail(work->in.name, "%s needs the huf format, and this is %s",
                chosen->salvage ? "--salvage" : "--range", format_name(found.format));
}

static bool skip_compressed(const options *chosen, const entry *file)
{
    const suffix *const ending = suffix_of(file->path);
    if (ending == NULL || (ending->format != HUFF_FORMAT_HUF && ending->format != chosen->format)) {
        return false;
    }
    /* Beside their sources, such files are to be expected. A mirror will be without them. */
    if (!file->found || chosen->output_dir != NULL || chosen->verbosity == VERBOSITY_VERBOSE) {
        notice(file->path, "skipped: it already ends in %s", ending->compressed);
    }
    return true;
}

/* An output appears only when it is complete, so one that exists is a finished one. */
static bool skip_existing(const batch *run, const entry *file)
{
    const options *const chosen = run->coding->chosen;
    char path[PATH_MAX];
    const bool is_derived = is_named_after_input(chosen, file) && !lacks_suffix(chosen, file) &&
                            output_path(path, chosen, file);
    const char *const name = is_derived ? path : chosen->output;
    struct stat existing;
    if (name == NULL || lstat(name, &existing) != 0 || !S_ISREG(existing.st_mode) ||
        file_set_has(&run->written, &existing)) {
        return false;
    }
    const char *const source = file->path != NULL ? file->path : "stdin";
    /* It was given its source's time, which some file systems round by up to two seconds. */
    if (file->path != NULL && difftime(file->stat.st_mtime, existing.st_mtime) > 2) {
        notice(source, "warning: skipped, though it is newer than %s", name);
    } else if (chosen->remove_source) {
        notice(source, "skipped and kept: %s exists", name);
    } else {
        inform(VERBOSITY_VERBOSE, source, "skipped: %s exists", name);
    }
    return true;
}

static bool convert(batch *run, const entry *file)
{
    const options *const chosen = run->coding->chosen;
    job work = {.run = run, .chosen = chosen, .file = file, .format = chosen->format};
    if (!input_open(&work.in, file)) {
        return false;
    }
    const bool ok = (chosen->task == TASK_COMPRESS || choose_reader(&work)) &&
                    (chosen->task == TASK_TEST ? verify(&work) : write_output(&work));
    input_close(&work.in);
    return ok;
}

static visit_result convert_file(void *context, const entry *file)
{
    batch *const run = context;
    const options *const chosen = run->coding->chosen;
    if (file->found && file_set_has(&run->written, &file->stat)) {
        return VISIT_SKIPPED;
    }
    if (is_named_after_input(chosen, file)) {
        if (!S_ISREG(file->stat.st_mode)) {
            fail(file->path, "is not a regular file; to read it, use --stdout or -o");
            return VISIT_FAILED;
        }
        if (chosen->task == TASK_COMPRESS && skip_compressed(chosen, file)) {
            return VISIT_SKIPPED;
        }
    }
    if (chosen->skip_existing && skip_existing(run, file)) {
        return VISIT_SKIPPED;
    }
    return convert(run, file) ? VISIT_DONE : VISIT_FAILED;
}

/* Someone who types `huff -c f > out` would otherwise take the empty file for an archive. */
static bool looks_like_gzip_habit(const options *chosen)
{
    struct stat redirected;
    return chosen->task == TASK_COMPRESS && chosen->said_compress &&
           fstat(STDOUT_FILENO, &redirected) == 0 && S_ISREG(redirected.st_mode) &&
           redirected.st_size == 0;
}

bool convert_files(coder *coding)
{
    batch run = {.coding = coding,
                 .later = {&coding->bases, NULL},
                 .hint_due = looks_like_gzip_habit(coding->chosen)};
    working_links links = {0};
    if (coding->chosen->remove_source && coding->chosen->several) {
        note_working_links(&links, coding->chosen);
    }
    bool ok = walk(coding->chosen, convert_file, &run);
    ok &= removals_finish(&run.later);
    warn_of_broken_links(&links);
    file_set_free(&run.written);
    return ok;
}
