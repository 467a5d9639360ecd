/* Saves inputs for the fuzz targets, into the working folder as TARGET/NUMBER. */
#ifndef HUFF_TESTS_FUZZ_SEED_FILES_H
#define HUFF_TESTS_FUZZ_SEED_FILES_H

#include "fuzz/choices.h"

/* Any way of running a job, with the default options. */
fuzz_choices random_way(uint64_t *seed);

void save(const char *target, const fuzz_choices *choices, const uint8_t *data, size_t size);
void save_payload(fuzz_choices choices, const uint8_t *payload, size_t payload_size,
                  size_t content_size);
/* Saves the content, and the file that it makes. Then frees it. */
void save_content(fuzz_choices choices, byte_array content);

#endif
