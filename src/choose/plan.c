#include "choose/plan.h"

#include "choose/variety.h"

/* One chunk, and the smallest payload found for it so far. */
typedef struct contest {
    chunk_planner *planner;
    const uint8_t *src;
    size_t size;
    bool is_text;
    bool is_thorough;
    uint8_t *dst;
    size_t room;         /* What another payload may take, if it is to win. */
    size_t payload_size; /* 0 before the first. */
    bool uses_base;
} contest;

static const kernel_table *kernels_of(const contest *chunk)
{
    return chunk->planner->writer.coder.kernels;
}

static chunk_survey survey_of(const contest *chunk, const uint8_t *src, size_t size)
{
    return huff_survey_of(kernels_of(chunk), &chunk->planner->scratch, src, size,
                          chunk->is_thorough);
}

static uint8_t *place_for_next(const contest *chunk)
{
    return chunk->payload_size == 0 ? chunk->dst : chunk->planner->rival;
}

static void keep(contest *chunk, const uint8_t *payload, size_t size)
{
    if (payload != chunk->dst) {
        memcpy(chunk->dst, payload, size);
    }
    chunk->payload_size = size;
    chunk->room = size - 1;
    chunk->uses_base = false;
}

/* Codes the chunk, and keeps the result if it is the smallest yet. */
static void try_plan(contest *chunk, const chunk_plan *plan)
{
    uint8_t *const start = place_for_next(chunk);
    const size_t size = huff_payload_write(&chunk->planner->writer, plan, start, chunk->room,
                                           chunk->src, chunk->size);
    if (size > 0) {
        keep(chunk, start, size);
    }
}

/* Whether a plan with this estimate might win. The margin is in 256ths of the estimate. */
static bool is_promising(const contest *chunk, uint64_t bits, uint32_t margin)
{
    return chunk->payload_size == 0 || (bits - bits * margin / 256) / 8 < chunk->room;
}

/* The plans for what the repeats have left, or for the whole chunk. */
typedef struct array_plans {
    const repeat_list *repeats;
    const uint8_t *src;
    size_t size;
    array_choice choice;
} array_plans;

static void choose_filters(const contest *chunk, array_choice *choice, const uint8_t *src,
                           size_t size, bool is_text)
{
    if (size < SURVEY_LEAST_SIZE) {
        *choice = (array_choice){.elements = planes_filter(1)};
        for (size_t i = 0; i < SHORTLIST_SIZE; i++) {
            choice->best[i] =
                (candidate){planes_filter(1), i == 0 ? (uint32_t)(8 * size) : UINT32_MAX};
        }
        return;
    }
    const chunk_survey survey = survey_of(chunk, src, size);
    (is_text ? huff_choose_text : huff_choose_array)(choice, &survey);
}

/* Codes the best filter, and at the best level those that came close to it. */
static void try_filters(contest *chunk, chunk_plan plan, const array_choice *choice,
                        uint32_t fixed_bits)
{
    for (size_t i = 0; i < (chunk->is_thorough ? SHORTLIST_SIZE : 1); i++) {
        const candidate *const next = &choice->best[i];
        /* An estimate knows nothing of runs, which are what is left of the smallest arrays. */
        const uint32_t margin = next->bits < chunk->size ? 192 : chunk->is_thorough ? 32 : 8;
        if (next->bits <= choice->best[0].bits + choice->best[0].bits / 32 &&
            is_promising(chunk, (uint64_t)next->bits + fixed_bits, margin)) {
            plan.filter = next->filter;
            try_plan(chunk, &plan);
        }
    }
}

