#include "choose/auction.h"

#include "choose/carry.h"

/* What a bidder does, which decides when it is worth asking. */
typedef enum bidder_kind {
    ALWAYS, /* It is cheap, and knows something that the last chunk did not. */
    QUICK,  /* It offers filters, in less time than a short array takes to code. */
    SEARCH, /* It looks further for filters. */
    RECAST, /* It takes a step that leaves another kind of array. */
    TRIM,   /* It takes a step that leaves less of the same array. */
    FAINT /* As RECAST, for what no filter's estimate shows. So it also gets a turn now and then. */
} bidder_kind;

/* In the order of bidder_set. */
static const struct {
    bidder *bid;
    bidder_kind kind;
} BIDDERS[] = {
    {huff_bid_named, ALWAYS},     {huff_bid_base, ALWAYS},    {huff_bid_layout, QUICK},
    {huff_bid_text, QUICK},       {huff_bid_numbers, QUICK},  {huff_bid_classes, ALWAYS},
    {huff_bid_strides, SEARCH},   {huff_bid_fields, FAINT},   {huff_bid_mask, RECAST},
    {huff_bid_multiples, RECAST}, {huff_bid_palette, RECAST}, {huff_bid_rows, SEARCH},
    {huff_bid_rotation, SEARCH},  {huff_bid_repeats, TRIM},   {huff_bid_short_repeats, TRIM},
};

enum {
    BIDDER_COUNT = sizeof BIDDERS / sizeof *BIDDERS,
    KIB = 1024,
    FAINT_PERIOD = 4 * CHUNKS_A_LEADER, /* In chunks. */
    CLOSE_CALL = 400, /* A bid is a finalist if it is within one part in this many of the best. */
    /* In bits for each KiB: */
    NEXT_TO_NOTHING = 8, /* Below this, no search could repay its time. */
    FEW_CHANGES = 128,   /* Below this, a sample meets too few changes to a base to be steady. */
    SAMPLE_NOISE = 224,  /* How far estimates differ between chunks of the same kind. */
    /* In passes, each of which must save the level's stage price: */
    SHAPE_PASSES = 2,  /* A predictor, or anything else that the first release's kernels lack. */
    RECORD_PASSES = 8, /* Transposing more planes than the vector kernels take at once. */
    STEP_PASSES = 4    /* A step that leaves another array. */
};

/* Of a record's differenced planes, it only compares whether there are any. */
static bool same_filter(const chunk_filter *a, const chunk_filter *b)
{
    return memcmp(a, b, offsetof(chunk_filter, differenced)) == 0;
}

bid huff_enter(auction *sale, bid offer)
{
    /* If the list is full, its last place goes to each new leader. */
    if (sale->count < MAX_BIDS || offer.bits < sale->best.bits) {
        sale->count += sale->count < MAX_BIDS;
        sale->bids[sale->count - 1] = offer;
    }
    sale->best = cheaper(sale->best, offer);
    return offer;
}

/* Where little is left to save, the prices shrink with it. */
uint32_t huff_price_of_passes(const auction *sale, size_t passes, uint32_t bits)
{
    return (uint32_t)(passes * min_size(sale->sample.size, bits / 2) / KIB *
                      sale->request->level->stage_price);
}

/* A sample is noisy, so the simpler filter, which is also the quicker, gets a head start. */
bid huff_offer_at(auction *sale, chunk_filter filter, uint32_t bits)
{
    const size_t stages = min_size(filter.planes, MAX_PLANES) + filter.how.order +
                          (huff_filter_is_classic(&filter) ? 0 : SHAPE_PASSES);
    const size_t toll = filter.planes > MAX_PLANES ? RECORD_PASSES * (size_t)bits : 0;
    bid offer = sale->before;
    offer.filter = filter;
    offer.bits = bits + huff_price_of_passes(sale, stages, bits) +
                 (uint32_t)(toll / KIB * sale->request->level->stage_price);
    sale->plain = cheaper(sale->plain, offer);
    return huff_enter(sale, offer);
}

bid huff_offer(auction *sale, chunk_filter filter)
{
    for (const bid *earlier = sale->bids; earlier < sale->bids + sale->count; earlier++) {
        if (same_filter(&earlier->filter, &filter)) {
            return *earlier;
        }
    }
    return huff_offer_at(sale, filter, huff_estimate(&sale->sample, &filter, NULL));
}

static uint32_t rate_of(const auction *sale, bid offer)
{
    return (uint32_t)((uint64_t)offer.bits * KIB / sale->sample.size) + 1;
}

