#include "chunk/words.h"

#include <stdarg.h>
#include <stdio.h>

__attribute__((format(printf, 2, 3))) static void say(char words[WORDS_SIZE], const char *format,
                                                      ...)
{
    const size_t used = strlen(words);
    va_list values;
    va_start(values, format);
    vsnprintf(words + used, WORDS_SIZE - used, format, values);
    va_end(values);
}

static void say_elements(char words[WORDS_SIZE], const chunk_filter *filter, bool are_indices)
{
    const element_transform how = filter->how;
    if (changes_elements(filter)) {
        say(words, "%d-bit %s%s", 8 * how.width,
            how.big_endian && how.width > 1 ? "big-endian " : "",
            are_indices  ? "indices"
            : how.rotate ? "floats"
                         : "numbers");
    } else if (filter->planes > 1) {
        say(words, "%d-byte records", filter->planes);
    } else {
        say(words, "plain %s", are_indices ? "indices" : "bytes");
    }
}

static void say_prediction(char words[WORDS_SIZE], const chunk_filter *filter)
{
    static const char *const ORDERS[MAX_ORDER + 1] = {"", "", "second ", "third "};
    const element_transform how = filter->how;
    const unsigned long reach = filter->reach;
    if (filter->predictor == PREDICTOR_BASE) {
        say(words, ", less those of the base");
    } else if (filter->predictor == PREDICTOR_SMOOTH) {
        say(words, ", less the three above in rows of %lu", reach);
    } else if (filter->predictor != PREDICTOR_NONE) {
        say(words, ", less the %s above in rows of %lu",
            filter->predictor == PREDICTOR_LEVEL ? "one" : "slope of the two", reach);
    }
    if (how.rotate > 1) {
        say(words, ", rotated by %d bits", how.rotate);
    }
    if (how.order > 0) {
        say(words, ", as %sdifferences", ORDERS[how.order]);
    }
    if (how.distance > 1) {
        say(words, ", in %d channels", how.distance);
    }
}

void huff_outline_words(char words[WORDS_SIZE], const payload_outline *outline)
{
    words[0] = '\0';
    if (outline->masks > 0) {
        say(words, "%s %zu-bit value%s masked out; ",
            outline->masks > 1 ? "two common" : "a common", 8 * outline->mask_width,
            outline->masks > 1 ? "s" : "");
    }
    if (outline->multiples.width > 0) {
        say(words, "%d-bit %s as multiples of a unit; ", 8 * outline->multiples.width,
            outline->multiples.operation == MULTIPLE_WHOLE ? "integers" : "floats");
    }
    if (outline->record_size > 0) {
        say(words, "%zu-byte records in %zu field%s%s", outline->record_size, outline->field_count,
            outline->field_count == 1 ? "" : "s",
            outline->has_classes ? ", with classes by their scale" : "");
        return;
    }
    if (outline->repeats > 0) {
        say(words, "repeats cut out; ");
    }
    if (outline->palette_count > 0) {
        say(words, "a palette of %zu-bit values; ", 8 * outline->palette_width);
    }
    say_elements(words, &outline->filter, outline->palette_count > 0);
    say_prediction(words, &outline->filter);
    if (outline->filter.has_differenced) {
        say(words, ", with some bytes as differences");
    }
    if (outline->has_classes) {
        say(words, ", in classes by its exponents");
    }
}
