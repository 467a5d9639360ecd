/* What each level does with a chunk: which plans it makes, and which of them it codes. */
#ifndef HUFF_CHOOSE_PLAN_H
#define HUFF_CHOOSE_PLAN_H

#include "choose/array.h"
#include "chunk/payload.h"

typedef struct plan_settings {
    int32_t level; /* HUFF_LEVEL_FAST, DEFAULT or BEST. */
    bool is_named; /* Whether the user chose a filter. */
    filter_name named;
} plan_settings;

/* One thread's working memory, with what is used most at the front. The caller sets up `writer`. */
typedef struct chunk_planner {
    /* None of these keeps anything from one use to the next. */
    union {
        survey_scratch survey;
        repeat_table repeats;
        palette_scratch palette;
    } scratch;
    payload_writer writer;
    uint8_t rival[CHUNK_MAX_SIZE + PAYLOAD_SLACK];
    repeat_list repeats;
    element_palette palette;
} chunk_planner;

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
