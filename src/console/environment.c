#include "console/environment.h"

#include "console/message.h"
#include "console/numbers.h"
#include "files/cpus.h"
#include "huff.h"

#include <stdlib.h>
#include <string.h>

#define MOST_DEFAULT_THREADS 16

/* An empty variable counts as unset. */
static const char *variable(const char *name)
{
    const char *const value = getenv(name);
    return value != NULL && *value != '\0' ? value : NULL;
}

void check_cpu_level(void)
{
    static const char *const levels[] = {"portable", "avx2", "avx512", "neon"};
    const char *const wanted = variable("HUFF_CPU");
    if (wanted == NULL) {
        return;
    }
    for (size_t i = 0; i < sizeof levels / sizeof *levels; i++) {
        if (strcmp(wanted, levels[i]) == 0) {
            return;
        }
    }
    notice(NULL, "warning: HUFF_CPU is ignored: it takes portable, avx2, avx512 or neon, not '%s'",
           wanted);
}

int32_t thread_count(int32_t chosen)
{
    int32_t count = chosen;
    const char *const wanted = chosen == THREADS_UNSET ? variable("HUFF_THREADS") : NULL;
    if (wanted != NULL && !parse_count(wanted, HUFF_MAX_THREADS, &count)) {
        notice(NULL, "warning: HUFF_THREADS is ignored: it takes a number from 0 to %d, not '%s'",
               HUFF_MAX_THREADS, wanted);
    }
    if (count > 0) {
        return count;
    }
    const int32_t cpus = usable_cpus();
    return cpus < MOST_DEFAULT_THREADS ? cpus : MOST_DEFAULT_THREADS;
}
