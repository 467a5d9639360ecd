#ifndef HUFF_FRAME_TABLE_H
#define HUFF_FRAME_TABLE_H

#include "block/block.h"

struct huff_table {
    block_code code;
    uint8_t file[HUFF_TABLE_SIZE];
};

#endif
