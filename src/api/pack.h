/* From a stretch of content to its chunks: one or, against a base, one for each span. */
#ifndef HUFF_API_PACK_H
#define HUFF_API_PACK_H

#include "base/spans.h"
#include "choose/plan.h"

/* One thread's working memory. */
typedef struct chunk_packer {
    const kernel_table *kernels;
    const block_code *table;
    const plan_settings *settings;
    /* A packed base is expanded between plans, never during one. */
    union {
        chunk_planner planner;
        base_expansion expansion;
    } work;
    base_view view;
} chunk_packer;

typedef struct packed_chunks {
    size_t count;
    frame_record records[MAX_SPANS];
    uint8_t *end;
} packed_chunks;

/* Beyond the content's size, the room that its chunks need while they are written. */
enum { PACK_SLACK = MAX_SPANS * CHUNK_HEADER_MAX_SIZE + PAYLOAD_SLACK };

/* `table` and `base` may be NULL. */
void huff_packer_init(chunk_packer *packer, const kernel_table *kernels,
                      const plan_settings *settings, const block_code *table,
                      const huff_base *base);

/*
 * Writes 1 to CHUNK_MAX_SIZE bytes that start at `offset` in their frame. The result is never
 * longer than one stored chunk. `shifts` is empty without a base.
 */
huff_status huff_pack(chunk_packer *packer, packed_chunks *result, uint8_t *dst, const uint8_t *src,
                      size_t size, uint64_t offset, const shift_list *shifts);

#endif