/* Returns false if the array has no palette that seems worth coding. */
static bool make_palette(const contest *chunk, const array_plans *array, array_choice *indices,
                         uint32_t *entry_bits)
{
    if (array->size < SURVEY_LEAST_SIZE) {
        return false;
    }
    /* Bytes that nothing predicts may still go together in pairs. */
    const chunk_filter *const elements = &array->choice.elements;
    const bool in_pairs = elements->how.width == 1 && !predicts(&array->choice.best[0].filter);
    element_palette *const palette = &chunk->planner->palette;
    palette->layout = (element_layout){in_pairs ? 2 : elements->how.width, elements->offset,
                                       elements->how.big_endian};
    const uint32_t bits = array->choice.best[0].bits;
    if (in_pairs && bits > 4 * array->size) {
        return false;
    }
    const chunk_survey survey = survey_of(chunk, array->src, array->size);
    const array_shape shape = shape_of(palette->layout.offset, palette->layout.width, array->size);
    const size_t most = huff_palette_prospect(&survey, palette->layout, bits);
    if (most == 0 ||
        !huff_palette_make(palette, &chunk->planner->palette_scratch, survey.kernels,
                           array->src + shape.head, shape.rows, in_pairs ? 256 : most)) {
        return false;
    }
    choose_filters(chunk, indices, palette->indices, shape.rows * index_width(palette->count),
                   false);
    /* In order, an entry takes about as many bits as tell it from the one before. */
    const uint32_t known = floor_log2(palette->count) + palette->layout.width;
    *entry_bits =
        (uint32_t)palette->count *
        (8U * palette->layout.width - (uint32_t)min_size(known, 8U * palette->layout.width - 2));
    return indices->best[0].bits + *entry_bits < bits + (chunk->is_thorough ? bits / 16 : 0);
}

static void try_array(contest *chunk, const array_plans *array, uint32_t fixed_bits)
{
    chunk_plan plan = {.repeats = array->repeats, .splits_blocks = chunk->is_thorough};
    array_choice indices;
    uint32_t entry_bits = 0;
    if (make_palette(chunk, array, &indices, &entry_bits)) {
        plan.palette = &chunk->planner->palette;
        try_filters(chunk, plan, &indices, fixed_bits + entry_bits);
        plan.palette = NULL;
    }
    try_filters(chunk, plan, &array->choice, fixed_bits);
}

/* Repeats are cut in whole elements or records, so that what is left is still an array of them. */
static uint32_t unit_of(const array_choice *choice)
{
    const chunk_filter *const filter = &choice->best[0].filter;
    const uint32_t stride = (uint32_t)filter->how.distance * filter->how.width;
    return stride > 0 && stride % filter->planes == 0 ? stride : filter->planes;
}

static void try_repeats(contest *chunk, const array_plans *whole, repeat_rules rules)
{
    repeat_list *const list = &chunk->planner->repeats;
    huff_repeats_cut(list, &chunk->planner->table, kernels_of(chunk), rules, chunk->src,
                     chunk->size);
    const size_t cut = chunk->size - list->literal_size;
    const size_t least = chunk->size / (chunk->is_thorough ? 512 : chunk->is_text ? 8 : 128);
    if (list->count == 0 || cut < least + 3 * list->count) {
        return;
    }
    array_plans left = {.repeats = list, .src = list->literals, .size = list->literal_size};
    const bool is_alike = cut < chunk->size / 8 &&
                          whole->choice.best[0].filter.guide == GUIDE_NONE &&
                          rules.unit == unit_of(&whole->choice);
    if (is_alike) {
        left.choice = whole->choice;
        for (size_t i = 0; i < SHORTLIST_SIZE && left.choice.best[i].bits != UINT32_MAX; i++) {
            left.choice.best[i].bits =
                (uint32_t)((uint64_t)left.choice.best[i].bits * left.size / chunk->size);
        }
    } else {
        choose_filters(chunk, &left.choice, left.src, left.size, chunk->is_text);
    }
    try_array(chunk, &left, (uint32_t)list->count * 12);
}

static bool seems_to_repeat(const contest *chunk)
{
    const size_t strips = chunk->size / (chunk->is_text ? 8192 : 3072);
    return strips > 1 && huff_repeats_probe(kernels_of(chunk), chunk->src, chunk->size, strips) >=
                             (chunk->is_text ? 8 : 2);
}

/* A sample can mislead, so the chunk is also coded plain unless a plan has won by a margin. */
static void try_plain_unless_beaten(contest *chunk)
{
    const chunk_plan plain = {.filter = planes_filter(1), .splits_blocks = chunk->is_thorough};
    uint64_t bits = 0;
    for (size_t done = 0; done + SURVEY_LEAST_SIZE <= chunk->size; done += FIXED_BLOCK_SIZE) {
        const chunk_survey survey =
            survey_of(chunk, chunk->src + done, min_size(chunk->size - done, FIXED_BLOCK_SIZE));
        bits += huff_survey_cost(&survey, &plain.filter, NULL);
    }
    if (is_promising(chunk, bits - min_u64(bits, chunk->size / 10),
                     chunk->size < FIXED_BLOCK_SIZE ? 12 : 8)) {
        try_plan(chunk, &plain);
    }
}

