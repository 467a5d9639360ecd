#include "memory.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef union block {
    union block *earlier;
    max_align_t alignment;
} block;

static block *latest;

void out_of_memory(void)
{
    fputs("huff-explain: out of memory\n", stderr);
    exit(EXIT_FAILURE);
}

void *allocate(size_t count, size_t size)
{
    const size_t most = (SIZE_MAX - sizeof(block)) / size;
    block *const added = count <= most ? calloc(1, sizeof(block) + count * size) : NULL;
    if (added == NULL) {
        out_of_memory();
    }
    added->earlier = latest;
    latest = added;
    return added + 1;
}

void free_all(void)
{
    while (latest != NULL) {
        block *const earlier = latest->earlier;
        free(latest);
        latest = earlier;
    }
}

const char *format(const char *pattern, ...)
{
    va_list arguments;
    va_start(arguments, pattern);
    const int length = vsnprintf(NULL, 0, pattern, arguments);
    va_end(arguments);
    if (length < 0) {
        out_of_memory();
    }
    char *const text = allocate((size_t)length + 1, 1);
    va_start(arguments, pattern);
    vsnprintf(text, (size_t)length + 1, pattern, arguments);
    va_end(arguments);
    return text;
}

void append(builder *string, const char *text)
{
    const size_t size = strlen(text);
    if (string->size + size >= string->capacity) {
        string->capacity = 2 * (string->size + size + 1);
        string->text = memcpy(allocate(string->capacity, 1), built(string), string->size);
    }
    memcpy(string->text + string->size, text, size + 1);
    string->size += size;
}

const char *built(const builder *string)
{
    return string->text != NULL ? string->text : "";
}
