/* From a stretch of content to its chunks: one or, where it follows a base, one for each span. */
#ifndef HUFF_FRAME_PACK_H
#define HUFF_FRAME_PACK_H

#include "frame/trial.h"
#include "match/spans.h"

/* Beyond the content's size, the room that its chunks need while they are written. */
enum { PACK_SLACK = MAX_SPANS * CHUNK_HEADER_MAX_SIZE + PAYLOAD_SLACK };

/* One thread's working memory, with what is used most at the front. */
/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): the order matters more. */
typedef struct chunk_packer {
    /* A base is expanded between plans, never during one. */
    union {
        chunk_planner planner;
        view_scratch expansion;
    } work;
    const kernel_table *kernels;
    const block_code *table;
    const plan_settings *settings;
    const base_survey *survey;
    relay_turn *turn;     /* Of the content being packed. The caller sets it. */
    byte_span next_input; /* For its first plan to fetch. */
    content_view view;
    struct edit_space *editing; /* Made when first needed. */
    tile_scores scores;
    uint8_t spare[CHUNK_MAX_SIZE + PACK_SLACK];
} chunk_packer;

typedef struct packed_chunks {
    size_t count;
    frame_record records[MAX_SPANS];
    uint32_t parts[MAX_SPANS]; /* Of those that need one. */
    uint8_t *end;
} packed_chunks;

/* `table` and `survey` may be NULL. */
void huff_packer_init(chunk_packer *packer, const kernel_table *kernels,
                      const plan_settings *settings, const block_code *table,
                      const base_survey *survey);
void huff_packer_release(chunk_packer *packer);

/* 1 to CHUNK_MAX_SIZE bytes that start at `offset` in their frame. */
typedef struct pack_request {
    const uint8_t *src;
    size_t size;
    uint64_t offset;
    const lead_list *leads; /* Empty without a base or long mode. */
    const content *own;     /* All the input, for leads that go back into it. */
    size_t following;       /* Bytes after src that this thread will pack next, or 0. */
} pack_request;

/* The result is never longer than one stored chunk. The view has the fault behind any error. */
huff_status huff_pack(chunk_packer *packer, packed_chunks *result, uint8_t *dst,
                      const pack_request *request);

#endif
