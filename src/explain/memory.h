/* Memory that lasts until the program ends. If there is none left, it ends with a message. */
#ifndef HUFF_EXPLAIN_MEMORY_H
#define HUFF_EXPLAIN_MEMORY_H

#include <stdarg.h>
#include <stddef.h>

#if defined(__GNUC__)
#define PRINTF_LIKE(pattern, first) __attribute__((format(printf, pattern, first)))
#else
#define PRINTF_LIKE(pattern, first)
#endif

_Noreturn void out_of_memory(void);

void *allocate(size_t count, size_t size); /* Zeroed. */
void free_all(void);

PRINTF_LIKE(1, 2) const char *format(const char *pattern, ...);

/* A string that grows. {0} is an empty one. */
typedef struct builder {
    char *text;
    size_t size;
    size_t capacity;
} builder;

void append(builder *string, const char *text);
const char *built(const builder *string);

#endif
