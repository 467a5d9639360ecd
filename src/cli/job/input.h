/* One file or pipe being read. A function that returns false has said why. */
#ifndef HUFF_CLI_JOB_INPUT_H
#define HUFF_CLI_JOB_INPUT_H

#include "cli/job/walk.h"
#include "huff.h"

#include <stdatomic.h>

/* Enough to tell formats apart, even tar, whose mark is at byte 257. */
#define HEAD_SIZE 264

typedef struct input {
    const char *path; /* NULL for standard input. */
    const char *name; /* For messages. */
    struct stat stat; /* When it was opened. */
    int fd;
    int spool;    /* A copy that is read in its place, or -1. */
    int alarm[2]; /* A pipe that ends a wait for input, or -1. */

    bool seekable; /* Then the data is `size` bytes from `start` on. */
    uint64_t start;
    uint64_t size; /* If not seekable, the bytes read so far. */

    uint8_t head[HEAD_SIZE]; /* Filled by input_peek. */
    size_t head_size;
    size_t head_given;
    bool ended;

    atomic_int error; /* The errno of a failed read, on whichever thread. */
} input;

/* After true, call input_close. */
bool input_open(input *in, const entry *file);
void input_close(input *in);

/* Reads the first bytes into `head`. The source still gives them. */
bool input_peek(input *in);

/* Makes the input seekable, by copying it to a private file. It stops once past `limit` bytes. */
bool input_spool(input *in, uint64_t limit);

huff_source input_source(input *in);

/* Gives all the input to the sink. The result is HUFF_OK, HUFF_ERROR_READ or HUFF_ERROR_WRITE. */
huff_status input_copy(input *in, const huff_sink *sink);

/* Says why the source failed, and returns false. */
bool input_fail(const input *in);

/* Whether a regular file still has the length and the time that it had when it was opened. */
bool input_is_unchanged(const input *in);
bool input_check_unchanged(const input *in); /* This one says so if not. */

/* Removes the file if its name still leads straight to it, and nothing about it has changed. */
bool input_remove(const input *in);

#endif
