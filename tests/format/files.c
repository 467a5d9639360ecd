#include "files.h"

#include <stdio.h>

byte_array read_whole_file(const char *folder, const char *name)
{
    char path[4096];
    assert_in_range(snprintf(path, sizeof path, "%s/%s", folder, name), 1, sizeof path - 1);
    FILE *const file = fopen(path, "rb");
    if (file == NULL) {
        return (byte_array){0};
    }
    byte_array content = bytes_zeroed(0);
    uint8_t piece[4096];
    while (!feof(file) && !ferror(file)) {
        bytes_append(&content, piece, fread(piece, 1, sizeof piece, file));
    }
    assert_false(ferror(file));
    assert_int_equal(fclose(file), 0);
    return content;
}
