#include "text.h"

#include "memory.h"

#include <langinfo.h>
#include <limits.h>
#include <locale.h>
#include <stdint.h>
#include <string.h>
#include <wctype.h>

#define SPACE_MARK "␣"

enum { SPACE_MARK_VALUE = 0x2423, REPLACEMENT_CHARACTER = 0xFFFD };

bool use_utf8(void)
{
    static const char *const names[] = {"C.UTF-8", "en_US.UTF-8", "UTF-8", ""};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        if (setlocale(LC_CTYPE, names[i]) != NULL && strcmp(nl_langinfo(CODESET), "UTF-8") == 0) {
            return true;
        }
    }
    return false;
}

bool is_character(unsigned long value)
{
    return value <= 0x10FFFF && (value < 0xD800 || value > 0xDFFF);
}

span span_of_bytes(const char *string)
{
    const size_t size = strlen(string);
    wchar_t *const values = allocate(size + 1, sizeof *values);
    for (size_t i = 0; i < size; i++) {
        values[i] = (unsigned char)string[i];
    }
    return (span){values, size, true};
}

/* Returns how many bytes the first character takes, or 0 if they are not UTF-8. */
static size_t read_character(wchar_t *value, const char *string)
{
    mbstate_t state = {0};
    const size_t size = mbrtowc(value, string, strnlen(string, MB_LEN_MAX), &state);
    return size <= MB_LEN_MAX && is_character((unsigned long)*value) ? size : 0;
}

span span_of_utf8(const char *string, size_t *first_invalid)
{
    wchar_t *const values = allocate(strlen(string) + 1, sizeof *values);
    size_t count = 0;
    *first_invalid = SIZE_MAX;
    for (; *string != '\0'; count++) {
        const size_t size = read_character(&values[count], string);
        if (size == 0) {
            values[count] = REPLACEMENT_CHARACTER;
            *first_invalid = count < *first_invalid ? count : *first_invalid;
        }
        string += size > 0 ? size : 1;
    }
    return (span){values, count, false};
}

span slice(span text, size_t from, size_t to)
{
    return (span){text.at + from, to - from, text.is_bytes};
}

bool starts_with(span text, span start)
{
    return start.size <= text.size && wmemcmp(text.at, start.at, start.size) == 0;
}

const char *stored_form(span text, size_t *size)
{
    char *const bytes = allocate(text.size + 1, MB_LEN_MAX);
    mbstate_t state = {0};
    *size = 0;
    for (size_t i = 0; i < text.size; i++) {
        if (text.is_bytes) {
            bytes[(*size)++] = (char)text.at[i];
        } else {
            *size += wcrtomb(bytes + *size, text.at[i], &state);
        }
    }
    return bytes;
}

static bool shows_as_itself(wchar_t value, bool is_byte)
{
    /* The C library counts these as graphic: three no-break spaces and the soft hyphen. */
    static const wchar_t blank[] = {0xA0, 0x2007, 0x202F, 0xAD, 0};
    if (value < 0x80 || is_byte) {
        return value >= ' ' && value <= '~';
    }
    return iswgraph((wint_t)value) && wcwidth(value) > 0 && wcschr(blank, value) == NULL &&
           value != SPACE_MARK_VALUE;
}

static const char *show_value(wchar_t value, bool is_byte)
{
    if (shows_as_itself(value, is_byte)) {
        return format("%lc", (wint_t)value);
    }
    if (value == '\n' || value == '\t' || value == '\r') {
        return value == '\n' ? "\\n" : value == '\t' ? "\\t" : "\\r";
    }
    const unsigned number = (unsigned)value;
    if (number <= 0xFF) {
        return format("\\x%02x", number);
    }
    return number <= 0xFFFF ? format("\\u%04x", number) : format("\\U%08x", number);
}

static const char *show_values(span text, const char *space)
{
    builder shown = {0};
    for (size_t i = 0; i < text.size; i++) {
        append(&shown, text.at[i] == ' ' ? space : show_value(text.at[i], text.is_bytes));
    }
    return built(&shown);
}

const char *printable(span text)
{
    return show_values(text, " ");
}

const char *printable_string(const char *string)
{
    size_t first_invalid;
    const span text = span_of_utf8(string, &first_invalid);
    return printable(first_invalid == SIZE_MAX ? text : span_of_bytes(string));
}

const char *visible(span text)
{
    return show_values(text, SPACE_MARK);
}

size_t width_of(const char *string)
{
    size_t width = 0;
    wchar_t value;
    for (size_t size; (size = read_character(&value, string)) > 0; string += size) {
        width += (size_t)wcwidth(value);
    }
    return width;
}

const char *plural(size_t count, const char *noun)
{
    return format("%zu %s%s", count, noun, count == 1 ? "" : "s");
}