static void choose_and_try(contest *chunk)
{
    array_plans whole = {.src = chunk->src, .size = chunk->size};
    choose_filters(chunk, &whole.choice, chunk->src, chunk->size, chunk->is_text);
    const uint32_t unit = unit_of(&whole.choice);
    if (chunk->is_thorough || seems_to_repeat(chunk)) {
        try_repeats(chunk, &whole, (repeat_rules){unit == 1 ? 16 : 32, unit});
    }
    try_array(chunk, &whole, 0);
    if (chunk->is_thorough) {
        try_repeats(chunk, &whole, (repeat_rules){6, 1});
        if (unit > 1 && unit <= MAX_PLANES) {
            try_repeats(chunk, &whole, (repeat_rules){8, unit});
        }
    }
    if (!is_plain(&whole.choice.best[0].filter) || chunk->payload_size == 0) {
        try_plain_unless_beaten(chunk);
    }
}

static void try_named(contest *chunk, const plan_settings *settings)
{
    chunk_plan plan = {.filter = settings->is_named ? settings->named.filter : planes_filter(1)};
    if (chunk->size >= SURVEY_LEAST_SIZE && settings->is_named &&
        (changes_elements(&plan.filter) || settings->named.is_record)) {
        const chunk_survey survey =
            huff_survey_of(kernels_of(chunk), &chunk->planner->scratch, chunk->src, chunk->size,
                           chunk->size < FIXED_BLOCK_SIZE / 4);
        plan.filter =
            huff_choose_details(&survey, &settings->named, settings->level == HUFF_LEVEL_FAST);
    }
    try_plan(chunk, &plan);
    if (settings->level == HUFF_LEVEL_BEST) {
        plan.splits_blocks = true;
        try_plan(chunk, &plan);
    }
}

/* This goes first, so that the other plans need only be estimated if it does well. */
static void try_base(contest *chunk, const plan_base *base, bool splits_blocks)
{
    chunk_plan plan = {
        .base = base->bytes, .filter = planes_filter(1), .splits_blocks = splits_blocks};
    plan.filter.guide = GUIDE_BASE;
    if (chunk->size >= SURVEY_LEAST_SIZE) {
        chunk_survey survey = survey_of(chunk, chunk->src, chunk->size);
        survey.base = base->bytes;
        plan.filter = huff_choose_against_base(&survey).filter;
    }
    if (chunk->room <= base->fields_size) {
        return;
    }
    uint8_t *const start = place_for_next(chunk);
    const size_t size = huff_payload_write(
        &chunk->planner->writer, &plan, put_bytes(start, base->fields, base->fields_size),
        chunk->room - base->fields_size, chunk->src, chunk->size);
    if (size > 0) {
        keep(chunk, start, base->fields_size + size);
        chunk->uses_base = true;
    }
}

plan_result huff_plan_and_write(chunk_planner *planner, const plan_settings *settings,
                                const plan_base *base, uint8_t *dst, const uint8_t *src,
                                size_t size)
{
    contest chunk = {.planner = planner, .src = src, .size = size, .room = size};
    chunk.dst = dst;
    planner->writer.coder.writes_maps = settings->level != HUFF_LEVEL_FAST;
    const bool chooses = !settings->is_named && settings->level != HUFF_LEVEL_FAST;
    chunk.is_text = chooses && size >= SURVEY_LEAST_SIZE && huff_is_text(src, size);
    if (base->bytes != NULL) {
        try_base(&chunk, base, false);
    }
    if (chooses) {
        choose_and_try(&chunk);
    } else {
        try_named(&chunk, settings);
    }
    /* The best level starts from the default's result, so it is never larger. */
    chunk.is_thorough = settings->level == HUFF_LEVEL_BEST;
    if (chunk.is_thorough && base->bytes != NULL) {
        try_base(&chunk, base, true);
    }
    if (chunk.is_thorough && chooses) {
        choose_and_try(&chunk);
    }
    return (plan_result){chunk.payload_size, chunk.uses_base};
}
