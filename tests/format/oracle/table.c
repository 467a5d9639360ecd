#include "decoder.h"

void read_table(input *file)
{
    decoder *const state = file->decoder;
    read_magic(file, "\x89HUT", TABLE_DAMAGED);
    read_version(file, TABLE_DAMAGED);
    input body = read_part(file, 320);
    body.past_the_end = TABLE_DAMAGED;
    size_t cursor = 0;
    read_trie(&body, &cursor, &state->table);

    bool seen[256] = {false};
    require(file, state->table.size == MAX_NODES, TABLE_DAMAGED);
    for (const node *at = state->table.nodes; at < state->table.nodes + MAX_NODES; at++) {
        if (is_leaf(at)) {
            require(file, !seen[at->byte] && at->depth <= 32, TABLE_DAMAGED);
            seen[at->byte] = true;
        }
    }
    state->table_id = read_u32(file);
    require(file, state->table_id == extend_crc(0, file->data, 325), TABLE_DAMAGED);
    require(file, file->used == file->size, TABLE_DAMAGED);
    state->has_table = true;
}
