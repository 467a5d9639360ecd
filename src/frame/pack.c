#include "frame/pack.h"

#include <stdlib.h>

#include "match/align.h"

typedef struct edit_space {
    edit_list edits;
    union {
        anchor_table anchors;
        uint8_t literals[CHUNK_MAX_SIZE + KERNEL_MARGIN];
    } either;
    uint8_t edited[CHUNK_MAX_SIZE + KERNEL_MARGIN];
    uint8_t fields[REFERENCE_MAX_SIZE + CHUNK_MAX_SIZE + PAYLOAD_SLACK];
    uint8_t chunk[CHUNK_MAX_SIZE + PACK_SLACK];
} edit_space;

void huff_packer_init(chunk_packer *packer, const kernel_table *kernels,
                      const plan_settings *settings, const block_code *table,
                      const base_survey *survey)
{
    packer->kernels = kernels;
    packer->table = table;
    packer->settings = settings;
    packer->work.planner.writer.noisy_planes = 0;
    packer->survey = survey;
    packer->editing = NULL;
    huff_view_init(&packer->view, kernels, survey != NULL ? survey->base : NULL,
                   &packer->work.expansion);
}

void huff_packer_release(chunk_packer *packer)
{
    huff_view_release(&packer->view);
    free(packer->editing);
}

static chunk_planner *ready_planner(chunk_packer *packer, uint64_t offset)
{
    chunk_planner *const planner = &packer->work.planner;
    planner->writer.coder.kernels = packer->kernels;
    planner->writer.coder.table = packer->table;
    planner->writer.coder.next_input = packer->next_input;
    packer->next_input.size = 0;
    planner->turn = packer->turn;
    planner->offset = offset;
    return planner;
}

/* Content that is its base's bytes needs no array. One byte over and over needs no base. */
static bool is_best_copied(const plan_base *base, const uint8_t *src, size_t size)
{
    enum { SAVING = 16 };
    return base->bytes != NULL && base->fields_size < size / SAVING &&
           memcmp(src, base->bytes, size) == 0 && memcmp(src, src + 1, size - 1) != 0;
}

/*
 * Writes the smallest chunk that it can find, or a stored one if none beats the rival. The record
 * comes with the tag that it is to have if the base is used.
 */
static void add_chunk(chunk_packer *packer, packed_chunks *result, frame_record record,
                      const uint8_t *src, const plan_base *base)
{
    /* The header's size depends on the payload's, which seldom takes fewer digits than this. */
    record.payload_size = record.size;
    uint8_t *const payload = result->end + huff_record_size(&record);
    plan_result plan = {base->fields_size, true};
    if (is_best_copied(base, src, record.size)) {
        memcpy(payload, base->fields, base->fields_size);
    } else {
        plan = huff_plan_and_write(ready_planner(packer, record.offset), packer->settings, base,
                                   payload, src, record.size);
    }

    const bool is_stored = plan.size == 0 || plan.size + varint_size(plan.size) >= record.size;
    record.tag = is_stored ? TAG_STORED_CHUNK : plan.uses_base ? record.tag : TAG_CODED_CHUNK;
    record.payload_size = is_stored ? record.size : (uint32_t)plan.size;
    uint8_t *const next = huff_record_put(result->end, &record);
    if (is_stored || next != payload) {
        memmove(next, is_stored ? src : payload, record.payload_size);
    }
    result->end = next + record.payload_size;
    result->records[result->count++] = record;
}

/* One call's content. */
typedef struct pack_state {
    chunk_packer *packer;
    led_chunk chunk;
    uint64_t offset;
    uint32_t crc;
    const base_lead *summed; /* A lead for all of the chunk, whose window has this CRC; or NULL. */
    uint32_t window_crc;
} pack_state;

static frame_record record_for(const pack_state *job, record_tag tag, size_t start, size_t size)
{
    const uint32_t crc = size == job->chunk.size
                             ? job->crc
                             : job->packer->kernels->crc32(job->chunk.src + start, size);
    return (frame_record){tag, job->offset + start, (uint32_t)size, 0, crc};
}