/* Bids the last filter again, laid over the same elements. */
static bid offer_carried(auction *sale)
{
    chunk_filter filter = memory_of(sale)->filter;
    if (memory_of(sale)->rate == 0 || (filter.predictor == PREDICTOR_BASE && !sale->sample.base)) {
        return (bid){.bits = NO_BID};
    }
    filter.offset = carried_offset(sale, filter.offset, filter.how.width);
    return filter.has_differenced ? huff_offer_record(sale, filter.planes)
                                  : huff_offer(sale, filter);
}

/* Whether the last filter's estimate has moved by more than this many times a sample's noise. */
static bool has_moved(const auction *sale, bid carried, uint32_t times)
{
    const uint32_t last = memory_of(sale)->rate;
    const uint32_t rate = rate_of(sale, carried);
    if (carried.filter.predictor == PREDICTOR_BASE && last <= FEW_CHANGES && rate <= FEW_CHANGES) {
        return false;
    }
    const uint32_t noise = times * (uint32_t)min_size(SAMPLE_NOISE, last / 5);
    return carried.bits == NO_BID || rate > last + noise || rate + noise < last;
}

static void ask(auction *sale, size_t i)
{
    const uint32_t bits = sale->best.bits;
    sale->bidders &= ~(1U << i);
    BIDDERS[i].bid(sale);
    sale->leaders |= (uint32_t)(sale->best.bits < bits) << i;
}

static bool is_worth_asking(const auction *sale, size_t i, bid carried)
{
    const bidder_kind kind = BIDDERS[i].kind;
    if (kind == ALWAYS || sale->best.bits == NO_BID) {
        return true;
    }
    const bool has_led = (memory_of(sale)->leaders >> i & 1) != 0;
    const bool has_turn =
        kind == FAINT &&
        sale->request->next->offset / CHUNK_MAX_SIZE % FAINT_PERIOD == CHUNKS_A_LEADER;
    if (rate_of(sale, sale->best) <= NEXT_TO_NOTHING ||
        (sale->is_settled && !(kind == TRIM && has_led) && !has_turn)) {
        return false;
    }
    /* No other step goes with a base, so one that clearly helps ends the search. */
    if (kind != QUICK && sale->best.filter.predictor == PREDICTOR_BASE &&
        !is_hopeful(sale, sale->numbers)) {
        return false;
    }
    const bool is_long = sale->sample.size >= sale->request->level->least_searched;
    if (kind == SEARCH) {
        /* No filter makes up for a step that is far ahead. If the last filter still leads, and
         * clearly or by about as much, the last search stands. */
        const bool has_shape = carried.bits == sale->plain.bits &&
                               (!is_in_reach(sale, sale->numbers) || !has_moved(sale, carried, 3));
        return is_long && is_hopeful(sale, sale->plain) && !has_shape;
    }
    return is_long || kind == QUICK || (kind == RECAST && sale->layout.width > 0);
}

static void run(auction *sale)
{
    /* The last plan goes first. A step that led then is taken again as it was. */
    const auction_memory *const last = memory_of(sale);
    const bid carried = offer_carried(sale);
    sale->is_settled = true;
    sale->leaders = 0;
    bool had_step = false;
    for (size_t i = 0; i < BIDDER_COUNT; i++) {
        if ((BIDDERS[i].kind == RECAST || BIDDERS[i].kind == FAINT) &&
            ((last->leaders & sale->bidders) >> i & 1) != 0) {
            ask(sale, i);
            had_step = true;
        }
    }
    /* If that step no longer leads, another may: the filter's estimate says nothing of either. */
    const bool stands = !has_moved(sale, carried, 1);
    sale->is_settled = had_step ? sale->leaders != 0 : stands;
    if (!sale->is_settled && carried.bits != NO_BID) {
        huff_offer_orders(sale, carried);
    }
    for (size_t i = 0; i < BIDDER_COUNT; i++) {
        if ((sale->bidders >> i & 1) != 0 && is_worth_asking(sale, i, carried)) {
            ask(sale, i);
        }
    }
    sale->request->next->of[sale->subject] =
        (auction_memory){stands ? last->rate : rate_of(sale, sale->plain), sale->plain.filter,
                         sale->leaders, sale->best};
}

static bool take_sample(array_sample *sample, const plan_request *request, const uint8_t *src,
                        size_t size)
{
    const level_rules *const level = request->level;
    return huff_sample(sample, &request->space->estimates, src, size,
                       min_size(LEAST_PIECES + size / level->piece_spacing, level->most_pieces));
}

