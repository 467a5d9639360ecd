#include "base/view.h"

#include "frame/checksum.h"
#include "frame/ledger.h"

void huff_view_init(base_view *view, const huff_base *base, const kernel_table *kernels,
                    base_expansion *work)
{
    view->base = base;
    view->kernels = kernels;
    view->work = work;
    view->last = (base_mark){0, 0, 0};
    view->older = 0;
    if (base != NULL && base->is_packed) {
        view->chunks[0].offset = view->chunks[1].offset = 0;
        view->chunks[0].size = view->chunks[1].size = 0;
    }
}

static base_mark mark_before(const base_view *view, uint64_t offset)
{
    const base_mark *const marks = view->base->marks;
    size_t low = 0;
    for (size_t high = view->base->mark_count; high - low > 1;) {
        const size_t middle = low + (high - low) / 2;
        *(marks[middle].offset <= offset ? &low : &high) = middle;
    }
    return view->last.offset > marks[low].offset && view->last.offset <= offset ? view->last
                                                                                : marks[low];
}

/* Hops from header to header, until *mark is before the chunk that holds `offset`. */
static huff_status find_chunk(const huff_base *base, uint64_t offset, base_mark *mark,
                              frame_record *chunk)
{
    for (bool starts_frame = false;;) {
        uint8_t header[FRAME_HEADER_MAX_SIZE + CHUNK_HEADER_MAX_SIZE];
        const size_t size = (size_t)min_u64(
            sizeof header, base->source.size - min_u64(mark->position, base->source.size));
        const huff_status status = huff_base_read_raw(base, mark->position, header, size);
        if (status != HUFF_OK) {
            return status;
        }
        field_cursor cursor = {header, size, HUFF_OK};
        if (starts_frame) {
            huff_frame_header_take(&cursor);
            mark->position += size - cursor.left;
        }
        *chunk = huff_record_take(&cursor);
        if (cursor.status != HUFF_OK) {
            return HUFF_ERROR_BASE_UNUSABLE;
        }
        if (offset - mark->offset < chunk->size) {
            return HUFF_OK;
        }
        starts_frame = chunk->tag == TAG_END_MARK;
        mark->offset += chunk->size;
        mark->position += huff_record_size(chunk) +
                          (starts_frame ? huff_closing_size(mark->chunks) : chunk->payload_size);
        mark->chunks = starts_frame ? 0 : mark->chunks + 1;
    }
}

static huff_status expand_chunk(base_view *view, expanded_chunk *into, uint64_t offset)
{
    base_mark mark = mark_before(view, offset);
    frame_record chunk;
    huff_status status = find_chunk(view->base, offset, &mark, &chunk);
    into->size = 0;
    if (status != HUFF_OK) {
        return status;
    }
    const bool is_stored = chunk.tag == TAG_STORED_CHUNK;
    status = huff_base_read_raw(view->base, mark.position + huff_record_size(&chunk),
                                is_stored ? into->bytes : view->work->payload, chunk.payload_size);
    if (status != HUFF_OK) {
        return status;
    }
    if (!is_stored) {
        block_coder *const coder = &view->work->reader.coder;
        coder->kernels = view->kernels;
        coder->table = NULL;
        coder->input_end = view->work->payload + chunk.payload_size;
        status = huff_payload_read(&view->work->reader, into->bytes, chunk.size,
                                   view->work->payload, chunk.payload_size, NULL);
    }
    if (status != HUFF_OK ||
        !checksum_holds(view->kernels->crc32(into->bytes, chunk.size), chunk.crc)) {
        return HUFF_ERROR_BASE_UNUSABLE;
    }
    view->last = mark;
    into->offset = mark.offset;
    into->size = chunk.size;
    return HUFF_OK;
}

static bool holds(const expanded_chunk *chunk, uint64_t offset)
{
    return offset - chunk->offset < chunk->size;
}

static huff_status view_packed(base_view *view, uint64_t offset, size_t size, const uint8_t **bytes)
{
    for (size_t done = 0; done < size;) {
        const size_t which =
            holds(&view->chunks[!view->older], offset + done) ? !view->older : view->older;
        expanded_chunk *const chunk = &view->chunks[which];
        const huff_status status =
            holds(chunk, offset + done) ? HUFF_OK : expand_chunk(view, chunk, offset + done);
        if (status != HUFF_OK) {
            return status;
        }
        view->older = !which;
        const size_t start = (size_t)(offset + done - chunk->offset);
        const size_t part = min_size(size - done, chunk->size - start);
        if (part == size) {
            *bytes = chunk->bytes + start;
        } else {
            memcpy(view->window + done, chunk->bytes + start, part);
        }
        done += part;
    }
    return HUFF_OK;
}

huff_status huff_view_at(base_view *view, uint64_t offset, size_t size, const uint8_t **bytes)
{
    const huff_base *const base = view->base;
    *bytes = view->window;
    if (base->is_packed) {
        return view_packed(view, offset, size, bytes);
    }
    if (base->memory != NULL) {
        *bytes = base->memory + offset;
        return HUFF_OK;
    }
    return huff_base_read_raw(base, offset, view->window, size);
}
