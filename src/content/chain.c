/* Parts are placed round by round: first those that need none, then those that need only them. */
#include "content/chain.h"

#include <stdlib.h>

enum { UNPLACED = HUFF_MAX_DEPTH + 1 };

typedef struct named_part {
    huff_part_id id;
    size_t number;
} named_part;

typedef struct tracing {
    const huff_base *base;
    part_link *links;
    size_t named_count;
    named_part *named; /* The parts that may be needed, in the order of their ids. */
} tracing;

static int compare_ids(huff_part_id a, huff_part_id b)
{
    if (a.size != b.size) {
        return a.size < b.size ? -1 : 1;
    }
    return (a.crc32 > b.crc32) - (a.crc32 < b.crc32);
}

static int compare_named(const void *a, const void *b)
{
    return compare_ids(((const named_part *)a)->id, ((const named_part *)b)->id);
}

/* Also gathers the sizes that are needed, as ids with no checksum. */
static huff_status describe(part_link *link, base_part *part, id_set *sizes)
{
    const huff_status status = huff_part_learn(part, KNOWS_NEEDS);
    *link = (part_link){.info = {.status = status, .depth = UNPLACED}, .fault.part = part->number};
    link->info.is_packed = knows(part, KNOWS_FORM) && part->is_packed;
    if (status != HUFF_OK) {
        return status == HUFF_ERROR_MEMORY ? status : HUFF_OK;
    }
    link->info.content_size = part->is_packed ? part->id.size : part->source.size;
    if (part->needs.count == 0) {
        link->info.depth = 0;
        return HUFF_OK;
    }
    link->info.needs = part->needs.ids;
    link->info.need_count = part->needs.count;
    link->providers = malloc(part->needs.count * sizeof *link->providers);
    bool has_memory = link->providers != NULL;
    for (size_t i = 0; has_memory && i < part->needs.count; i++) {
        const huff_part_id size = {.size = part->needs.ids[i].size};
        has_memory = huff_id_set_add(sizes, size) != HUFF_ERROR_MEMORY;
    }
    return has_memory ? HUFF_OK : HUFF_ERROR_MEMORY;
}

/* To name plain bytes means reading them all, so that is done only if their size is needed. */
static huff_status name_parts(tracing *trace, const id_set *sizes)
{
    for (size_t i = 0; i < trace->base->count; i++) {
        base_part *const part = trace->base->parts[i];
        huff_part_info *const info = &trace->links[i].info;
        if (info->status == HUFF_OK && !info->is_packed &&
            huff_id_set_has(sizes, (huff_part_id){.size = info->content_size})) {
            info->status = huff_part_learn(part, KNOWS_ID);
        }
        if (info->status == HUFF_ERROR_MEMORY) {
            return info->status;
        }
        if (knows(part, KNOWS_ID) && part->id_status == HUFF_OK) {
            trace->named[trace->named_count++] = (named_part){part->id, i};
        }
    }
    qsort(trace->named, trace->named_count, sizeof *trace->named, compare_named);
    return HUFF_OK;
}

