#include "count.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

enum { BYTE_VALUES = 256, BUFFER_SIZE = 128 * 1024 };

/* counts[v] is the weight of value v. */
static void add_counted(codebook *code, const uint64_t *counts, size_t values, bool is_bytes)
{
    for (size_t value = 0; value < values; value++) {
        if (counts[value] > 0) {
            wchar_t *const name = allocate(1, sizeof *name);
            *name = (wchar_t)value;
            add_symbol(code, (span){name, 1, is_bytes}, counts[value]);
        }
    }
}

bool count_file(codebook *code, const char *path)
{
    const bool is_stdin = strcmp(path, "-") == 0;
    const char *const name = is_stdin ? "standard input" : printable_string(path);
    uint8_t *const buffer = allocate(BUFFER_SIZE, 1);
    FILE *const file = is_stdin ? stdin : fopen(path, "rb");
    if (file == NULL) {
        notice("%s: cannot open: %s", name, strerror(errno));
        return false;
    }
    uint64_t counts[BYTE_VALUES] = {0};
    while (!feof(file) && !ferror(file)) {
        huff_count_bytes(counts, buffer, fread(buffer, 1, BUFFER_SIZE, file));
    }
    const bool whole = !ferror(file);
    if (!whole) {
        notice("%s: cannot read: %s", name, strerror(errno));
    }
    fclose(file);
    add_counted(code, counts, BYTE_VALUES, true);
    return whole;
}

bool count_text(codebook *code, const argument *given)
{
    const span text = given->text;
    size_t values = 0;
    for (size_t i = 0; i < text.size; i++) {
        values = (size_t)text.at[i] < values ? values : (size_t)text.at[i] + 1;
    }
    uint64_t *const counts = allocate(values, sizeof *counts);
    size_t distinct = 0;
    for (size_t i = 0; i < text.size; i++) {
        if (counts[text.at[i]]++ == 0 && ++distinct > HUFF_MAX_SYMBOLS) {
            return fail_at(given, i, i + 1,
                           format("too many different symbols; the limit is %d", HUFF_MAX_SYMBOLS));
        }
    }
    add_counted(code, counts, values, false);
    return true;
}
