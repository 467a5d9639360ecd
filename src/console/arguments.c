#include "console/arguments.h"

#include "console/message.h"
#include "console/numbers.h"
#include "huff.h"

bool take_threads(int32_t *threads, const char *text)
{
    return parse_count(text, HUFF_MAX_THREADS, threads) ||
           fail(NULL, "-T takes a number from 0 to %d, not '%s'", HUFF_MAX_THREADS, text);
}

bool take_name(const char **field, const char *option, const char *name)
{
    *field = name;
    return *name != '\0' || fail(NULL, "%s needs a name, and this one is empty", option);
}

bool refuse_option(const struct option *known, const char *word)
{
    if (optopt == 0) {
        return fail(NULL, "unknown or ambiguous option '%s'", word);
    }
    for (; known->name != NULL; known++) {
        if (known->val == optopt) {
            return fail(NULL, "--%s takes no value", known->name);
        }
    }
    return fail(NULL, "unknown option '-%c'", optopt);
}
