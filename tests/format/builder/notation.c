#include "notation.h"

#include "builder.h"

static void put_value(bit_writer *writer, const char *word, size_t length)
{
    if (word[0] == '%') {
        for (size_t i = 1; i < length; i++) {
            put_high_bit(writer, word[i] == '1');
        }
        return;
    }
    writer->used = 0;
    if (word[0] == '#') {
        put_varint(writer->out, strtoull(word + 1, NULL, 10));
    } else if (word[0] == '\'' || word[0] == '$') {
        for (size_t i = 1; i < length; i++) {
            put_number(writer->out, word[i] == '_' ? 0 : (uint8_t)word[i], 1);
        }
    } else {
        assert_true(length == 2 && strspn(word, "0123456789ABCDEF") == 2);
        put_number(writer->out, strtoull(word, NULL, 16), 1);
    }
}

static void put_word(bit_writer *writer, const char *word)
{
    const size_t name_length = strcspn(word, "= ");
    if (word[name_length] == '=') {
        word += name_length + 1;
    }
    const size_t length = strcspn(word, "* ");
    const size_t times = word[length] == '*' ? strtoul(word + length + 1, NULL, 10) : 1;
    byte_array checked = {0};
    for (size_t i = 0; i < times; i++) {
        put_value(word[0] == '$' ? &(bit_writer){.out = &checked} : writer, word, length);
    }
    if (word[0] == '$') {
        writer->used = 0;
        put_number(writer->out, crc_of(checked.data, checked.size), 4);
    }
    free(checked.data);
}

/* Spells up to the end of the text or a closing brace or parenthesis, and moves *text past it. */
static byte_array spell_part(const char **text, bool broken)
{
    byte_array out = {0};
    bit_writer writer = {.out = &out};
    for (;;) {
        const char *const word = *text + strspn(*text, " ");
        *text = word + strcspn(word, " ");
        if (*word == '\0' || *word == '}' || *word == ')') {
            return out;
        }
        if (*word == '{') {
            const byte_array inside = spell_part(text, broken);
            writer.used = 0;
            put_varint(&out, inside.size);
            if (word[1] != ' ') {
                put_word(&writer, word + 1);
            }
            bytes_append(&out, inside.data, inside.size);
            free(inside.data);
        } else if (*word == '(') {
            const byte_array inside = spell_part(text, broken);
            writer.used = 0;
            bytes_append(&out, inside.data, inside.size);
            put_number(&out, crc_of(inside.data, inside.size), 4);
            free(inside.data);
        } else if (*word == '|' || (*word == '[' && broken)) {
            *text += strcspn(*text, *word == '[' ? "|" : "]") + 1;
        } else if (*word != '[' && *word != ']') {
            put_word(&writer, word);
        }
    }
}

byte_array spell(const char *text, bool broken)
{
    return spell_part(&text, broken);
}
