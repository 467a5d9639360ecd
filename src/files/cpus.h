/* How many CPUs the process can keep busy. */
#ifndef HUFF_FILES_CPUS_H
#define HUFF_FILES_CPUS_H

#include <stdint.h>

/* Those that it may run on, or fewer under a quota. At least 1. */
int32_t usable_cpus(void);

#endif
