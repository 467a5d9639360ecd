#include "decoder.h"

static node *read_subtree(const input *body, size_t *cursor, trie *code, size_t depth)
{
    require(body, code->size < MAX_NODES, body->past_the_end);
    node *const top = &code->nodes[code->size++];
    *top = (node){.depth = depth};
    if (read_high_bit(body, cursor) == 1) {
        for (size_t i = 0; i < 8; i++) {
            top->byte = (uint8_t)((size_t)top->byte << 1 | read_high_bit(body, cursor));
        }
        return top;
    }
    top->child[0] = read_subtree(body, cursor, code, depth + 1);
    top->child[1] = read_subtree(body, cursor, code, depth + 1);
    return top;
}

bool is_leaf(const node *at)
{
    return at->child[0] == NULL;
}

void read_trie(const input *body, size_t *cursor, trie *code)
{
    code->size = 0;
    require(body, !is_leaf(read_subtree(body, cursor, code, 0)), body->past_the_end);
}
