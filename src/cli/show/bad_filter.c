/* The library alone knows which names are right, so every guess here is put to it. */
#include "cli/show/bad_filter.h"

#include "console/message.h"
#include "huff.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NAME_SIZE 64
#define DIGITS "0123456789"
#define BEYOND_ANY_COUNT (1U << 24)
#define UNKNOWN "unknown filter '%s'"

/* Types as NumPy, PyTorch, safetensors and C spell them. The first that fits is taken. */
static const char *const spellings[][2] = {
    {"bfloat16", "bf16"}, {"float8", "none"}, {"float16", "f16"}, {"float32", "f32"},
    {"float64", "f64"},   {"float", "f32"},   {"double", "f64"},  {"half", "f16"},
    {"single", "f32"},    {"short", "s16"},   {"uint", "u"},      {"int", "s"},
    {"fp8", "none"},      {"fp", "f"},        {"i", "s"},         {"records", "record"},
    {"planes", "planes"}, {"plane", "planes"}};

static bool is_filter(const char *name)
{
    huff_options options = HUFF_OPTIONS_INIT;
    options.filter = name;
    huff_encoder *encoder;
    const huff_status status = huff_encoder_create(&encoder, &options);
    huff_encoder_free(encoder);
    return status == HUFF_OK;
}

/* Whether it is a filter once the `length` characters from `at` on are replaced. */
static bool try_edit(char edited[NAME_SIZE], const char *name, size_t at, size_t length,
                     const char *text)
{
    return snprintf(edited, NAME_SIZE, "%.*s%s%s", (int)at, name, text, name + at + length) <
               NAME_SIZE &&
           is_filter(edited);
}

/* Lower case, with no punctuation, and with huff's word for the type. */
static void respell(char plain[NAME_SIZE], const char *name)
{
    char bare[NAME_SIZE] = "";
    for (size_t size = 0; *name != '\0' && size < NAME_SIZE - 1; name++) {
        if (isalnum((unsigned char)*name)) {
            bare[size++] = (char)tolower((unsigned char)*name);
        }
    }
    memcpy(plain, bare, NAME_SIZE);
    for (size_t i = 0; i < sizeof spellings / sizeof *spellings; i++) {
        const size_t length = strlen(spellings[i][0]);
        if (strncmp(bare, spellings[i][0], length) == 0) {
            (void)try_edit(plain, bare, 0, length, spellings[i][1]);
            return;
        }
    }
}

/* An ending that says only what is so anyway, or endings in the wrong order. */
static bool mend_endings(char meant[NAME_SIZE], const char *name)
{
    static const char *const endings[] = {"le", "be", "x", "row"};
    for (size_t i = 0; i < sizeof endings / sizeof *endings; i++) {
        const char *const found = strstr(name, endings[i]);
        if (found == NULL) {
            continue;
        }
        const size_t word = strlen(endings[i]);
        const size_t digits = strspn(found + word, DIGITS);
        char ending[NAME_SIZE];
        char rest[NAME_SIZE];
        snprintf(ending, sizeof ending, "%.*s", (int)(word + digits), found);
        const bool sound_without = try_edit(rest, name, (size_t)(found - name), word + digits, "");
        for (size_t at = strlen(rest); sound_without && at > 0; at--) {
            if (!isdigit((unsigned char)rest[at]) && try_edit(meant, rest, at, 0, ending)) {
                return true;
            }
        }
        if (sound_without && (digits == 0 ? word == 2 : strcmp(ending + word, "1") == 0)) {
            memcpy(meant, rest, NAME_SIZE);
            return true;
        }
    }
    return false;
}

static bool takes_count(const char *name, size_t at, size_t digits, uint32_t count)
{
    char number[16];
    char edited[NAME_SIZE];
    snprintf(number, sizeof number, "%" PRIu32, count);
    return try_edit(edited, name, at, digits, number);
}

/* If the name is right but for the number after `word`, says which numbers would do. */
static bool explain_count(const char *typed, const char *name, const char *word, const char *what,
                          const char *reason)
{
    const char *const found = strstr(name, word);
    const size_t at = found != NULL ? (size_t)(found - name) + strlen(word) : 0;
    const size_t digits = strspn(name + at, DIGITS);
    if (found == NULL || !takes_count(name, at, digits, 2)) {
        return false;
    }
    uint32_t most = 2;
    for (uint32_t step = BEYOND_ANY_COUNT; step > 0; step /= 2) {
        most += takes_count(name, at, digits, most + step) ? step : 0;
    }
    fail(NULL, UNKNOWN ": '%s' takes a number of %s from 2 to %" PRIu32 "%s", typed, word, what,
         most, strtoull(name + at, NULL, 10) > most ? reason : "");
    return true;
}

/* If the name starts as a filter does, says what cannot follow. */
static bool explain_ending(const char *typed, const char *name)
{
    for (size_t length = strlen(name); length > 0; length--) {
        char start[NAME_SIZE];
        if (!isdigit((unsigned char)name[length]) &&
            try_edit(start, name, length, strlen(name + length), "")) {
            fail(NULL, UNKNOWN ": %s cannot be followed by '%s'; see --filter in 'man huff'", typed,
                 start, name + length);
            return true;
        }
    }
    return false;
}

void explain_bad_filter(const char *name)
{
    char plain[NAME_SIZE];
    respell(plain, name);
    char meant[NAME_SIZE];
    memcpy(meant, plain, sizeof meant);
    if (is_filter(plain) || mend_endings(meant, plain)) {
        fail(NULL, UNKNOWN "; did you mean %s?", name, meant);
    } else if (!explain_count(name, plain, "row", "pixels",
                              ", since two rows must fit in a chunk") &&
               !explain_count(name, plain, "x", "channels",
                              ", since two samples or rows must fit in a chunk") &&
               !explain_count(name, plain, "record", "bytes", "") && !explain_ending(name, plain)) {
        fail(NULL, UNKNOWN "; try auto, none, bf16, f32, s16x2, s24, record30 or rgb", name);
    }
}
