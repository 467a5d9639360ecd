/* The HUFF_ variables. A value that makes no sense gets a warning, and is ignored. */
#ifndef HUFF_CONSOLE_ENVIRONMENT_H
#define HUFF_CONSOLE_ENVIRONMENT_H

#include <stdint.h>

#define THREADS_UNSET (-1)

/* HUFF_CPU is the library's to obey, but the library cannot print. */
void check_cpu_level(void);

/* From -T unless that is THREADS_UNSET, or else HUFF_THREADS, or else the machine. */
int32_t thread_count(int32_t chosen);

#endif
