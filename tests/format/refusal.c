#include "refusal.h"

#include "builder/notation.h"
#include "verdict.h"

static void assert_case(const refusal *rule, const char *base_text, bool broken)
{
    const byte_array stream = spell(rule->text, broken);
    const byte_array base = spell(base_text != NULL ? base_text : "", broken);
    assert_verdict(rule->rule, &stream, NULL, base_text != NULL ? &base : NULL,
                   broken ? rule->cause : ACCEPTED);
    free(stream.data);
    free(base.data);
}

void assert_refusals(const refusal *cases, size_t count, const char *base)
{
    for (const refusal *at = cases; at < cases + count; at++) {
        assert_case(at, base, false);
        assert_case(at, base, true);
    }
}
