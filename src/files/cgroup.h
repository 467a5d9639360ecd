/* The CPU quota that a container or a service manager sets through Linux's control groups. */
#ifndef HUFF_FILES_CGROUP_H
#define HUFF_FILES_CGROUP_H

#include <stdint.h>

/*
 * Lowers `cpus` to the least quota, rounded up, of this process's group and those above it. What is
 * absent or cannot be read sets no limit.
 */
int32_t cgroup_limit_cpus(int32_t cpus);

#endif
