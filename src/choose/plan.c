/* From a winning bid to the plan that a payload is written by. */
#include "choose/auction.h"

bool huff_plan_of(chunk_plan *plan, const plan_request *request, const bid *chosen)
{
    *plan = (chunk_plan){.filter = chosen->filter, .splits_blocks = request->level->splits_blocks};
    plan->base = chosen->filter.predictor == PREDICTOR_BASE ? request->base : NULL;
    const uint8_t *src = request->src;
    size_t size = request->size;
    plan->classes = (chosen->steps & STEP_CLASSES) != 0 ? &request->next->classes.classes : NULL;
    plan->fields = (chosen->steps & STEP_FIELDS) != 0 ? &request->space->fields : NULL;
    plan->loose = request->space->loose;
    plan->masks = request->space->masks;
    plan->mask_count = masks_in(*chosen);
    if (plan->mask_count > 0) {
        const element_mask *const last = &plan->masks[plan->mask_count - 1];
        src = last->others.rest;
        size = last->others.count * last->rule.layout.width;
    }
    if ((chosen->steps & STEP_MULTIPLES) != 0) {
        huff_take_multiples_of(request, *chosen, src, size);
        plan->multiples = &request->space->multiples;
    }
    if (chosen->repeats.least > 0) {
        huff_take_repeats(request, chosen->repeats);
        plan->repeats = &request->space->repeats;
        src = plan->repeats->literals;
        size = plan->repeats->literal_size;
    }
    plan->palette = chosen->palette.width > 0 ? &request->space->palette : NULL;
    return plan->palette == NULL || huff_take_palette(request, *chosen, src, size);
}
