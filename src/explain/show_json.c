/* JSON, in ASCII. docs/explain.md lists the fields. */
#include "costs.h"
#include "prefix.h"
#include "show.h"

#include <stdio.h>

static const char *comma(size_t index)
{
    return index > 0 ? ", " : "";
}

static const char *truth(bool value)
{
    return value ? "true" : "false";
}

/* A byte becomes the character with its number. */
static void print_string(span text)
{
    putchar('"');
    for (size_t i = 0; i < text.size; i++) {
        const unsigned value = (unsigned)text.at[i];
        if (value > 0xFFFF) {
            printf("\\u%04x\\u%04x", 0xD800 + ((value - 0x10000) >> 10), 0xDC00 + (value & 0x3FF));
        } else if (value < ' ' || value > '~') {
            printf("\\u%04x", value);
        } else {
            printf("%s%c", value == '"' || value == '\\' ? "\\" : "", (char)value);
        }
    }
    putchar('"');
}

static void print_names(reading row)
{
    putchar('[');
    for (size_t i = 0; i < row.size; i++) {
        fputs(comma(i), stdout);
        print_string(row.symbols[i]->name);
    }
    putchar(']');
}

static void print_readings(const reading *readings, size_t count)
{
    fputs("\"readings\": [", stdout);
    for (size_t i = 0; i < count; i++) {
        fputs(comma(i), stdout);
        print_names(readings[i]);
    }
    putchar(']');
}

static void print_symbols(const codebook *code)
{
    fputs("{\n  \"symbols\": [", stdout);
    for (size_t i = 0; i < code->size; i++) {
        const symbol *const each = &code->symbols[i];
        printf("%s\n    {\"symbol\": ", i > 0 ? "," : "");
        print_string(each->name);
        if (each->name.is_bytes) {
            printf(", \"byte\": %d", (int)each->name.at[0]);
        }
        if (is_built(code)) {
            printf(", \"weight\": %s", decimal_text(each->weight, code->unit));
        }
        printf(", \"code\": %s}",
               each->codeword != NULL ? format("\"%s\"", each->codeword) : "null");
    }
    puts(code->size > 0 ? "\n  ]," : "],");
}

static void print_queues(const codebook *code, const char *const *weights)
{
    fputs("  \"queues\": [", stdout);
    for (size_t merges = 0; merges < code->trie.leaves; merges++) {
        const uint16_t *const queue = queue_after(code, merges);
        printf("%s[", comma(merges));
        for (size_t i = 0; i < code->trie.leaves - merges; i++) {
            printf("%s%s", comma(i), weights[queue[i]]);
        }
        putchar(']');
    }
    puts("],");
}

void show_built_json(const codebook *code, bool with_steps)
{
    const size_t leaves = code->trie.leaves;
    const char **const weights = allocate(HUFF_MAX_NODES, sizeof *weights);
    for (size_t node = 0; node < leaves + merge_count(code); node++) {
        weights[node] = decimal_text(code->trie.nodes[node].weight, code->unit);
    }
    print_symbols(code);
    fputs("  \"merge_weights\": [", stdout);
    for (size_t i = 0; i < merge_count(code); i++) {
        printf("%s%s", comma(i), weights[leaves + i]);
    }
    puts("],");
    if (with_steps) {
        print_queues(code, weights);
    }
    const code_costs costs = measure_costs(code);
    printf("  \"entropy\": %.15g,\n", costs.entropy);
    printf("  \"bits\": {\"huffman\": %s, \"fixed\": %s, \"shannon_fano\": %s},\n",
           decimal_text(costs.huffman, code->unit), decimal_text(costs.fixed, code->unit),
           decimal_text(costs.shannon_fano, code->unit));
    printf("  \"header_bits\": %zu\n}\n", costs.shape_bits + costs.symbol_bits);
}

static void print_suffixes(const dangling_suffix *suffix)
{
    fputs("  \"dangling_suffixes\": [", stdout);
    for (size_t round = 1; suffix != NULL; round++) {
        printf("%s[", comma(round - 1));
        for (size_t i = 0; suffix != NULL && suffix->round == round; suffix = suffix->next) {
            printf("%s\"%s\"", comma(i++), suffix->bits);
        }
        putchar(']');
    }
    puts("],");
}

void show_given_json(const codebook *code, const ambiguity *test, bool with_steps)
{
    const symbol *pair[2];
    const bool has_pair = find_prefix_pair(code, pair);
    print_symbols(code);
    printf("  \"prefix_free\": %s,\n  \"prefix_pair\": ", truth(!has_pair));
    if (has_pair) {
        print_names((reading){pair, 2});
    } else {
        fputs("null", stdout);
    }
    printf(",\n  \"kraft_sum\": %s,\n", add_up_kraft(code).decimal);
    if (with_steps) {
        print_suffixes(test->suffixes);
    }
    printf("  \"uniquely_decodable\": %s,\n  \"ambiguity\": ", truth(!test->found));
    if (test->found) {
        printf("{\"bits\": \"%s\", ", bits_of(test->readings[0], ""));
        print_readings(test->readings, 2);
    }
    puts(test->found ? "}\n}" : "null\n}");
}

void show_transcript_json(const codebook *code, const transcript *result)
{
    fputs("{\n  \"message\": ", stdout);
    if (result->total == 1) {
        print_string(text_of(result->readings[0], code));
    } else {
        fputs("null", stdout);
    }
    printf(",\n  \"bits\": \"%s\",\n  ", bits_of(result->readings[0], ""));
    print_readings(result->readings, result->size);
    printf(",\n  \"more_readings\": %s\n}\n", truth(result->total > result->size));
}
