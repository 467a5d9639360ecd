/* Whether a given code is prefix-free and uniquely decodable, and why. */
#include "columns.h"
#include "prefix.h"
#include "show.h"

#include <stdio.h>

void show_suffixes(const ambiguity *test)
{
    puts("Sardinas-Patterson test. Where one codeword begins another, the rest is a\n"
         "dangling suffix. Each round matches the new suffixes with the codewords again.");
    for (const dangling_suffix *suffix = test->suffixes; suffix != NULL;) {
        const size_t round = suffix->round;
        flow line = begin_flow(format("  round %zu  ", round), 2);
        for (; suffix != NULL && suffix->round == round; suffix = suffix->next) {
            add_item(&line, *suffix->bits != '\0' ? suffix->bits : "(empty)");
        }
        putchar('\n');
    }
    if (test->found) {
        puts("A match leaves nothing over, so two readings can end together.\n");
    } else if (test->suffixes != NULL) {
        puts("No new suffix turns up and none is a codeword, so readings never meet again.\n");
    } else {
        puts("No codeword begins another, so there is no suffix.\n");
    }
}

static void show_codewords(const codebook *code)
{
    table rows = {.alignment = "llr"};
    add_row(&rows, (table_row){.cells = {"symbol", "codeword", "length"}});
    for (const symbol *row = code->symbols; row < code->symbols + code->size; row++) {
        add_row(&rows,
                (table_row){.cells = {row->label, row->codeword, format("%zu", row->length)}});
    }
    print_table(&rows);
}

static void show_prefix_property(const codebook *code)
{
    const symbol *pair[2];
    fputs("Prefix-free:         ", stdout);
    if (!find_prefix_pair(code, pair)) {
        puts("yes");
        return;
    }
    printf("no: %s=%s is %s %s=%s\n", pair[0]->label, pair[0]->codeword,
           pair[0]->length < pair[1]->length ? "a prefix of" : "the same as", pair[1]->label,
           pair[1]->codeword);
}

static void show_kraft_sum(const codebook *code)
{
    enum { LONGEST_SPELLED_OUT = 16 };
    const kraft_sum sum = add_up_kraft(code);
    flow line = begin_flow("Kraft sum:           ", 1);
    const char *sign = "";
    for (unsigned length = 1; length <= MAX_CODEWORD_BITS; length++) {
        if (sum.of_length[length] > 0) {
            const char *const power =
                length <= LONGEST_SPELLED_OUT ? format("%u", 1U << length) : format("2^%u", length);
            add_item(&line, format("%s%zu/%s", sign, sum.of_length[length], power));
            sign = "+ ";
        }
    }
    add_item(&line, format("= %s", sum.decimal));
    printf("\n%*s%s\n", (int)line.indent, "",
           sum.versus_one < 0   ? "below 1: a prefix code of these lengths has room to spare"
           : sum.versus_one > 0 ? "above 1: no code of these lengths is uniquely decodable"
                                : "exactly 1: a prefix code of these lengths wastes nothing");
}

void show_verdict(const codebook *code, const ambiguity *test)
{
    show_codewords(code);
    putchar('\n');
    show_prefix_property(code);
    show_kraft_sum(code);
    fputs("Uniquely decodable:  ", stdout);
    if (!test->found) {
        puts(test->suffixes == NULL ? "yes" : "yes, but a decoder has to look ahead");
        return;
    }
    printf("no: a shortest ambiguous string is %s\n", bits_of(test->readings[0], ""));
    show_readings(code, test->readings, 2, format("%21s", ""));
}
