/* One output being written. A function that returns false has said why. */
#ifndef HUFF_CLI_JOB_OUTPUT_H
#define HUFF_CLI_JOB_OUTPUT_H

#include "cli/job/bases.h"
#include "files/file_set.h"
#include "files/holes.h"
#include "files/system.h"
#include "huff.h"

typedef struct output_plan {
    const char *path; /* NULL for standard output. */
    bool named;       /* By -o. Only then is a FIFO or a device written to. */
    bool force;
    bool compressed;  /* Not for a terminal. */
    bool durable;     /* On the disk before output_commit returns. */
    bool sparse;      /* With holes, where that is safe. */
    open_file source; /* The input, whose metadata it takes. Its stat is NULL if there is none. */
    const file_set *reading; /* Other inputs. They are never written to. */
    const base_set *bases;   /* Nor are these. It may be NULL. */
    file_set *written;       /* Earlier outputs. They are never replaced, and this joins them. */
} output_plan;

typedef enum output_kind {
    OUTPUT_FILE,    /* Under a temporary name until it is committed. */
    OUTPUT_SPECIAL, /* A FIFO or a device, written in place. */
    OUTPUT_STANDARD /* A descriptor that huff was started with. */
} output_kind;

typedef struct output {
    output_plan plan;
    output_kind kind;
    const char *name; /* For messages. */
    int fd;
    struct stat stat;
    bool replacing;    /* Something had the name already, and may be replaced. */
    mode_t older_mode; /* Of a regular file that had the name; otherwise every bit. */
    bool has_holes;
    hole_writer holes;
    uint64_t size;
    int error; /* The errno of a failed write. The sink's calls never overlap. */
} output;

/* After true, call output_commit or output_abandon. After false, nothing is left staged. */
bool output_open(output *out, const output_plan *plan);
bool output_commit(output *out);
void output_abandon(output *out);

huff_sink output_sink(output *out);

/* Says why the sink failed, and returns false. If standard output was closed, huff ends quietly. */
bool output_fail(const output *out);

#endif
