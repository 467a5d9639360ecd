/* The worked example of docs/format.md expands to what that page says. */
#include "builder/builder.h"
#include "builder/notation.h"
#include "files.h"
#include "verdict.h"

/* The bytes at the start of each indented line that follows `lead` on the page. */
static byte_array listing_after(const char *lead)
{
    byte_array page = read_whole_file(HUFF_SOURCE_DIR "/docs", "format.md");
    put_number(&page, 0, 1);
    const char *const found = strstr((const char *)page.data, lead);
    const char *at = found != NULL ? found + strlen(lead) : "";
    byte_array bytes = {0};
    while (strncmp(at, "\n    ", 5) == 0) {
        for (at += 4; *at == ' ' && strspn(at + 1, "0123456789ABCDEF") == 2; at += 3) {
            put_number(&bytes, strtoul(at + 1, NULL, 16), 1);
        }
        at += strcspn(at, "\n");
    }
    free(page.data);
    return bytes;
}

static void assert_listing_expands(const char *lead, const char *text)
{
    const byte_array stream = listing_after(lead);
    const byte_array content = spell(text, false);
    assert_expands(&stream, NULL, NULL, &content);
    free(stream.data);
    free(content.data);
}

static void by_symbol(void **state)
{
    (void)state;
    assert_listing_expands("36 bytes, becomes:\n", "'ABRACADABRA!*3");
}

static void by_node(void **state)
{
    (void)state;
    assert_listing_expands("As a whole stream, that is:\n", "'ABRACADABRA!");
}

static void with_a_predictor_and_a_map(void **state)
{
    (void)state;
    assert_listing_expands("and a map:\n", "'huff*5 'puff");
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(by_symbol), cmocka_unit_test(by_node),
                                       cmocka_unit_test(with_a_predictor_and_a_map)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
