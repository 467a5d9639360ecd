#include "message.h"

#include <stdint.h>
#include <stdio.h>

enum { CONTEXT = 24 }; /* Characters shown on each side of the place, and of the place itself. */

void notice(const char *pattern, ...)
{
    va_list arguments;
    va_start(arguments, pattern);
    fflush(stdout);
    fputs("huff-explain: ", stderr);
    vfprintf(stderr, pattern, arguments);
    fputc('\n', stderr);
    va_end(arguments);
}

bool fail_at(const argument *given, size_t from, size_t to, const char *problem)
{
    const span text = given->text;
    const size_t first = from > CONTEXT ? from - CONTEXT : 0;
    const size_t marked_end = to - from > CONTEXT ? from + CONTEXT : to;
    const size_t end = text.size - marked_end > CONTEXT ? marked_end + CONTEXT : text.size;
    const char *const before =
        format("%s%s", first > 0 ? "..." : "", printable(slice(text, first, from)));

    notice("%s, position %zu: %s", given->option, from + 1, problem);
    fprintf(stderr, "  %s%s%s\n", before, printable(slice(text, from, end)),
            end < text.size ? "..." : "");
    fprintf(stderr, "  %*s^", (int)width_of(before), "");
    for (size_t width = width_of(printable(slice(text, from, marked_end))); width > 1; width--) {
        fputc('^', stderr);
    }
    fputc('\n', stderr);
    return false;
}

bool read_argument(argument *given, const char *option, const char *value)
{
    size_t invalid;
    *given = (argument){option, span_of_utf8(value, &invalid)};
    return invalid == SIZE_MAX ||
           fail_at(given, invalid, invalid + 1, "this is not UTF-8; give raw bytes in a file");
}
