#include "cli/job/identify.h"

#include "cli/names.h"

#include <string.h>
#include <unistd.h>

typedef struct magic {
    size_t offset;
    const char *bytes;
    const char *description;
    const char *tool;
} magic;

static const magic huf = {0, "\x89HUF", "a huf", "huff -d without --format"};
static const magic gzip = {0, "\x1f\x8b", "a gzip", "huff -d without --format"};

static const magic foreign[] = {
    {0, "\x28\xb5\x2f\xfd", "a zstd", "zstd -d"},
    {0, "\xfd\x37\x7a\x58\x5a", "an xz", "xz -d"},
    {0, "BZh", "a bzip2", "bzip2 -d"},
    {0, "\x04\x22\x4d\x18", "an lz4", "lz4 -d"},
    {0, "LZIP", "an lzip", "lzip -d"},
    {0, "\x89LZO", "an lzop", "lzop -d"},
    {0, "\x1f\x9d", "a compress (.Z)", "gzip -d"},
    {0, "\x1f\x1e", "a pack (.z)", "gzip -d"},
    {0, "PK\x03\x04", "a zip", "unzip"},
    {0, "7z\xbc\xaf\x27\x1c", "a 7z", "7z x"},
    {0, "Rar!\x1a\x07", "a RAR", "unrar x"},
    {0, "\x89HUT", "a trained table", "naming it with --table"},
    {257, "ustar", "a tar", "tar -x"},
};

static bool matches(const input *in, const magic *mark)
{
    const size_t size = strlen(mark->bytes);
    return in->head_size >= mark->offset + size &&
           memcmp(in->head + mark->offset, mark->bytes, size) == 0;
}

/* Also true of a file that is cut inside the mark, so that the decoder can call it cut. */
static bool may_match(const input *in, const magic *mark)
{
    const size_t size = strlen(mark->bytes);
    return memcmp(in->head, mark->bytes, in->head_size < size ? in->head_size : size) == 0;
}

static bool is_named_as(const input *in, huff_format format)
{
    const suffix *const ending = in->path != NULL ? suffix_of(in->path) : NULL;
    return ending != NULL && ending->format == format;
}

/* An algs4 file, or a damaged one, can begin even with gzip's magic number. The suffix tells. */
static huff_format guess_format(const options *chosen, const input *in)
{
    if (is_named_as(in, HUFF_FORMAT_ALGS4)) {
        return HUFF_FORMAT_ALGS4;
    }
    if (chosen->salvage && is_named_as(in, HUFF_FORMAT_HUF)) {
        return HUFF_FORMAT_HUF;
    }
    return in->head_size > 0 && may_match(in, &gzip) ? HUFF_FORMAT_GZIP : HUFF_FORMAT_HUF;
}

bool identify(identity *found, const options *chosen, input *in)
{
    if (!chosen->force && S_ISCHR(in->stat.st_mode) && isatty(in->fd)) {
        return fail(in->name, "compressed data is not read from a terminal; use -f to force it, "
                              "or -h for help");
    }
    if (!input_peek(in)) {
        return false;
    }
    found->format = chosen->has_format ? chosen->format : guess_format(chosen, in);
    found->readable = found->format == HUFF_FORMAT_ALGS4 || chosen->salvage ||
                      may_match(in, found->format == HUFF_FORMAT_HUF ? &huf : &gzip);
    return true;
}

static bool refuse_as(const input *in, const magic *mark)
{
    return fail(in->name, "this is %s file; try %s", mark->description, mark->tool);
}

bool refuse_foreign(const options *chosen, const input *in)
{
    if (matches(in, &gzip)) {
        return refuse_as(in, &gzip);
    }
    if (matches(in, &huf)) {
        return refuse_as(in, &huf);
    }
    for (size_t i = 0; i < sizeof foreign / sizeof *foreign; i++) {
        if (matches(in, &foreign[i])) {
            return refuse_as(in, &foreign[i]);
        }
    }
    return fail(
        in->name, "not in %s format%s",
        chosen->has_format ? format_name(chosen->format) : "huf or gzip",
        is_named_as(in, HUFF_FORMAT_HUF) ? "; if its start is damaged, try huff -d --salvage" : "");
}
