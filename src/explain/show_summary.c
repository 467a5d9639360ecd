/* A built code's table, and its cost beside other codes. */
#include "columns.h"
#include "costs.h"
#include "show.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

enum { BAR_WIDTH = 24 };

static const char *bar(uint64_t weight, uint64_t heaviest)
{
    static const char *const eighths[] = {"", "▏", "▎", "▍", "▌", "▋", "▊", "▉"};
    const long exact = lround((double)weight / (double)heaviest * 8 * BAR_WIDTH);
    const long length = exact == 0 && weight > 0 ? 1 : exact;
    builder drawn = {0};
    for (long i = 0; i < length / 8; i++) {
        append(&drawn, "█");
    }
    append(&drawn, eighths[length % 8]);
    return built(&drawn);
}

static double percent(double part, double whole)
{
    return 100 * part / whole;
}

static const char *share_text(uint64_t weight, uint64_t total)
{
    const double share = percent((double)weight, (double)total);
    return weight > 0 && share < 0.05 ? "<0.1%" : format("%.1f%%", share);
}

static void show_symbols(const codebook *code, const code_costs *costs)
{
    const reading sorted = heaviest_first(code);
    const weight_unit unit = code->unit;
    table rows = {.alignment = "lrrlrrl"};
    add_row(&rows,
            (table_row){.cells = {"symbol", "weight", "share", "codeword", "length", "bits"}});
    for (size_t i = 0; i < code->size; i++) {
        const symbol *const row =
            code->source == FROM_WEIGHTS ? &code->symbols[i] : sorted.symbols[i];
        const bool coded = row->codeword != NULL;
        const char *const lack = coded ? "(empty)" : "(none)";
        add_row(&rows, (table_row){.cells = {row->label, weight_text(row->weight, unit),
                                             share_text(row->weight, code->total),
                                             row->length > 0 ? row->codeword : lack,
                                             coded ? format("%zu", row->length) : "",
                                             amount_text(row->weight * row->length, unit),
                                             bar(row->weight, sorted.symbols[0]->weight)}});
    }
    add_row(&rows, (table_row){.cells = {"total", weight_text(code->total, unit), "", "", "",
                                         amount_text(costs->huffman, unit)}});
    print_table(&rows);
}

static table_row cost_row(const codebook *code, const char *name, uint64_t bits)
{
    return (table_row){.cells = {name, amount_text(bits, code->unit),
                                 format("%.3f", (double)bits / (double)code->total)}};
}

static void show_costs(const codebook *code, const code_costs *costs)
{
    const double least = costs->entropy * (double)code->total / (double)code->unit.denominator;
    const int decimals = code->unit.denominator > 1 ? 3 : 1;
    table rows = {.alignment = "lrr"};
    add_row(&rows, (table_row){.cells = {"code", "total bits", "average length"}});
    add_row(&rows, cost_row(code, "fixed-length", costs->fixed));
    add_row(&rows, cost_row(code, "Shannon-Fano", costs->shannon_fano));
    add_row(&rows, cost_row(code, "Huffman", costs->huffman));
    add_row(&rows, (table_row){.cells = {"entropy", format("%.*f", decimals, least),
                                         format("%.3f", costs->entropy)}});
    print_table(&rows);
}

static void show_savings(const codebook *code, const code_costs *costs)
{
    const size_t header = costs->shape_bits + costs->symbol_bits;
    if (code->trie.leaves == 1) {
        puts("With one symbol there is no choice to code: only its count must be stored.");
    } else {
        printf("Huffman saves %.1f%% against the fixed-length code.\n",
               percent((double)(costs->fixed - costs->huffman), (double)costs->fixed));
    }
    printf("The trie header takes %zu bits: %zu for its shape and %zu for its %s.\n", header,
           costs->shape_bits, costs->symbol_bits, code->trie.leaves == 1 ? "symbol" : "symbols");
    if (costs->input_bytes > 0) {
        const uint64_t before = 8 * costs->input_bytes;
        const uint64_t after = costs->huffman + header;
        printf("With the header, the input's %" PRIu64 " bits become %" PRIu64 ": %.1f%% %s.\n",
               before, after, fabs(100 - percent((double)after, (double)before)),
               after <= before ? "fewer" : "more");
    }
    if (code->unit.style == NOTATION_PERCENT && code->total != code->unit.denominator) {
        printf("The weights add up to %s, not 100%%; shares and averages are of that sum.\n",
               weight_text(code->total, code->unit));
    }
}

void show_summary(const codebook *code)
{
    if (code->trie.leaves == 0) {
        puts(code->size == 0 ? NO_SYMBOLS : "Every weight is 0, so there is nothing to code.");
        return;
    }
    const code_costs costs = measure_costs(code);
    show_symbols(code, &costs);
    putchar('\n');
    show_costs(code, &costs);
    putchar('\n');
    show_savings(code, &costs);
}
