#include "console/numbers.h"

#include <ctype.h>
#include <stddef.h>
#include <string.h>

/* Returns the rest of the text, or NULL. The value is at most INT64_MAX. */
static const char *parse_number(const char *text, uint64_t *value)
{
    const char *const start = text;
    for (*value = 0; *text >= '0' && *text <= '9'; text++) {
        const uint64_t digit = (uint64_t)(*text - '0');
        if (*value > (INT64_MAX - digit) / 10) {
            return NULL;
        }
        *value = *value * 10 + digit;
    }
    return text > start ? text : NULL;
}

bool parse_count(const char *text, int32_t most, int32_t *count)
{
    uint64_t value;
    const char *const rest = parse_number(text, &value);
    if (rest == NULL || *rest != '\0' || value > (uint64_t)most) {
        return false;
    }
    *count = (int32_t)value;
    return true;
}

const char *parse_size(const char *text, uint64_t *size)
{
    static const char units[] = "KMGT";
    text = parse_number(text, size);
    if (text == NULL || *text == '\0') {
        return text;
    }
    const char *const unit = strchr(units, toupper((unsigned char)*text));
    if (unit == NULL) {
        return text;
    }
    const ptrdiff_t shift = 10 * (unit - units + 1);
    if (*size > (uint64_t)INT64_MAX >> shift) {
        return NULL;
    }
    *size <<= shift;
    return text + (strncmp(text + 1, "iB", 2) == 0 ? 3 : 1);
}
