/* Each greedy merge, with the queue after it. */
#include "columns.h"
#include "show.h"

#include <stdio.h>

enum { MOST_MEMBERS_SHOWN = 5 };

/* A leaf is "a:45", and a tree is named by its first leaves, as in "{f e}:14". */
static const char **name_nodes(const codebook *code)
{
    const huff_trie *const trie = &code->trie;
    const char **const names = allocate(trie->root + 1, sizeof *names);
    uint16_t *const order = allocate(trie->root + 1, sizeof *order);
    size_t *const leaves_below = allocate(trie->root + 1, sizeof *leaves_below);
    for (uint32_t node = 0; node <= trie->root; node++) {
        const uint16_t *const child = trie->nodes[node].child;
        leaves_below[node] =
            node < trie->leaves ? 1 : leaves_below[child[0]] + leaves_below[child[1]];
    }

    /* In pre-order, a node's leaves are the next ones from it on. */
    huff_trie_preorder(trie, order);
    for (uint32_t i = 0; i <= trie->root; i++) {
        const size_t members = leaves_below[order[i]];
        const size_t shown = members <= MOST_MEMBERS_SHOWN ? members : MOST_MEMBERS_SHOWN - 2;
        builder name = {0};
        for (size_t next = i, found = 0; found < shown; next++) {
            if (order[next] < trie->leaves) {
                append(&name, found++ > 0 ? " " : members > 1 ? "{" : "");
                append(&name, code->symbols[trie->nodes[order[next]].symbol].label);
            }
        }
        append(&name, shown < members ? " …}:" : members > 1 ? "}:" : ":");
        append(&name, weight_text(trie->nodes[order[i]].weight, code->unit));
        names[order[i]] = built(&name);
    }
    return names;
}

void show_merges(const codebook *code)
{
    const huff_trie *const trie = &code->trie;
    if (trie->leaves == 0) {
        return;
    }
    const char *const *const names = name_nodes(code);
    const char **const weights = allocate(trie->root + 1, sizeof *weights);
    for (uint32_t node = 0; node <= trie->root; node++) {
        weights[node] = weight_text(trie->nodes[node].weight, code->unit);
    }

    puts("Start: one tree for each symbol. The queue is lightest first; the heap is the\n"
         "array that holds it.");
    for (size_t merges = 0; merges < trie->leaves; merges++) {
        if (merges > 0) {
            const size_t parent = trie->leaves + merges - 1;
            const uint16_t *const child = trie->nodes[parent].child;
            printf("Merge %zu: %s + %s = %s\n", merges, names[child[0]], names[child[1]],
                   weights[parent]);
        }
        const uint16_t *const queue = queue_after(code, merges);
        flow line = begin_flow("  queue  ", 2);
        for (size_t i = 0; i < trie->leaves - merges; i++) {
            add_item(&line, names[queue[i]]);
        }
        putchar('\n');
        line = begin_flow("  heap   ", 1);
        for (size_t i = 0; i < trie->leaves - merges; i++) {
            add_item(&line, weights[code->heaps[merges][i]]);
        }
        puts("\n");
    }
}
