/* The tree drawn in the terminal, and its pre-order form. */
#include "columns.h"
#include "show.h"
#include "tree.h"

#include <stdio.h>

/* `margin` is what stands to the left of the node's children. */
static void add_rows(table *rows, const codebook *code, const tree_node *node, const char *edge,
                     const char *margin)
{
    const node_caption caption = caption_of(code, node);
    const char *const gap = is_leaf(node) && *edge != '\0' ? " " : "";
    const char *const drawn = is_leaf(node)           ? format("%s%s%s", edge, gap, caption.symbols)
                              : node->symbols != NULL ? format("%s● %s", edge, caption.symbols)
                                                      : format("%s○", edge);
    add_row(rows, (table_row){.cells = {drawn, caption.weight, caption.codeword}});
    for (int bit = 0; bit < 2; bit++) {
        if (node->child[bit] != NULL) {
            const bool is_last = bit == 1 || node->child[1] == NULL;
            add_rows(rows, code, node->child[bit],
                     format("%s%s─%d─", margin, is_last ? "└" : "├", bit),
                     format("%s%s   ", margin, is_last ? " " : "│"));
        }
    }
}

/* The pre-order form can hold only a tree with two children or one symbol at each node. */
static bool has_preorder_form(const tree_node *node)
{
    if (node == NULL || is_leaf(node)) {
        return node != NULL && node->symbols->next == NULL;
    }
    return node->symbols == NULL && has_preorder_form(node->child[0]) &&
           has_preorder_form(node->child[1]);
}

static const char *name_in_bits(const symbol *leaf)
{
    size_t size;
    const char *const bytes = stored_form(leaf->name, &size);
    char *const bits = allocate(8 * size + 1, 1);
    for (size_t i = 0; i < 8 * size; i++) {
        bits[i] = (char)('0' + ((unsigned char)bytes[i / 8] >> (7 - i % 8) & 1));
    }
    return bits;
}

static void add_preorder(flow *line, const tree_node *node, bool in_bits)
{
    if (is_leaf(node)) {
        const symbol *const leaf = node->symbols->owner;
        add_item(line, format("1%s", in_bits ? name_in_bits(leaf) : leaf->label));
        return;
    }
    add_item(line, "0");
    add_preorder(line, node->child[0], in_bits);
    add_preorder(line, node->child[1], in_bits);
}

void show_tree(const codebook *code)
{
    const tree_node *const root = grow_tree(code);
    if (root == NULL) {
        puts(NO_SYMBOLS);
        return;
    }
    table rows = {.alignment = "lrl"};
    add_row(&rows, (table_row){.cells = {"trie", is_built(code) ? "weight" : "", "codeword"}});
    add_rows(&rows, code, root, "", "");
    print_table(&rows);

    if (!has_preorder_form(root)) {
        puts("\nOnly a prefix-free code with no unused branch has a pre-order form.");
        return;
    }
    puts("\nIn pre-order, an inner node is 0, and a leaf is 1 and then its symbol.");
    for (int in_bits = 0; in_bits < 2; in_bits++) {
        flow line = begin_flow(in_bits ? "  bits   " : "  nodes  ", 1);
        add_preorder(&line, root, in_bits);
        putchar('\n');
    }
}
