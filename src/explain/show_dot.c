/* The tree in Graphviz's DOT language. */
#include "palette.h"
#include "show.h"
#include "tree.h"

#include <stdio.h>

/* Graphviz reads both backslash escapes and HTML entities in a quoted label. */
static void print_escaped(const char *text)
{
    for (; *text != '\0'; text++) {
        if (*text == '&') {
            fputs("&amp;", stdout);
        } else {
            printf("%s%c", *text == '"' || *text == '\\' ? "\\" : "", *text);
        }
    }
}

/* A node is named by its path from the root. */
static void print_subtree(const codebook *code, const tree_node *node, const char *name)
{
    const node_caption caption = caption_of(code, node);
    printf("  %s [label=\"", name);
    if (node->symbols == NULL) {
        printf("%s\"];\n", caption.weight);
    } else {
        print_escaped(caption.symbols);
        printf("%s%s%s%s", *caption.weight != '\0' ? "\\n" : "", caption.weight,
               *caption.codeword != '\0' ? "\\n" : "", caption.codeword);
        puts("\", shape=box, fillcolor=\"" COLOUR_SYMBOL "\"];");
    }
    for (int bit = 0; bit < 2; bit++) {
        if (node->child[bit] != NULL) {
            const char *const child = format("%s%d", name, bit);
            printf("  %s -> %s [label=\"%d\"];\n", name, child, bit);
            print_subtree(code, node->child[bit], child);
        }
    }
}

void show_dot(const codebook *code)
{
    const tree_node *const root = grow_tree(code);
    puts("digraph trie {\n"
         "  ordering=out;\n"
         "  node [fontname=monospace, style=filled, fillcolor=\"" COLOUR_INNER
         "\", width=0.3, height=0.3];\n"
         "  edge [fontname=monospace, arrowhead=none];");
    if (root != NULL) {
        print_subtree(code, root, "n");
    }
    puts("}");
}