static void hold(auction *sale, const uint8_t *src, size_t size)
{
    const plan_request *const request = sale->request;
    sale->count = 0;
    sale->best = sale->plain = sale->numbers = sale->along =
        (bid){.bits = NO_BID, .filter = planes_filter(1)};
    sale->elements.period = 0;
    sale->told.width = 0;
    sale->is_text = false;
    if (take_sample(&sale->sample, request, src, size)) {
        sale->sample.base = sale->subject == OF_CHUNK ? request->base : NULL;
        run(sale);
    } else {
        /* With no sample, the bytes are priced as if stored, and the base has the first try. */
        bid offer = sale->before;
        offer.bits = (uint32_t)(8 * size);
        offer.filter = planes_filter(1);
        offer.filter.predictor = PREDICTOR_BASE;
        if (sale->subject == OF_CHUNK && request->base != NULL) {
            huff_enter(sale, offer);
        }
        offer.filter =
            request->settings->is_forced ? request->settings->named.filter : planes_filter(1);
        huff_enter(sale, offer);
    }
}

static auction_subject subject_after(bid step)
{
    const bool has_palette = step.palette.width > 0;
    const bool has_multiples = (step.steps & STEP_MULTIPLES) != 0;
    if (masks_in(step) > 0) {
        return has_palette || has_multiples ? OF_RESTS_INDICES
               : masks_in(step) == 1        ? OF_REST
                                            : OF_SECOND_REST;
    }
    if (step.steps != 0) {
        return has_multiples ? OF_QUOTIENTS : OF_LOOSE_BYTES;
    }
    return (step.repeats.least > 0 ? OF_LITERALS : 0) | (has_palette ? OF_INDICES : 0);
}

static void hold_inner(auction *inner, const auction *outer, bid step, const uint8_t *src,
                       size_t size, uint32_t bidders)
{
    inner->request = outer->request;
    inner->subject = subject_after(step);
    inner->before = step;
    inner->bidders = bidders & outer->request->level->bidders;
    hold(inner, src, size);
}

bid huff_best_inner(const auction *outer, bid step, const uint8_t *src, size_t size,
                    array_layout layout, uint32_t bidders)
{
    auction inner;
    inner.layout = layout;
    hold_inner(&inner, outer, step, src, size, bidders);
    return inner.best;
}

void huff_offer_inner(auction *outer, bid step, const uint8_t *src, size_t size,
                      array_layout layout, uint32_t bidders)
{
    auction inner;
    inner.layout = layout;
    hold_inner(&inner, outer, step, src, size, bidders);
    for (size_t i = 0; i < inner.count; i++) {
        bid offer = inner.bids[i];
        if (is_in_reach(&inner, offer)) {
            offer.bits += step.bits;
            offer.bits += offer.bits / KIB * STEP_PASSES * outer->request->level->stage_price;
            huff_enter(outer, offer);
        }
    }
}

size_t huff_choose(bid *finalists, const plan_request *request)
{
    const plan_settings *const settings = request->settings;
    auction sale;
    sale.request = request;
    sale.subject = OF_CHUNK;
    sale.before = request->space->listed = (bid){0};
    if (request->level->first == NULL) {
        request->space->cut = (repeat_rules){0}; /* A second row may use the first one's cut. */
    }
    request->space->multiplied = 0;
    sale.layout = settings->layout.width > 0 ? settings->layout : settings->named.layout;
    sale.bidders = settings->is_forced ? BID_NAMED | BID_BASE : request->level->bidders;
    hold(&sale, request->src, request->size);

    size_t count = 0;
    for (; count < request->level->finalists; count++) {
        bid *lowest = sale.bids;
        for (bid *other = sale.bids; other < sale.bids + sale.count; other++) {
            lowest = other->bits < lowest->bits ? other : lowest;
        }
        if (lowest->bits > sale.best.bits + sale.best.bits / CLOSE_CALL) {
            break;
        }
        finalists[count] = *lowest;
        lowest->bits = NO_BID;
    }
    return count;
}

uint32_t huff_bits_in_planes(const plan_request *request, const uint8_t *src, size_t size,
                             size_t planes)
{
    array_sample sample;
    const chunk_filter filter = planes_filter(planes);
    return take_sample(&sample, request, src, size) ? huff_estimate(&sample, &filter, NULL) : 0;
}
