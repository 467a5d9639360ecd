#include "list.h"

#include <wctype.h>

#define ESCAPE_HINT "write a space as \\s, a comma as \\, and = as \\="

/* The text has a zero after its end, and none within. */
typedef struct parser {
    const argument *given;
    const wchar_t *text;
    size_t at;
} parser;

/* Where a symbol's value stands in the list. */
typedef struct place {
    size_t from;
    size_t to;
} place;

static void skip_blanks(parser *list)
{
    list->at += wcsspn(list->text + list->at, BLANKS);
}

static bool take_hex(parser *list, size_t digits, wchar_t *value)
{
    const size_t backslash = list->at - 2;
    wchar_t hex[9] = {0};
    for (size_t i = 0; i < digits; i++) {
        if (!iswxdigit((wint_t)list->text[list->at])) {
            return fail_at(list->given, backslash, list->at,
                           format("this escape needs %zu hexadecimal digits", digits));
        }
        hex[i] = list->text[list->at++];
    }
    const unsigned long number = wcstoul(hex, NULL, 16);
    *value = (wchar_t)number;
    return is_character(number) ||
           fail_at(list->given, backslash, list->at, "no character has this number");
}

static bool take_character(parser *list, wchar_t *value)
{
    static const wchar_t written[] = L"s ,=\\ntr";
    static const wchar_t meant[] = L"  ,=\\\n\t\r";
    *value = list->text[list->at++];
    if (*value != '\\') {
        return true;
    }
    const wchar_t letter = list->text[list->at];
    list->at += letter != 0;
    if (letter == 'x' || letter == 'u' || letter == 'U') {
        return take_hex(list, letter == 'x' ? 2 : letter == 'u' ? 4 : 8, value);
    }
    const wchar_t *const known = letter != 0 ? wcschr(written, letter) : NULL;
    if (known == NULL) {
        return fail_at(list->given, list->at - (letter != 0 ? 2 : 1), list->at,
                       "unknown escape; write a backslash as \\\\");
    }
    *value = meant[known - written];
    return true;
}

static bool take_symbol(parser *list, codebook *code)
{
    const size_t from = list->at;
    wchar_t *const values = allocate(MAX_NAME_SIZE, sizeof *values);
    span name = {values, 0, false};
    for (; wcschr(BLANKS L",=", list->text[list->at]) == NULL; name.size++) {
        if (name.size == MAX_NAME_SIZE) {
            return fail_at(list->given, from, list->at,
                           format("a symbol can have at most %d characters", MAX_NAME_SIZE));
        }
        if (!take_character(list, &values[name.size])) {
            return false;
        }
    }
    if (name.size == 0) {
        return fail_at(list->given, from, from + 1, "expected a symbol; " ESCAPE_HINT);
    }
    for (const symbol *other = code->symbols; other < code->symbols + code->size; other++) {
        if (other->name.size == name.size && starts_with(other->name, name)) {
            return fail_at(list->given, from, list->at,
                           format("'%s' is listed twice", other->label));
        }
    }
    if (code->size == HUFF_MAX_SYMBOLS) {
        return fail_at(list->given, from, list->at,
                       format("too many symbols; the limit is %d", HUFF_MAX_SYMBOLS));
    }
    add_symbol(code, name, 0);
    return true;
}

static place take_value(parser *list)
{
    skip_blanks(list);
    place value = {list->at, list->at + wcscspn(list->text + list->at, BLANKS L",")};
    const size_t next = value.to + wcsspn(list->text + value.to, L" ");
    /* In "a=45 %" the sign belongs to the weight; in "a=45 %=5" it is the next symbol. */
    if (list->text[next] == '%' &&
        list->text[next + 1 + wcsspn(list->text + next + 1, BLANKS)] != '=') {
        value.to = next + 1;
    }
    list->at = value.to;
    return value;
}

/* Adds the symbols to the code, and returns where their values stand; or NULL. */
static const place *read_list(codebook *code, const argument *given)
{
    place *const values = allocate(HUFF_MAX_SYMBOLS, sizeof *values);
    parser list = {given, given->text.at, 0};
    skip_blanks(&list);
    if (list.text[list.at] == 0) {
        notice("%s lists no symbols", given->option);
        return NULL;
    }
    while (list.text[list.at] != 0) {
        if (!take_symbol(&list, code)) {
            return NULL;
        }
        skip_blanks(&list);
        if (list.text[list.at] != '=') {
            fail_at(
                given, list.at, list.at,
                format("expected = after the symbol '%s'", code->symbols[code->size - 1].label));
            return NULL;
        }
        list.at++;
        values[code->size - 1] = take_value(&list);
        skip_blanks(&list);
        list.at += list.text[list.at] == ',';
        skip_blanks(&list);
    }
    return values;
}

bool read_weights(codebook *code, const argument *given)
{
    const place *const places = read_list(code, given);
    if (places == NULL) {
        return false;
    }
    weight_value *const weights = allocate(code->size, sizeof *weights);
    for (size_t i = 0; i < code->size; i++) {
        const char *problem =
            parse_weight(&weights[i], slice(given->text, places[i].from, places[i].to));
        if (i == 0) {
            code->unit = weights[i].unit;
        }
        if (problem == NULL && !refine_unit(&code->unit, weights[i].unit)) {
            problem = "the weights have no common denominator up to 10^18";
        }
        if (problem != NULL) {
            return fail_at(given, places[i].from, places[i].to, problem);
        }
    }
    for (size_t i = 0; i < code->size; i++) {
        uint64_t *const weight = &code->symbols[i].weight;
        if (!count_in_unit(weight, weights[i], code->unit) || *weight > MAX_WEIGHT - code->total) {
            return fail_at(given, places[i].from, places[i].to,
                           code->unit.denominator == 1
                               ? "the sum of the weights is too large; the limit is 10^18"
                               : "the sum of the weights needs over 18 digits to be exact");
        }
        code->total += *weight;
    }
    return true;
}

bool read_codewords(codebook *code, const argument *given)
{
    const place *const places = read_list(code, given);
    if (places == NULL) {
        return false;
    }
    for (size_t i = 0; i < code->size; i++) {
        const place value = places[i];
        const size_t length = wcsspn(given->text.at + value.from, L"01");
        if (length == 0 || value.from + length < value.to) {
            return fail_at(given, value.from + length, value.to,
                           "expected a codeword of 0s and 1s");
        }
        if (length > MAX_CODEWORD_BITS) {
            return fail_at(given, value.from, value.to,
                           format("a codeword can have at most %d bits", MAX_CODEWORD_BITS));
        }
        code->symbols[i].codeword = printable(slice(given->text, value.from, value.to));
        code->symbols[i].length = length;
    }
    return true;
}
