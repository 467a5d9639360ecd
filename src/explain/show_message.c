/* A message: its text, its split into codewords, and the walks that decode it. */
#include "columns.h"
#include "show.h"
#include "tree.h"

#include <stdio.h>
#include <unistd.h>

/* The nodes on the way are shown by weight, as in the drawings. */
static const char *walk_to(const codebook *code, const tree_node *node, const symbol *end)
{
    builder walk = {0};
    append(&walk, "root");
    for (const char *bit = end->codeword; *bit != '\0'; bit++) {
        node = node->child[*bit - '0'];
        append(&walk, *bit == '0' ? " ─0→ " : " ─1→ ");
        if (bit[1] == '\0') {
            append(&walk, end->label);
        } else {
            append(&walk, is_built(code) ? weight_text(node->weight, code->unit) : "○");
        }
    }
    return built(&walk);
}

void show_walks(const codebook *code, reading message)
{
    const tree_node *const root = grow_tree(code);
    const char **const walks = allocate(code->size, sizeof *walks);
    table rows = {.alignment = "rlll"};
    add_row(&rows, (table_row){.cells = {"bit", "codeword", "symbol", "walk"}});
    size_t bits = 0;
    for (size_t i = 0; i < message.size; i++) {
        const symbol *const next = message.symbols[i];
        const char **const walk = &walks[next - code->symbols];
        *walk = *walk != NULL ? *walk : walk_to(code, root, next);
        add_row(&rows, (table_row){
                           .cells = {format("%zu", bits + 1), next->codeword, next->label, *walk}});
        bits += next->length;
    }
    print_table(&rows);

    putchar('\n');
    flow line =
        begin_flow(format("%s in %s: ", plural(message.size, "symbol"), plural(bits, "bit")), 1);
    for (size_t i = 0; i < message.size; i++) {
        add_item(&line, message.symbols[i]->codeword);
    }
    puts("\n");
}

void show_text(const codebook *code, reading message)
{
    const span text = text_of(message, code);
    if (isatty(STDOUT_FILENO)) {
        puts(printable(text));
        return;
    }
    size_t size;
    const char *const bytes = stored_form(text, &size);
    fwrite(bytes, 1, size, stdout);
    putchar('\n');
}

void show_readings(const codebook *code, const reading *readings, size_t count, const char *indent)
{
    table rows = {.alignment = "ll"};
    for (size_t i = 0; i < count; i++) {
        const char *const text = printable(text_of(readings[i], code));
        add_row(&rows, (table_row){.cells = {format("%s%s", indent, bits_of(readings[i], " ")),
                                             format("reads as '%s'", text)}});
    }
    print_table(&rows);
}
