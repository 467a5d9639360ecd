#include "frame/trial.h"

/* One chunk, and the smallest payload found for it so far. */
typedef struct trial {
    chunk_planner *planner;
    const plan_base *base;
    plan_request request;
    carried_plan last;
    carried_plan next;
    uint8_t *dst;
    size_t room; /* What another payload may take, if it is to win. */
    plan_result best;
} trial;

/* Codes the chunk, and keeps the result if it is the smallest yet. */
static void try_bid(trial *chunk, const bid *finalist)
{
    chunk_plan plan;
    /* Bidders combine fields freely. A slip of theirs may cost size, but never the content. */
    if (!huff_filter_is_sound(&finalist->filter) ||
        !huff_plan_of(&plan, &chunk->request, finalist)) {
        return;
    }
    const size_t opening = plan.base == NULL ? 0 : chunk->base->fields_size;
    if (chunk->room <= opening) {
        return;
    }
    uint8_t *const start = chunk->best.size == 0 ? chunk->dst : chunk->planner->rival;
    if (opening > 0) {
        memcpy(start, chunk->base->fields, opening);
    }
    chunk->planner->space.counts.writes++;
    const size_t size =
        huff_payload_write(&chunk->planner->writer, &plan, start + opening, chunk->room - opening,
                           chunk->request.src, chunk->request.size);
    if (size > 0) {
        chunk->best = (plan_result){opening + size, plan.base != NULL};
        chunk->room = chunk->best.size - 1;
        if (start != chunk->dst) {
            memcpy(chunk->dst, start, chunk->best.size);
        }
    }
}

/* Whether a payload could come to `size`, given how far out an estimate is at times. */
static bool could_reach(uint32_t bits, size_t size)
{
    return (bits - bits / 16) / 8 <= size;
}

/*
 * A short chunk's sample says little, and none knows of a trained table. A fresh plan may also have
 * come out worse than its bid, where planes break up long runs.
 */
static bool might_be_best_plain(const trial *chunk)
{
    const plan_request *const request = &chunk->request;
    if (chunk->best.size == 0 || chunk->planner->writer.coder.table != NULL ||
        request->size < SPLIT_UNIT) {
        return true;
    }
    if (chunk->next.of[OF_CHUNK].rate == chunk->last.of[OF_CHUNK].rate) {
        return false;
    }
    const uint32_t bits = huff_bits_in_planes(request, request->src, request->size, 1);
    return request->size < LEAST_SEARCHED ? could_reach(bits, chunk->room)
                                          : bits / 8 < chunk->room - chunk->room / 64;
}

/*
 * Small blocks follow bytes whose values drift, which is much of what a prediction gains. No
 * estimate sees that, so the winner's planes are also coded as they are.
 */
static void try_unpredicted(trial *chunk, bid winner)
{
    const chunk_filter *const filter = &winner.filter;
    if (predicts(filter) && filter->predictor != PREDICTOR_BASE && filter->how.width == 1 &&
        filter->planes <= MAX_PLANES && winner.steps == 0) {
        winner.filter = planes_filter(filter->planes);
        try_bid(chunk, &winner);
    }
}

void huff_planner_tune(chunk_planner *planner, const level_rules *level, size_t size)
{
    block_coder *const coder = &planner->writer.coder;
    coder->writes_maps = level->writes_maps;
    coder->least_saving = level->least_saving;
    /* A full trie takes as long to make as 24 KiB to code, but a short chunk cannot spare that. */
    coder->trie_toll = size >= CHUNK_MAX_SIZE / 2 ? 24 * 1024 : 8 * 1024;
    coder->least_by_node = size >= LEAST_SEARCHED ? BY_NODE_QUICKER_SIZE : BY_NODE_MIN_SIZE;
}

static void try_level(trial *chunk, const level_rules *level)
{
    if (level->first != NULL) {
        try_level(chunk, level->first);
    }
    chunk_planner *const planner = chunk->planner;
    const plan_settings *const settings = chunk->request.settings;
    chunk->last = (carried_plan){0};
    chunk->next = (carried_plan){.offset = planner->offset};
    if (level->carries && !settings->is_forced) {
        huff_turn_receive(planner->turn, &chunk->last);
    }
    chunk->request.level = level;
    bid finalists[MAX_FINALISTS];
    const size_t count = huff_choose(finalists, &chunk->request);
    huff_turn_pass(planner->turn, &chunk->next);

    const size_t rival_size = chunk->base->rival_size;
    if (rival_size > 0 && settings->level->first == NULL &&
        !could_reach(finalists[0].bits, rival_size)) {
        return;
    }
    huff_planner_tune(planner, level, chunk->request.size);
    bool has_plain = settings->is_forced;
    for (const bid *next = finalists; next < finalists + count; next++) {
        if (next == finalists || could_reach(next->bits, chunk->room)) {
            try_bid(chunk, next);
            has_plain |= is_plain(&next->filter) && next->steps == 0 && next->repeats.least == 0 &&
                         next->palette.width == 0;
        }
    }
    if (level->splits_blocks && !settings->is_forced) {
        try_unpredicted(chunk, finalists[0]);
    }
    if (!has_plain && might_be_best_plain(chunk)) {
        try_bid(chunk, &(bid){.filter = planes_filter(1)});
    }
}

plan_result huff_plan_and_write(chunk_planner *planner, const plan_settings *settings,
                                const plan_base *base, uint8_t *dst, const uint8_t *src,
                                size_t size)
{
    trial chunk;
    chunk.planner = planner;
    chunk.base = base;
    chunk.request = (plan_request){&planner->space, NULL, settings,    src,
                                   base->bytes,     size, &chunk.last, &chunk.next};
    chunk.dst = dst;
    chunk.room = size;
    chunk.best = (plan_result){0, false};
    planner->space.counts = (work_counts){0};
    planner->space.estimates.count = 0;
    planner->space.estimates.kernels = planner->writer.coder.kernels;
    try_level(&chunk, settings->level);
    return chunk.best;
}
