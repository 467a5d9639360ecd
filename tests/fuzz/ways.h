/* Runs a job through the entry point, and in the pieces, that the choices name. */
#ifndef HUFF_TESTS_FUZZ_WAYS_H
#define HUFF_TESTS_FUZZ_WAYS_H

#include "fuzz/choices.h"

/* A few bytes may expand to gigabytes, so output beyond this fails with HUFF_ERROR_WRITE. */
enum { OUTPUT_LIMIT = 5 * TEST_CHUNK };

typedef struct job_result {
    huff_status status;
    byte_array output; /* What was written, even after a failure. */
} job_result;

job_result encode_as_chosen(const fuzz_choices *choices, const byte_array *content);
job_result decode_as_chosen(const fuzz_choices *choices, const byte_array *file);

/* Asserts that the chosen way and the plain way give the same result, and returns it. */
job_result decode_both_ways(const fuzz_choices *choices, const byte_array *file);

/* Reads the chosen range of a .huf file. `content` is NULL unless the file is sound. */
void check_range(const fuzz_choices *choices, const byte_array *file, const byte_array *content);

#endif
