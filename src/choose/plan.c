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
    bool has_rival; /* The room is what some other way of coding has taken. */
} contest;

static const kernel_table *kernels_of(const contest *chunk)
{
    return chunk->planner->writer.coder.kernels;
}

static chunk_survey survey_of(const contest *chunk, const uint8_t *src, size_t size)
{
    return huff_survey_of(kernels_of(chunk), &chunk->planner->scratch.survey, src, size,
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
    chunk->has_rival = true;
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
    return !chunk->has_rival || (bits - bits * margin / 256) / 8 < chunk->room;
}

/* The plans for what the repeats have left, or for the whole chunk. */
typedef struct array_plans {
    const repeat_list *repeats;
    const uint8_t *src;
    size_t size;
    array_choice choice;
    bool has_palette;
} array_plans;

static void choose_filters(const contest *chunk, array_choice *choice, const uint8_t *src,
                           size_t size, bool is_text)
{
    if (size < SURVEY_LEAST_SIZE) {
        *choice = (array_choice){.elements = planes_filter(1), .period = 1};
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

static bool find_palette(const contest *chunk, const array_plans *array)
{
    if (array->size < (chunk->is_thorough ? SURVEY_LEAST_SIZE : LEAST_SEARCHED) ||
        is_next_to_nothing(&array->choice, array->size)) {
        return false;
    }
    const chunk_survey survey = survey_of(chunk, array->src, array->size);
    element_palette *const palette = &chunk->planner->palette;
    const size_t most =
        huff_choose_palette(&palette->layout, &survey, &array->choice, chunk->is_text);
    if (most == 0) {
        return false;
    }
    const array_shape shape = shape_of(palette->layout.offset, palette->layout.width, array->size);
    return huff_palette_make(palette, &chunk->planner->scratch.palette, survey.kernels,
                             array->src + shape.head, shape.rows, most);
}

/* Returns whether there is one, even if it is not worth coding. */
static bool try_palette(contest *chunk, const array_plans *array, uint32_t fixed_bits)
{
    if (!find_palette(chunk, array)) {
        return false;
    }
    const element_palette *const palette = &chunk->planner->palette;
    const uint32_t width = palette->layout.width;
    array_choice indices;
    choose_filters(chunk, &indices, palette->indices,
                   shape_of(palette->layout.offset, width, array->size).rows *
                       index_width(palette->count),
                   false);
    /* In order, an entry takes about as many bits as tell it from the one before. */
    const uint32_t entry_bits =
        (uint32_t)palette->count *
        (8 * width - (uint32_t)min_size(floor_log2(palette->count) + width, 8 * width - 2));
    const uint32_t bits = array->choice.best[0].bits;
    if (indices.best[0].bits + entry_bits < bits + (chunk->is_thorough ? bits / 16 : 0)) {
        try_filters(chunk,
                    (chunk_plan){.repeats = array->repeats,
                                 .palette = palette,
                                 .splits_blocks = chunk->is_thorough},
                    &indices, fixed_bits + entry_bits);
    }
    return true;
}

static void try_without_palette(contest *chunk, const array_plans *array, uint32_t fixed_bits)
{
    try_filters(chunk, (chunk_plan){.repeats = array->repeats, .splits_blocks = chunk->is_thorough},
                &array->choice, fixed_bits);
}

/* Repeats are cut in whole elements or records, so that what is left is still an array of them. */
static uint32_t unit_of(const array_choice *choice)
{
    const chunk_filter *const filter = &choice->best[0].filter;
    const uint32_t stride = (uint32_t)filter->how.distance * filter->how.width;
    return stride > 0 && stride % filter->planes == 0 ? stride : filter->planes;
}

/* Returns true if the whole chunk, under the same filter, could only do worse. */
static bool try_repeats(contest *chunk, const array_plans *whole, repeat_rules rules)
{
    enum { BITS_A_REPEAT = 26, LEAST_BITS_A_REPEAT = 12 };
    repeat_list *const list = &chunk->planner->repeats;
    huff_repeats_cut(list, &chunk->planner->scratch.repeats, kernels_of(chunk), rules, chunk->src,
                     chunk->size);
    /* Runs count for little, as maps make them cheap anyway. */
    const size_t cut = chunk->size - list->literal_size;
    const uint64_t bits = min_u64(whole->choice.best[0].bits, 8 * (uint64_t)chunk->room);
    const uint64_t saved = bits * (chunk->is_thorough ? cut : cut - list->run_size) / chunk->size;
    const uint64_t least = bits / (chunk->is_thorough ? 512 : chunk->is_text ? 10 : 64);
    if (list->count == 0 ||
        saved < least + list->count * (chunk->is_thorough ? LEAST_BITS_A_REPEAT : BITS_A_REPEAT)) {
        return false;
    }
    array_plans left = {.repeats = list, .src = list->literals, .size = list->literal_size};
    const bool keeps_shape =
        whole->choice.best[0].filter.guide == GUIDE_NONE && rules.unit == unit_of(&whole->choice);
    if (keeps_shape && cut < chunk->size / 4) {
        left.choice = whole->choice;
        for (size_t i = 0; i < SHORTLIST_SIZE && left.choice.best[i].bits != UINT32_MAX; i++) {
            left.choice.best[i].bits =
                (uint32_t)((uint64_t)left.choice.best[i].bits * left.size / chunk->size);
        }
    } else {
        choose_filters(chunk, &left.choice, left.src, left.size, chunk->is_text);
    }
    const uint32_t list_bits = (uint32_t)list->count * LEAST_BITS_A_REPEAT;
    if (whole->has_palette || !keeps_shape || cut >= chunk->size / 4) {
        try_palette(chunk, &left, list_bits);
    }
    try_without_palette(chunk, &left, list_bits);
    return keeps_shape && chunk->payload_size > 0 && chunk->payload_size < (bits - bits / 32) / 8 &&
           bits > 2 * chunk->size;
}

/* The long repeats have just been listed. Short ones take longer, so one stretch is tried first. */
static void try_short_repeats(contest *chunk, const array_plans *whole, uint32_t unit)
{
    enum { STRETCH = 32 * 1024 };
    const repeat_rules anywhere = {6, 1};
    repeat_list *const list = &chunk->planner->repeats;
    size_t cut = chunk->size - list->literal_size;
    if (chunk->size > 2 * STRETCH) {
        huff_repeats_cut(list, &chunk->planner->scratch.repeats, kernels_of(chunk), anywhere,
                         chunk->src + (chunk->size - STRETCH) / 2, STRETCH);
        cut += (STRETCH - list->literal_size) * (chunk->size / STRETCH);
    }

    if (chunk->size > 2 * STRETCH &&
        (cut < chunk->size / 64 ||
         (predicts(&whole->choice.best[0].filter) && cut < chunk->size / 16))) {
        return;
    }
    try_repeats(chunk, whole, anywhere);
    if (unit > 1 && unit <= MAX_PLANES && list->literal_size < chunk->size - chunk->size / 32) {
        try_repeats(chunk, whole, (repeat_rules){8, unit});
    }
}

static bool seems_to_repeat(const contest *chunk, const array_choice *choice)
{
    if (chunk->size < LEAST_SEARCHED || is_next_to_nothing(choice, chunk->size)) {
        return false;
    }
    const uint32_t far = huff_repeats_probe_far(kernels_of(chunk), chunk->src, chunk->size,
                                                chunk->size / (chunk->is_text        ? 12288
                                                               : choice->are_weights ? 6144
                                                                                     : 4096));
    return far >= (chunk->is_text ? 24 : 8) ||
           (choice->period == 1 && huff_repeats_probe_near(chunk->src, chunk->size) >= 10);
}

/* Each block has its own code, and so its own sample. */
static uint64_t plain_bits(const contest *chunk, size_t share)
{
    const chunk_filter plain = planes_filter(1);
    uint64_t bits = 0;
    for (size_t done = 0; done + SURVEY_LEAST_SIZE <= chunk->size; done += FIXED_BLOCK_SIZE) {
        chunk_survey survey =
            survey_of(chunk, chunk->src + done, min_size(chunk->size - done, FIXED_BLOCK_SIZE));
        huff_survey_thin(&survey, share);
        bits += huff_survey_cost(&survey, &plain, NULL);
    }
    return bits - min_u64(bits, chunk->size / 10);
}

/* A sample can mislead, so the chunk is also coded plain unless a plan has won by a margin. */
static void try_plain_unless_beaten(contest *chunk)
{
    const bool is_long = chunk->size >= FIXED_BLOCK_SIZE;
    const bool is_unsure = chunk->size < SPLIT_UNIT || chunk->planner->writer.coder.table != NULL;
    if (is_unsure || ((!is_long || is_promising(chunk, plain_bits(chunk, 4), 16)) &&
                      is_promising(chunk, plain_bits(chunk, 1), is_long ? 8 : 12))) {
        try_plan(chunk,
                 &(chunk_plan){.filter = planes_filter(1), .splits_blocks = chunk->is_thorough});
    }
}

static void choose_and_try(contest *chunk)
{
    array_plans whole = {.src = chunk->src, .size = chunk->size};
    choose_filters(chunk, &whole.choice, chunk->src, chunk->size, chunk->is_text);
    whole.has_palette = try_palette(chunk, &whole, 0);
    const bool base_leads = chunk->uses_base || (chunk->has_rival && chunk->payload_size == 0);
    const candidate *const best = &whole.choice.best[0];
    if (base_leads && !chunk->is_thorough && best->filter.how.rotate &&
        !is_promising(chunk, best->bits, 24)) {
        return; /* These are weights, and the base has done more than a search could. */
    }
    const uint32_t unit = unit_of(&whole.choice);
    const bool is_settled = (chunk->is_thorough || seems_to_repeat(chunk, &whole.choice)) &&
                            try_repeats(chunk, &whole,
                                        (repeat_rules){unit > 1         ? 32
                                                       : chunk->is_text ? 12
                                                                        : 16,
                                                       unit});
    if (!is_settled || chunk->is_thorough) {
        try_without_palette(chunk, &whole, 0);
    }
    if (chunk->is_thorough) {
        /* Small blocks let plain planes follow an array that shifts, which no sample can foresee.
         */
        if (whole.choice.period > 1 &&
            (predicts(&whole.choice.best[0].filter) ||
             whole.choice.best[0].filter.planes != whole.choice.period) &&
            is_promising(chunk, whole.choice.planes_bits, 64)) {
            try_plan(chunk, &(chunk_plan){.filter = planes_filter(whole.choice.period),
                                          .splits_blocks = true});
        }
        try_short_repeats(chunk, &whole, unit);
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
            huff_survey_of(kernels_of(chunk), &chunk->planner->scratch.survey, chunk->src,
                           chunk->size, chunk->size < FIXED_BLOCK_SIZE / 4);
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
    /* The best level takes no short cuts, so it cannot miss what the default finds. */
    if (base->rival_size > 0 && settings->level != HUFF_LEVEL_BEST) {
        chunk.room = min_size(base->rival_size, size);
        chunk.has_rival = true;
    }
    planner->writer.coder.writes_maps = settings->level != HUFF_LEVEL_FAST;
    planner->writer.coder.least_by_node =
        size >= LEAST_SEARCHED ? BY_NODE_QUICKER_SIZE : BY_NODE_MIN_SIZE;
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
