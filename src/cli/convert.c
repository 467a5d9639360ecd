/* Compressing, expanding and testing: one file's way from its name to its published output. */
#include "identify.h"
#include "mirror.h"
#include "output.h"
#include "progress.h"
#include "staging.h"
#include "tasks.h"
#include "text.h"

#include <string.h>
#include <unistd.h>

typedef struct batch {
    coder *coding;
    file_set written;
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

static bool name_output(char path[PATH_MAX], const job *work)
{
    const options *const chosen = work->chosen;
    const suffix *const ending = suffix_of(work->file->path);
    const bool expanding = chosen->task == TASK_EXPAND;
    if (expanding && ending == NULL) {
        return fail(work->in.name, "does not end in %s; name the output with -o, or use --stdout",
                    format_suffix(work->format));
    }
    path[0] = '\0';
    bool fits = chosen->output_dir != NULL ? mirror_path(path, chosen, work->file->subpath)
                                           : path_append(path, work->file->path);
    if (fits && expanding) {
        path[strlen(path) - strlen(ending->compressed)] = '\0';
    }
    fits = fits && path_append(path, expanding ? ending->expanded : format_suffix(work->format));
    return fits || fail_errno(work->in.name, "name the output");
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
        .base = &work->run->coding->base,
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
    progress_start(work->chosen, work->in.name, known ? work->in.size << two_passes : 0,
                   in_pipeline);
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

/* With no output, it only verifies. */
static bool transfer(job *work, output *out)
{
    coder *const coding = work->run->coding;
    input *const in = &work->in;
    const bool compressing = work->chosen->task == TASK_COMPRESS;
    if (compressing && work->format == HUFF_FORMAT_ALGS4 && !in->seekable &&
        !input_spool(in, INT32_MAX)) {
        return false;
    }
    const huff_sink writer = output_sink(out);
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
    return !coder_used_base(coding) || base_file_check_unchanged(&coding->base);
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
    const char *const base = work->chosen->task == TASK_COMPRESS ? work->chosen->base : NULL;
    const char *const need = base == NULL                         ? ""
                             : coder_used_base(work->run->coding) ? "; needs the base "
                                                                  : "; does not need the base ";
    inform(least, in->name, "%s -> %s (%s), %s%s%s", size_text(in->size).text,
           size_text(out->size).text, ratio.text, out->name, need, base != NULL ? base : "");
}

static void warn_of_own_base(const job *work)
{
    const coder *const coding = work->run->coding;
    if (coder_used_base(coding) && is_base_file(&coding->base, &work->in.stat)) {
        notice(work->in.name, "warning: it is its own base, so the output is useless without it");
    }
}

/* The source goes only if a file on the disk now holds all that it held. */
static bool remove_source(const job *work, const output *out)
{
    const coder *const coding = work->run->coding;
    const input *const in = &work->in;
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
    } else if (is_base_file(&coding->base, &in->stat)) {
        notice(in->name, "kept: it is the base");
    } else {
        return (!coder_used_base(coding) || base_file_sync(&coding->base)) && input_remove(in);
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

static bool convert_file(void *context, const entry *file)
{
    batch *const run = context;
    const options *const chosen = run->coding->chosen;
    if (file->found && file_set_has(&run->written, &file->stat)) {
        return true;
    }
    if (is_named_after_input(chosen, file)) {
        if (!S_ISREG(file->stat.st_mode)) {
            return fail(file->path, "is not a regular file; to read it, use --stdout or -o");
        }
        if (chosen->task == TASK_COMPRESS && skip_compressed(chosen, file)) {
            return true;
        }
    }
    job work = {.run = run, .chosen = chosen, .file = file, .format = chosen->format};
    if (!input_open(&work.in, file)) {
        return false;
    }
    const bool ok = (chosen->task == TASK_COMPRESS || choose_reader(&work)) &&
                    (chosen->task == TASK_TEST ? verify(&work) : write_output(&work));
    input_close(&work.in);
    return ok;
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
    batch run = {.coding = coding, .hint_due = looks_like_gzip_habit(coding->chosen)};
    const bool ok = walk(coding->chosen, convert_file, &run);
    file_set_free(&run.written);
    return ok;
}