static huff_status name_part(chunk_packer *packer, const base_lead *lead, huff_part_id *id)
{
    if (lead->part == OWN_CONTENT) {
        return HUFF_OK;
    }
    base_part *const part = packer->survey->base->parts[lead->part];
    const huff_status status = huff_part_learn(part, KNOWS_ID);
    if (status == HUFF_OK) {
        *id = part->id;
    } else {
        packer->view.fault = (huff_base_fault){.part = lead->part};
    }
    return status;
}

static huff_status add_span(const pack_state *job, packed_chunks *result, const base_span *span,
                            size_t start)
{
    chunk_packer *const packer = job->packer;
    const led_chunk *const chunk = &job->chunk;
    const base_lead *const lead = span->lead;
    frame_record record = record_for(job, TAG_CODED_CHUNK, start, span->size);
    uint8_t fields[REFERENCE_MAX_SIZE];
    plan_base against = {.fields = fields};
    if (lead != NULL) {
        chunk_reference reference = {.position = lead->origin + start, .size = record.size};
        huff_status status = name_part(packer, lead, &reference.part);
        if (status == HUFF_OK) {
            status = huff_lead_read(chunk, lead, reference.position, span->size, &against.bytes);
        }
        if (status != HUFF_OK) {
            return status;
        }
        record.tag = lead->part == OWN_CONTENT ? TAG_LONG_CHUNK : TAG_PART_CHUNK;
        reference.crc = lead == job->summed && span->size == chunk->size
                            ? job->window_crc
                            : packer->kernels->crc32(against.bytes, span->size);
        reference.sum = packer->kernels->weighted_sum(against.bytes, span->size);
        against.fields_size = (size_t)(huff_reference_put(fields, &record, &reference) - fields);
        result->parts[result->count] = lead->part;
    }
    add_chunk(packer, result, record, chunk->src + start, &against);
    return HUFF_OK;
}

/* Each chunk more may also add to the index. */
static size_t cost_of(const packed_chunks *chunks, const uint8_t *start)
{
    return (size_t)(chunks->end - start) + 4 * (chunks->count - 1);
}

static void keep_if_no_larger(packed_chunks *result, uint8_t *dst, const packed_chunks *rival,
                              const uint8_t *bytes)
{
    if (rival->count > 0 && (result->count == 0 || cost_of(rival, bytes) <= cost_of(result, dst))) {
        *result = *rival;
        result->end = put_bytes(dst, bytes, (size_t)(rival->end - bytes));
    }
}

static huff_status add_spans(const pack_state *job, packed_chunks *result, const span_list *list)
{
    chunk_packer *const packer = job->packer;
    const led_chunk *const chunk = &job->chunk;
    uint8_t *const dst = result->end;
    huff_status status = HUFF_OK;
    /* A span's plan says little of the next chunk's, so only the whole passes one on. */
    const bool has_passed = packer->turn->has_passed;
    packer->turn->has_passed |= list->count > 1;
    for (size_t i = 0, start = 0; status == HUFF_OK && i < list->count;
         start += list->spans[i++].size) {
        status = add_span(job, result, &list->spans[i], start);
    }
    if (list->count > 1) {
        packer->turn->has_passed = has_passed;
    }
    /* Cuts cost headers and tries, and part what belongs together, so the whole may do better. */
    if (status == HUFF_OK && list->count > 1) {
        packed_chunks alone = {.end = packer->spare};
        add_chunk(packer, &alone, record_for(job, TAG_CODED_CHUNK, 0, chunk->size), chunk->src,
                  &(plan_base){.rival_size = cost_of(result, dst)});
        keep_if_no_larger(result, dst, &alone, packer->spare);
    }
    return status;
}

