#include "weight.h"

#include "memory.h"

#include <inttypes.h>

static uint64_t common_divisor(uint64_t a, uint64_t b)
{
    return b == 0 ? a : common_divisor(b, a % b);
}

/* Anything over MAX_WEIGHT stays over it. */
static uint64_t times(uint64_t a, uint64_t b)
{
    return b != 0 && a > MAX_WEIGHT / b ? MAX_WEIGHT + 1 : a * b;
}

static size_t skip_digits(span text, size_t at)
{
    while (at < text.size && text.at[at] >= '0' && text.at[at] <= '9') {
        at++;
    }
    return at;
}

static uint64_t append_digits(uint64_t number, span digits)
{
    for (size_t i = 0; i < digits.size; i++) {
        number = times(number, 10) + (uint64_t)(digits.at[i] - '0');
    }
    return number;
}

static void add_decimals(weight_value *weight, span digits)
{
    while (digits.size > 0 && digits.at[digits.size - 1] == '0') {
        digits.size--;
    }
    weight->count = append_digits(weight->count, digits);
    for (size_t i = 0; i < digits.size; i++) {
        weight->unit.denominator = times(weight->unit.denominator, 10);
    }
}

const char *parse_weight(weight_value *weight, span text)
{
    const size_t whole = skip_digits(text, 0);
    const wchar_t mark = whole < text.size ? text.at[whole] : 0;
    size_t end = mark == '.' || mark == '/' ? skip_digits(text, whole + 1) : whole;
    const span part = slice(text, end > whole ? whole + 1 : whole, end);

    *weight = (weight_value){append_digits(0, slice(text, 0, whole)), {1, NOTATION_DECIMAL}};
    if (mark == '/') {
        weight->unit = (weight_unit){append_digits(0, part), NOTATION_FRACTION};
    } else {
        add_decimals(weight, part);
        if (end < text.size && text.at[text.size - 1] == '%') {
            weight->unit = (weight_unit){times(weight->unit.denominator, 100), NOTATION_PERCENT};
            end += wcsspn(text.at + end, L" ") + 1;
        }
    }

    if (whole == 0 && mark == '-') {
        return "a weight cannot be negative";
    }
    if (end != text.size || (mark == '/' ? whole == 0 || part.size == 0 : whole + part.size == 0)) {
        return "expected a weight such as 45, 0.45, 45% or 9/20";
    }
    if (weight->unit.denominator == 0) {
        return "a fraction cannot have 0 below the line";
    }
    if (weight->count > MAX_WEIGHT || weight->unit.denominator > MAX_WEIGHT) {
        return "this weight is too large or too precise; the limit is 18 digits";
    }
    return NULL;
}

bool refine_unit(weight_unit *common, weight_unit other)
{
    const uint64_t shared = common_divisor(common->denominator, other.denominator);
    common->denominator = times(common->denominator / shared, other.denominator);
    if (common->style != other.style) {
        const bool fraction =
            common->style == NOTATION_FRACTION || other.style == NOTATION_FRACTION;
        common->style = fraction ? NOTATION_FRACTION : NOTATION_DECIMAL;
    }
    return common->denominator <= MAX_WEIGHT;
}

bool count_in_unit(uint64_t *count, weight_value weight, weight_unit common)
{
    *count = times(weight.count, common.denominator / weight.unit.denominator);
    return *count <= MAX_WEIGHT;
}

/* Long division, with the point moved `shift` places to the right. NULL if it has no end. */
static const char *divide(uint64_t count, uint64_t denominator, size_t shift)
{
    enum { MOST_DECIMALS = 60 }; /* As 2^60 is over MAX_WEIGHT. */
    char decimals[MOST_DECIMALS + 1] = {0};
    uint64_t rest = count % denominator;
    for (size_t i = 0; i < MOST_DECIMALS && (rest > 0 || i < shift); i++) {
        decimals[i] = (char)('0' + rest * 10 / denominator);
        rest = rest * 10 % denominator;
    }
    const char *text = format("%" PRIu64 "%.*s%s%s", count / denominator, (int)shift, decimals,
                              decimals[shift] != '\0' ? "." : "", decimals + shift);
    while (text[0] == '0' && text[1] >= '0') {
        text++;
    }
    return rest == 0 ? text : NULL;
}

const char *weight_text(uint64_t count, weight_unit unit)
{
    return unit.style == NOTATION_PERCENT ? format("%s%%", divide(count, unit.denominator, 2))
                                          : amount_text(count, unit);
}

const char *amount_text(uint64_t count, weight_unit unit)
{
    if (unit.style != NOTATION_FRACTION || count % unit.denominator == 0) {
        return decimal_text(count, unit);
    }
    const uint64_t shared = common_divisor(count, unit.denominator);
    return format("%" PRIu64 "/%" PRIu64, count / shared, unit.denominator / shared);
}

const char *decimal_text(uint64_t count, weight_unit unit)
{
    const char *const exact = divide(count, unit.denominator, 0);
    return exact != NULL ? exact : format("%.17g", (double)count / (double)unit.denominator);
}
