#include "builder.h"

/* In pre-order, the nodes just before a leaf are those from which it is reached by left steps. */
void put_trie(bit_writer *writer, const leaf_list *trie)
{
    for (const trie_leaf *leaf = trie->at; leaf < trie->at + trie->count; leaf++) {
        for (size_t depth = leaf->depth; depth > 0 && leaf->steps[depth - 1] == 0; depth--) {
            put_high_bit(writer, 0);
        }
        for (size_t place = 9; place-- > 0;) {
            put_high_bit(writer, (0x100U | leaf->byte) >> place & 1);
        }
    }
}

byte_array build_table(const leaf_list *trie, bool set_padding)
{
    byte_array file = {0};
    bytes_append(&file, "\x89HUT\x01", 5);
    put_trie(&(bit_writer){&file, set_padding, 0}, trie);
    while (file.size < 325) {
        put_number(&file, 0, 1);
    }
    put_number(&file, crc_of(file.data, file.size), 4);
    return file;
}
