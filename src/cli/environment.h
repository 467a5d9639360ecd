/* The HUFF_ variables. A value that makes no sense gets a warning, and is ignored. */
#ifndef HUFF_CLI_ENVIRONMENT_H
#define HUFF_CLI_ENVIRONMENT_H

#include "options.h"

/* HUFF_CPU is the library's to obey, but the library cannot print. */
void check_cpu_level(void);

/* From -T, or else HUFF_THREADS, or else the machine. */
int32_t thread_count(const options *chosen);

#endif
