/* Records that are nearly noise, in a few fields: the blocks of a quantised model. */
#include "choose/auction.h"
#include "choose/scales.h"

enum {
    LEAST_BITS = 6, /* For each byte. Where more is to be had, a plane for each byte does better. */
    USUAL_BITS = 7, /* With fewer, a search seldom repays its time. */
    LONGEST_USUAL = 320,
    LEAST_ROWS = 64
};

/* Numbers gain much from their filter, and these records little. */
static bool is_nearly_noise(auction *sale)
{
    const size_t least = sale->request->level->patience > 1 ? LEAST_BITS : USUAL_BITS;
    if (sale->is_text || sale->best.bits < least * sale->sample.size) {
        return false;
    }
    const uint32_t plain = huff_offer(sale, planes_filter(1)).bits;
    return (sale->is_settled ? sale->best : sale->numbers).bits > plain - plain / 16;
}

static size_t covered_size(const record_split *split)
{
    return split->rows * split->layout.size;
}

/* The longest stretch of loose bytes. Returns its size. */
static size_t widest_gap(const record_split *split, size_t size, size_t *start)
{
    size_t widest = 0;
    for (size_t run = 0, at = 0; run <= split->run_count; run++) {
        const size_t gap = run < split->run_count ? split->runs[run].gap : size - at;
        *start = gap >= widest ? at : *start;
        widest = gap >= widest ? gap : widest;
        at += run < split->run_count ? gap + split->runs[run].rows * split->layout.size : 0;
    }
    return widest;
}

/* Looks among the loose bytes for records of another length, and takes those if they cover more. */
static void search(const auction *sale, fields_choice *choice, record_split *split)
{
    const array_sample *const sample = &sale->sample;
    const size_t longest = min_size(LONGEST_USUAL * sale->request->level->patience, LONGEST_SCALED);
    size_t start = 0;
    const size_t gap = widest_gap(split, sample->size, &start);
    record_split other = {0};
    for (size_t skipped = gap / 4; skipped < gap / 8 * 7 && other.layout.size == 0;
         skipped += gap / 2) {
        other.layout.size = (uint16_t)huff_find_record_length(sample->src + start + skipped,
                                                              gap - skipped, longest);
    }
    if (other.layout.size == 0) {
        return;
    }
    huff_find_runs(&other, 1, sample->src, sample->size);
    fields_choice found;
    if (other.rows >= LEAST_ROWS && covered_size(&other) > covered_size(split) &&
        huff_choose_fields(&found, sample->estimates, &other, sample->src) &&
        found.cost / 256 >= LEAST_BITS * (uint32_t)found.layout.size) {
        *choice = found;
        split->layout = found.layout;
        huff_find_runs(split, found.lead, sample->src, sample->size);
    }
}

void huff_bid_fields(auction *sale)
{
    const plan_request *const request = sale->request;
    const array_sample *const sample = &sale->sample;
    record_split *const split = &request->space->fields;
    fields_choice *const choice = &request->next->fields;
    *choice = request->last->fields;
    split->layout = choice->layout;
    split->run_count = split->rows = 0;
    if (choice->layout.size > 0) {
        huff_find_runs(split, choice->lead, sample->src, sample->size);
    }
    if (covered_size(split) < sample->size / 2 && is_nearly_noise(sale)) {
        search(sale, choice, split);
    }
    if (split->rows < LEAST_ROWS) {
        choice->layout.size = 0;
        return;
    }
    huff_adjust_cuts(split, choice->lead, sample->src);

    const size_t loose = loose_size(split, sample->size);
    huff_fields_gather_loose(request->space->loose, split, sample->src, sample->size);
    bid offer = huff_best_inner(sale, (bid){.steps = STEP_FIELDS}, request->space->loose, loose,
                                (array_layout){0}, BID_TEXT | BID_NUMBERS);
    offer.bits += (uint32_t)((uint64_t)choice->cost * split->rows / 256);

    /* The saving is surer than the sample, whose noise is as large. */
    const uint32_t plain = huff_offer(sale, planes_filter(1)).bits;
    const uint64_t saved = (uint64_t)choice->saving * split->rows / 256;
    offer.bits = (uint32_t)min_u64(offer.bits, plain - min_u64(saved, plain / 2));
    huff_enter(sale, offer);
}
