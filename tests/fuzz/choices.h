/* Every fuzz input starts with the choices of how to run it. The rest is its data. */
#ifndef HUFF_TESTS_FUZZ_CHOICES_H
#define HUFF_TESTS_FUZZ_CHOICES_H

#include "support/content.h"

/* Any value of any field is valid. All zeros is the plainest way to do a job. */
typedef struct fuzz_choices {
    uint8_t cpu;
    uint8_t threads;
    uint8_t way;
    uint8_t in_piece; /* 0 for no limit. */
    uint8_t out_piece;
    uint8_t table;
    uint8_t format;
    uint8_t level;
    uint8_t filter;
    uint8_t flush;
    uint8_t stretch;
    uint8_t offset[3];
    uint8_t length[3];
    uint8_t base;
    uint8_t base_by_callback;
    uint8_t base_size[2];
} fuzz_choices;

/* The one value of `stretch` that asks for content of several chunks, which is slow. */
enum { STRETCH = 0xC5 };

enum { CPU_LEVELS = 4, FILTERS = 40 };
extern const char *const CPU_LEVEL_NAMES[CPU_LEVELS];

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size);

/* Returns the data, in memory of its exact size. */
byte_array split_input(fuzz_choices *choices, const uint8_t *input, size_t size);

byte_array exact_copy(const uint8_t *data, size_t size);

/* Trained on make_prose. */
const huff_table *prose_table(void);

/* This also sets the CPU level of the contexts that are made next. */
huff_options apply_choices(const fuzz_choices *choices);

/* The choices that decide what is written, with all the others made plain. */
fuzz_choices plain_choices(const fuzz_choices *choices);

#endif
