/* What it takes to wrap one more call. faults.c has the rules. */
#ifndef HUFF_TESTS_CLI_FAULTS_H
#define HUFF_TESTS_CLI_FAULTS_H

#include <stdbool.h>
#include <stddef.h>

/* Whether the call must fail. `size` is NULL unless it moves bytes. */
bool spoil(const char *kind, size_t *size);

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types and parameter lists. */
#define WRAP_SIZED(kind, failure, type, name, parameters, arguments, size)                         \
    type __real_##name parameters;                                                                 \
    type __wrap_##name parameters;                                                                 \
    type __wrap_##name parameters                                                                  \
    {                                                                                              \
        return spoil(kind, size) ? (failure) : __real_##name arguments;                            \
    }
#define WRAP(kind, failure, type, name, parameters, arguments)                                     \
    WRAP_SIZED(kind, failure, type, name, parameters, arguments, NULL)
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
