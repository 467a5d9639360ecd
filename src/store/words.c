#include "store/words.h"

#include <string.h>

bool words_accept(word_reader *words, const char *text)
{
    const size_t length = strlen(text);
    const bool is_next =
        (size_t)(words->end - words->next) >= length && memcmp(words->next, text, length) == 0;
    words->next += is_next ? length : 0;
    return is_next;
}

void words_expect(word_reader *words, const char *text)
{
    words->is_bad |= !words_accept(words, text);
}

static uint32_t digit_value(char digit)
{
    if (digit >= '0' && digit <= '9') {
        return (uint32_t)(digit - '0');
    }
    return digit >= 'a' && digit <= 'f' ? (uint32_t)(digit - 'a') + 10 : UINT32_MAX;
}

uint64_t words_number(word_reader *words, uint32_t radix, size_t digits, uint64_t most)
{
    const char *const first = words->next;
    uint64_t value = 0;
    size_t count = 0;
    for (; words->next < words->end && (digits == 0 || count < digits); words->next++, count++) {
        const uint32_t digit = digit_value(*words->next);
        if (digit >= radix) {
            break;
        }
        words->is_bad |= value > (most - digit) / radix;
        value = value * radix + digit;
    }
    words->is_bad |= digits > 0 ? count != digits : count == 0 || (count > 1 && *first == '0');
    return words->is_bad ? 0 : value;
}

huff_part_id words_id(word_reader *words)
{
    huff_part_id id = {.size = words_number(words, 10, 0, INT64_MAX)};
    words_expect(words, "-");
    id.crc32 = (uint32_t)words_number(words, 16, 8, UINT32_MAX);
    return id;
}
