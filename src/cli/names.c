#include "cli/names.h"

#include <string.h>
#include <strings.h>

/* The first FORMAT_COUNT are the ones that huff writes, in the order of huff_format. */
static const suffix suffixes[] = {
    {".huf", "", HUFF_FORMAT_HUF},
    {".gz", "", HUFF_FORMAT_GZIP},
    {".algs4", "", HUFF_FORMAT_ALGS4},
    {".tgz", ".tar", HUFF_FORMAT_GZIP},
};

const char *format_name(huff_format format)
{
    static const char *const names[FORMAT_COUNT] = {"huf", "gzip", "algs4"};
    return names[format];
}

const char *format_suffix(huff_format format)
{
    return suffixes[format].compressed;
}

const suffix *suffix_of(const char *path)
{
    const char *const name = last_component(path);
    const char *const dot = strrchr(name, '.');
    if (dot == NULL || dot == name) {
        return NULL;
    }
    for (size_t i = 0; i < sizeof suffixes / sizeof *suffixes; i++) {
        if (strcasecmp(dot, suffixes[i].compressed) == 0) {
            return &suffixes[i];
        }
    }
    return NULL;
}
