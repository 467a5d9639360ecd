#include "api/pack.h"

void huff_packer_init(chunk_packer *packer, const kernel_table *kernels,
                      const plan_settings *settings, const block_code *table, const huff_base *base)
{
    packer->kernels = kernels;
    packer->table = table;
    packer->settings = settings;
    if (base != NULL) {
        huff_view_init(&packer->view, base, kernels, &packer->work.expansion);
    }
}

/* Writes the smallest chunk that it can find, or a stored one if none beats the rival. */
static void add_chunk(chunk_packer *packer, packed_chunks *result, frame_record record,
                      const uint8_t *src, const plan_base *base)
{
    /* The checksum goes first: it is the quickest way to bring the bytes into the cache. */
    record.crc = packer->kernels->crc32(src, record.size);

    /* The header's size depends on the payload's, which seldom takes fewer digits than this. */
    record.tag = TAG_CODED_CHUNK;
    record.payload_size = record.size;
    uint8_t *const payload = result->end + huff_record_size(&record);
    chunk_planner *const planner = &packer->work.planner;
    planner->writer.coder.kernels = packer->kernels;
    planner->writer.coder.table = packer->table;
    const plan_result plan =
        huff_plan_and_write(planner, packer->settings, base, payload, src, record.size);

    const bool is_stored = plan.size == 0 || plan.size + varint_size(plan.size) >= record.size;
    record.tag = is_stored ? TAG_STORED_CHUNK : plan.uses_base ? TAG_BASED_CHUNK : TAG_CODED_CHUNK;
    record.payload_size = is_stored ? record.size : (uint32_t)plan.size;
    uint8_t *const next = huff_record_put(result->end, &record);
    if (is_stored || next != payload) {
        memmove(next, is_stored ? src : payload, record.payload_size);
    }
    result->end = next + record.payload_size;
    result->records[result->count++] = record;
}

static huff_status add_spans(chunk_packer *packer, packed_chunks *result, const span_list *list,
                             const uint8_t *src, uint64_t offset)
{
    for (const base_span *span = list->spans; span < list->spans + list->count; span++) {
        const uint8_t *base = NULL;
        const huff_status status =
            span->has_base ? huff_view_at(&packer->view, span->position, span->size, &base)
                           : HUFF_OK;
        if (status != HUFF_OK) {
            return status;
        }
        uint8_t fields[BASE_FIELDS_MAX_SIZE];
        plan_base against = {base, fields, 0, 0};
        if (base != NULL) {
            const base_fields named = {span->position, packer->kernels->crc32(base, span->size)};
            against.fields_size = (size_t)(huff_base_fields_put(fields, named) - fields);
        }
        add_chunk(packer, result, (frame_record){.offset = offset, .size = (uint32_t)span->size},
                  src, &against);
        src += span->size;
        offset += span->size;
    }
    return HUFF_OK;
}

/* Cuts cost headers and tries, and part what belongs together, so the whole may do better alone. */
static void undo_cuts_unless_smaller(chunk_packer *packer, packed_chunks *result, uint8_t *dst,
                                     frame_record whole, const uint8_t *src)
{
    /* Each chunk more may also add to the index. */
    const size_t cut_size = (size_t)(result->end - dst) + 4 * result->count;
    packed_chunks alone = {.end = packer->view.window};
    add_chunk(packer, &alone, whole, src, &(plan_base){.rival_size = cut_size});
    const size_t size = (size_t)(alone.end - packer->view.window);
    if (size <= cut_size) {
        *result = alone;
        result->end = put_bytes(dst, packer->view.window, size);
    }
}

huff_status huff_pack(chunk_packer *packer, packed_chunks *result, uint8_t *dst, const uint8_t *src,
                      size_t size, uint64_t offset, const shift_list *shifts)
{
    const frame_record whole = {.offset = offset, .size = (uint32_t)size};
    result->count = 0;
    result->end = dst;
    if (shifts->count == 0) {
        add_chunk(packer, result, whole, src, &(plan_base){0});
        return HUFF_OK;
    }
    span_list list;
    huff_status status = huff_spans_find(&list, &packer->view, shifts, src, size, offset);
    status = status == HUFF_OK ? add_spans(packer, result, &list, src, offset) : status;
    if (status == HUFF_OK && list.count > 1) {
        undo_cuts_unless_smaller(packer, result, dst, whole, src);
    }
    return status;
}
