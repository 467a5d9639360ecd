/* Reading the words of an entry's lines and of an object's name. */
#ifndef HUFF_STORE_WORDS_H
#define HUFF_STORE_WORDS_H

#include "huff.h"

#include <inttypes.h>
#include <stdbool.h>

/* How content is named, for printf. */
#define ID_FORMAT "%" PRIu64 "-%08" PRIx32

/* After a mistake, is_bad stays set and the results mean nothing. */
typedef struct word_reader {
    const char *next;
    const char *end;
    bool is_bad;
} word_reader;

/* Takes exactly this text if it comes next. */
bool words_accept(word_reader *words, const char *text);
void words_expect(word_reader *words, const char *text);

/* Exactly `digits` of them, or with 0, any number that does not start with a needless zero. */
uint64_t words_number(word_reader *words, uint32_t radix, size_t digits, uint64_t most);

huff_part_id words_id(word_reader *words);

#endif
