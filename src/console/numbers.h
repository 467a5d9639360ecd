/* Numbers as a user types them: decimal, with no sign or space. */
#ifndef HUFF_CONSOLE_NUMBERS_H
#define HUFF_CONSOLE_NUMBERS_H

#include <stdbool.h>
#include <stdint.h>

/* All of the text must be a number from 0 to `most`. If it is not, *count is left alone. */
bool parse_count(const char *text, int32_t most, int32_t *count);

/* Such as "4K" or "1GiB", and at most INT64_MAX. Returns the rest of the text, or NULL. */
const char *parse_size(const char *text, uint64_t *size);

#endif
