#include "console/text.h"

#include <inttypes.h>
#include <stdbool.h>

#define NOT_UTF8 UINT32_MAX

typedef struct character {
    uint32_t code; /* NOT_UTF8 for one stray byte. */
    size_t size;
} character;

static character next_character(const char *text)
{
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    const character stray = {NOT_UTF8, 1};
    const uint8_t lead = (uint8_t)text[0];
    if (lead < 0x80) {
        return (character){lead, 1};
    }
    if (lead < 0xC0 || lead > 0xF4) {
        return stray;
    }
    const size_t size = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    uint32_t code = lead & (0x7FU >> size);
    for (size_t i = 1; i < size; i++) {
        const uint8_t byte = (uint8_t)text[i];
        if ((byte & 0xC0) != 0x80) {
            return stray;
        }
        code = code << 6 | (byte & 0x3FU);
    }
    const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    return code < smallest[size] || code > 0x10FFFF || surrogate ? stray : (character){code, size};
}

/* C0, DEL and C1; then the characters that break a line or reorder the text around them. */
static bool is_control(uint32_t code)
{
    return code < 0x20 || (code >= 0x7F && code <= 0x9F) || (code >= 0x2028 && code <= 0x202E) ||
           (code >= 0x2066 && code <= 0x2069);
}

void print_escaped(FILE *stream, const char *text)
{
    while (*text != '\0') {
        const character next = next_character(text);
        if (next.code == NOT_UTF8 || is_control(next.code)) {
            for (size_t i = 0; i < next.size; i++) {
                fprintf(stream, "\\x%02x", (uint8_t)text[i]);
            }
        } else if (next.code == '\\') {
            fputs("\\\\", stream);
        } else {
            fwrite(text, 1, next.size, stream);
        }
        text += next.size;
    }
}

void print_json_string(FILE *stream, const char *text)
{
    fputc('"', stream);
    while (*text != '\0') {
        const character next = next_character(text);
        if (next.code == NOT_UTF8) {
            fputs("\\ufffd", stream);
        } else if (is_control(next.code)) {
            fprintf(stream, "\\u%04" PRIx32, next.code);
        } else if (next.code == '"' || next.code == '\\') {
            fprintf(stream, "\\%c", *text);
        } else {
            fwrite(text, 1, next.size, stream);
        }
        text += next.size;
    }
    fputc('"', stream);
}

short_text size_text(uint64_t bytes)
{
    short_text size;
    if (bytes < 1024) {
        snprintf(size.text, sizeof size.text, "%" PRIu64 " B", bytes);
        return size;
    }
    const char *unit = "KMGTPE";
    for (; bytes >= 1024 * 1024; bytes /= 1024) {
        unit++;
    }
    const uint64_t tenths = (bytes * 10 + 512) / 1024;
    snprintf(size.text, sizeof size.text, "%" PRIu64 ".%" PRIu64 " %ciB", tenths / 10, tenths % 10,
             *unit);
    return size;
}

short_text percent_text(uint64_t part, uint64_t whole)
{
    short_text percent = {"-"};
    if (whole > 0) {
        snprintf(percent.text, sizeof percent.text, "%.1f%%", 100.0 * (double)part / (double)whole);
    }
    return percent;
}
