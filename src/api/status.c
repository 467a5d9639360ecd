#include "huff.h"

const char *huff_version(void)
{
    return HUFF_VERSION;
}

const char *huff_status_message(huff_status status)
{
    switch (status) {
    case HUFF_OK:
        return "success";
    case HUFF_AGAIN:
        return "more room for output is needed";
    case HUFF_ERROR_ARGUMENT:
        return "invalid argument";
    case HUFF_ERROR_FILTER:
        return "unknown filter";
    case HUFF_ERROR_UNSUPPORTED:
        return "not possible in this format";
    case HUFF_ERROR_MEMORY:
        return "out of memory";
    case HUFF_ERROR_CAPACITY:
        return "the output buffer is too small";
    case HUFF_ERROR_READ:
        return "read error";
    case HUFF_ERROR_WRITE:
        return "write error";
    case HUFF_ERROR_TOO_LARGE:
        return "too large for this format";
    case HUFF_ERROR_INPUT_CHANGED:
        return "the input changed while it was read";
    case HUFF_ERROR_RANGE:
        return "the range is past the end of the content";
    case HUFF_ERROR_READ_BACK:
        return "long mode needs input that can be read again";
    case HUFF_ERROR_FORMAT:
        return "not in the expected format";
    case HUFF_ERROR_NEWER:
        return "written by a newer huff, or damaged: it uses a reserved value";
    case HUFF_ERROR_TRUNCATED:
        return "truncated: the data ends too early";
    case HUFF_ERROR_DAMAGED:
        return "damaged: the data breaks the format's rules";
    case HUFF_ERROR_CHECKSUM:
        return "damaged: checksum mismatch";
    case HUFF_ERROR_CHUNK_ORDER:
        return "damaged: a chunk is missing, repeated or out of place";
    case HUFF_ERROR_TRAILING:
        return "trailing bytes after the compressed data";
    case HUFF_ERROR_TABLE_MISSING:
        return "needs a trained table";
    case HUFF_ERROR_TABLE_WRONG:
        return "needs a different trained table";
    case HUFF_ERROR_TABLE_DAMAGED:
        return "not a trained table, or a damaged one";
    case HUFF_ERROR_BASE_MISSING:
        return "needs the base that it was compressed against";
    case HUFF_ERROR_BASE_WRONG:
        return "needs a different base";
    case HUFF_ERROR_BASE_UNUSABLE:
        return "the base is a .huf file that is damaged, or itself needs a base or a table";
    case HUFF_ERROR_BASE_READ:
        return "the base could not be read";
    case HUFF_ERROR_BASE_INCOMPLETE:
        return "the base itself needs a base, which was not given";
    case HUFF_ERROR_BASE_CIRCLE:
        return "the bases need each other in a circle";
    case HUFF_ERROR_BASE_DEPTH:
        return "the chain of bases is too long";
    }
    return "unknown status";
}
