/* Finding the edits that line a window up with a chunk, where bytes were put in or taken out. */
#ifndef HUFF_MATCH_ALIGN_H
#define HUFF_MATCH_ALIGN_H

#include "frame/edits.h"

enum { ANCHOR_BITS = 16 };

/* Working memory. */
typedef struct anchor_table {
    uint32_t places[1 << ANCHOR_BITS];
} anchor_table;

typedef struct alignment {
    size_t start; /* The edits use the window from here to `end`. */
    size_t end;
} alignment;

/* Returns false if the edits would keep too little of the window to be worth coding. */
bool huff_align(edit_list *list, alignment *used, anchor_table *anchors, const uint8_t *window,
                size_t window_size, const uint8_t *src, size_t size);

#endif
