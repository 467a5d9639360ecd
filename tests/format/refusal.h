/*
 * Each rule of the format, broken alone, gives its own cause. builder/notation.h explains the
 * spelling. Every case is [ right | wrong ], and must be accepted when it is right.
 */
#ifndef HUFF_TESTS_REFUSAL_H
#define HUFF_TESTS_REFUSAL_H

#include "oracle/oracle.h"

/* Most cases hold the content "abca". */
#define MAGIC " 89 'HUF "
#define HEADER MAGIC " version=01 flags=00 "
#define END " tag=03 offset=#4 check=$abca closing=01 "
#define PAYLOAD(text) HEADER " tag=01 offset=#0 size=#4 {check=$abca " text " } " END
#define BLOCKS(text) PAYLOAD("filter=00 " text)
#define PLANE " kind=00 size=#4 'abca "

/* The payload of a chunk of zeros. */
#define ZEROS(size, text)                                                                          \
    HEADER " tag=01 #0 #" #size " {check=$_*" #size " " text " } tag=03 #" #size " $_*" #size " 0" \
           "1 "

/* Every filter leaves zeros as they are. These are eight of them. */
#define FILTER(fields, planes) ZEROS(8, fields " " planes)
#define ONE_PLANE " kind=01 size=#8 00 "
#define TWO_PLANES " kind=01 size=#4 00 kind=01 size=#4 00 "
#define FOUR_PLANES " 01 #2 00  01 #2 00  01 #2 00  01 #2 00 "
/* An array of that many zeros. */
#define BLANK(size) " filter=00 kind=01 #" #size " 00 "

typedef struct refusal {
    const char *rule;
    oracle_cause cause;
    const char *text;
} refusal;

/* `base` is spelled in the same way, or is NULL. */
void assert_refusals(const refusal *cases, size_t count, const char *base);

#define TEST_WITH_BASE(cases, base)                                                                \
    static void rules_of_##cases(void **state)                                                     \
    {                                                                                              \
        (void)state;                                                                               \
        assert_refusals(cases, COUNT_OF(cases), base);                                             \
    }
#define TEST_OF(cases) TEST_WITH_BASE(cases, NULL)

#endif
