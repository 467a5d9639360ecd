#include "tree.h"

#include "memory.h"

static tree_node *pass_through(tree_node **link, uint64_t weight)
{
    if (*link == NULL) {
        *link = allocate(1, sizeof **link);
    }
    (*link)->weight += weight;
    return *link;
}

const tree_node *grow_tree(const codebook *code)
{
    tree_node *root = NULL;
    for (size_t i = code->size; i-- > 0;) {
        const symbol *const owner = &code->symbols[i];
        if (owner->codeword == NULL) {
            continue;
        }
        tree_node *node = pass_through(&root, owner->weight);
        for (const char *bit = owner->codeword; *bit != '\0'; bit++) {
            node = pass_through(&node->child[*bit - '0'], owner->weight);
        }
        tree_symbol *const added = allocate(1, sizeof *added);
        *added = (tree_symbol){owner, node->symbols};
        node->symbols = added;
    }
    return root;
}

node_caption caption_of(const codebook *code, const tree_node *node)
{
    builder labels = {0};
    for (const tree_symbol *here = node->symbols; here != NULL; here = here->next) {
        append(&labels, here->owner->label);
        append(&labels, here->next != NULL ? " " : "");
    }
    return (node_caption){built(&labels),
                          is_built(code) ? weight_text(node->weight, code->unit) : "",
                          node->symbols != NULL ? node->symbols->owner->codeword : ""};
}
