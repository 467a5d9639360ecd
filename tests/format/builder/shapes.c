#include "builder.h"

/* Turns leaf i into a node whose children are leaves i and i + 1. */
static void split_leaf(leaf_list *trie, size_t i)
{
    memmove(&trie->at[i + 1], &trie->at[i], (trie->count++ - i) * sizeof(trie_leaf));
    for (uint8_t side = 0; side < 2; side++) {
        trie_leaf *const leaf = &trie->at[i + side];
        leaf->steps[leaf->depth++] = side;
    }
}

/* Splits leaf i into a complete subtree, as far as `most` leaves in all allow. */
static void split_fully(leaf_list *trie, size_t i, size_t height, size_t most)
{
    for (size_t level = 0; level < height; level++) {
        for (size_t k = 0; k < (size_t)1 << level && trie->count < most; k++) {
            split_leaf(trie, i + 2 * k);
        }
    }
}

static void deal_bytes(leaf_list *trie, uint64_t *seed)
{
    uint8_t bytes[256] = {0};
    for (size_t i = 0; i < 256; i++) {
        const size_t other = random_below(seed, i + 1);
        bytes[i] = bytes[other];
        bytes[other] = (uint8_t)i;
    }
    for (size_t i = 0; i < trie->count; i++) {
        trie->at[i].byte = bytes[i];
    }
}

void grow_trie(leaf_list *trie, trie_shape shape, size_t leaves, uint64_t *seed)
{
    trie->at[0] = (trie_leaf){0};
    trie->count = 1;
    for (size_t i = 0; trie->count < leaves;) {
        if (shape == LEANS_LEFT || shape == BALANCED) {
            i = 0;
        } else if (shape == LEANS_RIGHT || shape == FANNED) {
            i = trie->count - 1;
        } else if (shape == STRINGY && trie->count > 1 && random_below(seed, 16) > 0) {
            i += random_below(seed, 2);
        } else {
            i = random_below(seed, trie->count);
        }
        const size_t height = shape == CLUMPED || shape == FANNED ? 1 + random_below(seed, 7) : 1;
        split_fully(trie, i, shape == BALANCED ? 8 : height, leaves);
    }
    deal_bytes(trie, seed);
}

void grow_fan(leaf_list *trie, size_t width, size_t branch_height, uint64_t *seed)
{
    grow_trie(trie, BALANCED, (size_t)1 << width, seed);
    split_fully(trie, trie->count - 1, branch_height, 256);
    deal_bytes(trie, seed);
}

void grow_trie_to_depth(leaf_list *trie, size_t depth, uint64_t *seed)
{
    grow_trie(trie, LEANS_LEFT, depth + 1, seed);
    split_fully(trie, depth, 8, 256);
    deal_bytes(trie, seed);
}
