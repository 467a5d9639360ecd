/* macOS and the BSDs hide the number of CPUs from a program that asks for the X/Open names. */
#undef _XOPEN_SOURCE
#define _GNU_SOURCE
#include "files/cpus.h"

#include "files/cgroup.h"

#include <sched.h>
#include <unistd.h>

static int32_t allowed_cpus(void)
{
#ifdef __linux__
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) {
        return CPU_COUNT(&allowed);
    }
#endif
    const long online = sysconf(_SC_NPROCESSORS_ONLN);
    return online > 1 ? (int32_t)online : 1;
}

int32_t usable_cpus(void)
{
    const int32_t allowed = allowed_cpus();
    return allowed > 1 ? cgroup_limit_cpus(allowed) : 1;
}