/* Writes the whole as one chunk, against what lies around the lead; or nothing. */
static huff_status add_edited(const pack_state *job, packed_chunks *result, const base_lead *lead)
{
    chunk_packer *const packer = job->packer;
    const led_chunk *const chunk = &job->chunk;
    edit_space *const space = packer->editing;
    const uint64_t part_size = packer->survey->links[lead->part].info.content_size;
    const uint64_t middle = lead->origin + (lead->from + lead->to) / 2;
    const uint64_t start = middle - min_u64(middle, WINDOW_MAX_SIZE / 2);
    const size_t size = (size_t)min_u64(part_size - start, WINDOW_MAX_SIZE);
    chunk_reference reference;
    const uint8_t *window = NULL;
    huff_status status = name_part(packer, lead, &reference.part);
    status = status == HUFF_OK ? huff_lead_read(chunk, lead, start, size, &window) : status;
    alignment used;
    if (status != HUFF_OK || !huff_align(&space->edits, &used, &space->either.anchors, window, size,
                                         chunk->src, chunk->size)) {
        return status;
    }
    window += used.start;
    reference.position = start + used.start;
    reference.size = (uint32_t)(used.end - used.start);
    reference.crc = packer->kernels->crc32(window, reference.size);
    reference.sum = packer->kernels->weighted_sum(window, reference.size);
    huff_edits_gather(&space->edits, space->either.literals, chunk->src);
    huff_edits_apply(&space->edits, space->edited, window, space->either.literals);

    const frame_record record = record_for(job, TAG_EDITED_CHUNK, 0, chunk->size);
    uint8_t *const edits = huff_reference_put(space->fields, &record, &reference);
    chunk_planner *const planner = ready_planner(packer, job->offset);
    huff_planner_tune(planner, packer->settings->level, chunk->size);
    const uint8_t *const end = huff_edits_put(&space->edits, &planner->writer, edits,
                                              edits + chunk->size, space->either.literals);
    if (end != NULL) {
        result->parts[0] = lead->part;
        add_chunk(packer, result, record, chunk->src,
                  &(plan_base){space->edited, space->fields, (size_t)(end - space->fields), 0});
    }
    return HUFF_OK;
}

/* A lone lead is nearly always followed. If it cannot be read, that is met again. */
static void sum_lone_lead(pack_state *job)
{
    const base_lead *const lead = job->chunk.leads->leads;
    const uint8_t *window = NULL;
    if (job->chunk.leads->count == 1 && lead->to - lead->from == job->chunk.size &&
        huff_lead_read(&job->chunk, lead, lead->origin, job->chunk.size, &window) == HUFF_OK) {
        job->summed = lead;
        job->window_crc = job->packer->kernels->crc32(window, job->chunk.size);
    }
}

static huff_status pack_led(const pack_state *job, packed_chunks *result)
{
    chunk_packer *const packer = job->packer;
    uint8_t *const dst = result->end;
    span_list list;
    huff_status status = huff_spans_find(&list, &packer->scores, &job->chunk);
    status = status == HUFF_OK ? add_spans(job, result, &list) : status;
    enum { SMALL_ENOUGH = 96 }; /* For each span: it is a copy, or nearly. */
    if (status != HUFF_OK || list.worth_editing == NULL ||
        (list.count <= 2 && cost_of(result, dst) <= list.count * SMALL_ENOUGH)) {
        return status;
    }
    if (packer->editing == NULL) {
        packer->editing = malloc(sizeof *packer->editing);
    }
    if (packer->editing == NULL) {
        return HUFF_ERROR_MEMORY;
    }
    packed_chunks edited = {.end = packer->editing->chunk};
    status = add_edited(job, &edited, list.worth_editing);
    keep_if_no_larger(result, dst, &edited, packer->editing->chunk);
    return status;
}

huff_status huff_pack(chunk_packer *packer, packed_chunks *result, uint8_t *dst,
                      const pack_request *request)
{
    result->count = 0;
    result->end = dst;
    packer->next_input = (byte_span){request->src + request->size, request->following};
    /* Checksums go first: they are the quickest way to bring the bytes into the cache. */
    pack_state job = {
        packer,
        {request->src, request->size, request->leads, &packer->view, packer->survey, request->own},
        request->offset,
        packer->kernels->crc32(request->src, request->size),
        NULL,
        0};
    if (request->leads->count == 0) {
        add_chunk(packer, result, record_for(&job, TAG_CODED_CHUNK, 0, request->size), request->src,
                  &(plan_base){0});
        return HUFF_OK;
    }
    sum_lone_lead(&job);
    return pack_led(&job, result);
}
