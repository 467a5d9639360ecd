#ifndef HUFF_FRAME_TABLE_H
#define HUFF_FRAME_TABLE_H

#include "block/block.h"
#include "frame/records.h"

struct huff_table {
    block_code code;
    uint8_t file[HUFF_TABLE_SIZE];
};

/* Whether a frame can be read with `table`, which may be NULL. */
huff_status huff_table_check(const huff_table *table, const frame_header *header);

#endif