/* The shallowest part other than `needer` that has the id, placed or not; or HUFF_NO_PART. */
static size_t find_provider(const tracing *trace, huff_part_id id, size_t needer)
{
    size_t low = 0;
    for (size_t high = trace->named_count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (compare_ids(trace->named[middle].id, id) < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    size_t best = HUFF_NO_PART;
    for (; low < trace->named_count && is_same_id(trace->named[low].id, id); low++) {
        const size_t other = trace->named[low].number;
        if (other != needer && (best == HUFF_NO_PART ||
                                trace->links[other].info.depth < trace->links[best].info.depth)) {
            best = other;
        }
    }
    return best;
}

/* Returns the first need that no part shallower than `depth` meets, or need_count. */
static size_t meet_needs(const tracing *trace, size_t number, uint32_t depth)
{
    const part_link *const link = &trace->links[number];
    for (size_t i = 0; i < link->info.need_count; i++) {
        const huff_part_id id = link->info.needs[i];
        /* Only reading tells which part a base with no name is. */
        const size_t provider = id.size == 0 ? HUFF_NO_PART : find_provider(trace, id, number);
        link->providers[i] = provider;
        if (id.size != 0 &&
            (provider == HUFF_NO_PART || trace->links[provider].info.depth >= depth)) {
            return i;
        }
    }
    return link->info.need_count;
}

static bool is_waiting(const part_link *link)
{
    return link->info.status == HUFF_OK && link->info.depth == UNPLACED;
}

/* Follows unmet needs down to their cause. After as many steps as there are parts, it is a circle.
 */
static void explain(const tracing *trace, size_t number)
{
    part_link *const link = &trace->links[number];
    huff_status status = HUFF_ERROR_BASE_CIRCLE;
    for (size_t steps = 0; steps <= trace->base->count; steps++) {
        const part_link *const below = &trace->links[number];
        if (below->info.status != HUFF_OK) {
            status = below->info.status;
            link->fault = below->fault;
            break;
        }
        const size_t unmet = meet_needs(trace, number, UNPLACED);
        if (unmet == below->info.need_count) {
            status = HUFF_ERROR_BASE_DEPTH;
            link->fault = (huff_base_fault){.part = number};
            break;
        }
        link->fault = (huff_base_fault){number, below->info.needs[unmet]};
        number = below->providers[unmet];
        if (number == HUFF_NO_PART) {
            status = HUFF_ERROR_BASE_INCOMPLETE;
            break;
        }
    }
    link->info.status = status;
}

static void place_parts(const tracing *trace)
{
    bool has_placed = true;
    for (uint32_t depth = 1; has_placed && depth <= HUFF_MAX_DEPTH; depth++) {
        has_placed = false;
        for (size_t i = 0; i < trace->base->count; i++) {
            part_link *const link = &trace->links[i];
            if (is_waiting(link) && meet_needs(trace, i, depth) == link->info.need_count) {
                link->info.depth = depth;
                has_placed = true;
            }
        }
    }
    for (size_t i = 0; i < trace->base->count; i++) {
        if (is_waiting(&trace->links[i])) {
            explain(trace, i);
        }
    }
}

huff_status huff_chains_trace(part_link **links, const huff_base *base)
{
    tracing trace = {base, calloc(base->count + 1, sizeof(part_link)), 0,
                     malloc((base->count + 1) * sizeof(named_part))};
    id_set sizes = {0};
    huff_status status = trace.links != NULL && trace.named != NULL ? HUFF_OK : HUFF_ERROR_MEMORY;
    for (size_t i = 0; status == HUFF_OK && i < base->count; i++) {
        status = describe(&trace.links[i], base->parts[i], &sizes);
    }
    status = status == HUFF_OK ? name_parts(&trace, &sizes) : status;
    if (status == HUFF_OK) {
        place_parts(&trace);
    }
    free(sizes.ids);
    free(trace.named);
    *links = trace.links;
    return status;
}

void huff_chains_free(part_link *links, size_t count)
{
    for (size_t i = 0; links != NULL && i < count; i++) {
        free(links[i].providers);
    }
    free(links);
}

static void mark(uint8_t *use)
{
    *use = *use == HUFF_USE_NONE ? HUFF_USE_BENEATH : *use;
}

void huff_chains_mark_beneath(const part_link *links, size_t count, uint8_t *uses)
{
    for (uint32_t depth = HUFF_MAX_DEPTH; depth > 0; depth--) {
        for (size_t i = 0; i < count; i++) {
            if (uses[i] == HUFF_USE_NONE || links[i].info.depth != depth) {
                continue;
            }
            for (size_t need = 0; need < links[i].info.need_count; need++) {
                if (links[i].providers[need] != HUFF_NO_PART) {
                    mark(&uses[links[i].providers[need]]);
                    continue;
                }
                /* Any part that stands alone may be the base with no name. */
                for (size_t other = 0; other < count; other++) {
                    if (links[other].info.depth == 0) {
                        mark(&uses[other]);
                    }
                }
            }
        }
    }
}
