/* From a chunk to its payload: the chooser's finalists are coded, and the smallest is kept. */
#ifndef HUFF_FRAME_TRIAL_H
#define HUFF_FRAME_TRIAL_H

#include "choose/auction.h"
#include "choose/carry.h"

/* One thread's working memory. The caller sets the first two, and sets up `writer`. */
typedef struct chunk_planner {
    relay_turn *turn;
    uint64_t offset; /* Of the chunk in its frame. */
    payload_writer writer;
    plan_space space;
    uint8_t rival[CHUNK_MAX_SIZE + PAYLOAD_SLACK];
} chunk_planner;

/* Sets how its writer codes the blocks of a chunk of that size. */
void huff_planner_tune(chunk_planner *planner, const level_rules *level, size_t size);

/* The base's bytes for a chunk, and the fields that a payload which uses them starts with. */
typedef struct plan_base {
    const uint8_t *bytes; /* Or NULL. */
    const uint8_t *fields;
    size_t fields_size;
    size_t rival_size; /* What the content takes when it is cut to follow the base, or 0. */
} plan_base;

typedef struct plan_result {
    size_t size; /* 0 if every payload would be longer than the content. */
    bool uses_base;
} plan_result;

/* Codes 1 to CHUNK_MAX_SIZE bytes. dst needs room for them and PAYLOAD_SLACK more. */
plan_result huff_plan_and_write(chunk_planner *planner, const plan_settings *settings,
                                const plan_base *base, uint8_t *dst, const uint8_t *src,
                                size_t size);

#endif
