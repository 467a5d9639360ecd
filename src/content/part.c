#include "content/part.h"

#include <stdlib.h>

#include "frame/checksum.h"
#include "kernels/kernels.h"

base_part *huff_part_create(size_t number, const huff_source *source, memory_run memory,
                            uint32_t flags)
{
    base_part *const part = malloc(sizeof *part);
    if (part != NULL) {
        *part = (base_part){
            .number = number, .flags = flags, .memory = memory, .lock = PTHREAD_MUTEX_INITIALIZER};
        part->source = source != NULL ? *source : huff_memory_source(&part->memory);
        huff_map_init(&part->map, MARKS_FOR_A_PART);
    }
    return part;
}

void huff_part_free(base_part *part)
{
    huff_map_destroy(&part->map);
    pthread_mutex_destroy(&part->lock);
    free(part->needs.ids);
    free(part);
}

content huff_part_content(base_part *part, bool is_expanded)
{
    return (content){.source = &part->source,
                     .memory = part->memory.bytes,
                     .map = is_expanded ? &part->map : NULL,
                     .part = part->number};
}

static void settle(base_part *part, part_fact fact)
{
    atomic_fetch_or_explicit(&part->known, fact, memory_order_release);
}

static huff_status find_form(base_part *part)
{
    uint8_t magic[FRAME_MAGIC_SIZE] = {0};
    const huff_status status = huff_source_read_all(
        &part->source, 0, magic, (size_t)min_u64(part->source.size, sizeof magic));
    if (status == HUFF_OK) {
        part->is_packed = huff_is_frame_magic(magic);
        settle(part, part->is_packed ? KNOWS_FORM : KNOWS_FORM | KNOWS_NEEDS);
    }
    return status;
}

static huff_status sum_plain(base_part *part)
{
    enum { PIECE_SIZE = 128 * 1024 };
    const kernel_table *const kernels = huff_kernels_best();
    const uint8_t *const memory = part->memory.bytes;
    uint8_t *const buffer = memory == NULL ? malloc(PIECE_SIZE) : NULL;
    huff_status status = memory == NULL && buffer == NULL ? HUFF_ERROR_MEMORY : HUFF_OK;
    huff_part_id id = {0};
    while (status == HUFF_OK && id.size < part->source.size) {
        const size_t size = (size_t)min_u64(part->source.size - id.size, PIECE_SIZE);
        if (memory == NULL) {
            status = huff_source_read_all(&part->source, id.size, buffer, size);
        }
        if (status == HUFF_OK) {
            const uint32_t crc = kernels->crc32(memory != NULL ? memory + id.size : buffer, size);
            id.crc32 = huff_crc32_join(id.crc32, crc, size);
            id.size += size;
        }
    }
    free(buffer);
    if (status == HUFF_OK) {
        part->id = id;
        settle(part, KNOWS_ID);
    }
    return status;
}

static huff_status pass_chunk(frame_reader *reader, id_set *needs)
{
    chunk_reference reference;
    huff_status status = reader->header.has_table ? HUFF_ERROR_TABLE_MISSING : HUFF_OK;
    if (status == HUFF_OK && needs_part(&reader->chunk)) {
        status = huff_reader_reference(reader, &reference);
        status = status == HUFF_OK ? huff_id_set_add(needs, reference.part) : status;
    }
    return status == HUFF_OK ? huff_input_skip(reader->input, reader->chunk.payload_size) : status;
}

/* Finds the needs, and the id on the way. */
static huff_status walk_headers(base_part *part, frame_reader *reader)
{
    huff_part_id id = {0};
    huff_status status = HUFF_OK;
    for (reader_event event = FOUND_FRAME; status == HUFF_OK && event != FOUND_INPUT_END;) {
        status = huff_reader_next(reader, &event);
        if (status == HUFF_OK && event == FOUND_CHUNK) {
            status = pass_chunk(reader, &part->needs);
        } else if (status == HUFF_OK && event == FOUND_FRAME_END) {
            id.size += reader->ledger.now.offset;
            id.crc32 = huff_crc32_join(id.crc32, reader->ledger.now.crc, reader->ledger.now.offset);
        }
    }
    if (status == HUFF_ERROR_READ || status == HUFF_ERROR_MEMORY) {
        return status;
    }
    if (!knows(part, KNOWS_ID)) {
        part->id = id;
        part->id_status = status;
    }
    part->needs_status = status;
    settle(part, KNOWS_ID | KNOWS_NEEDS);
    return HUFF_OK;
}

static huff_status examine_packed(base_part *part, part_fact fact)
{
    header_walk *const walk = malloc(sizeof *walk);
    if (walk == NULL) {
        return HUFF_ERROR_MEMORY;
    }
    bool is_found = false;
    huff_status status = HUFF_OK;
    if (!knows(part, KNOWS_ID)) {
        status = huff_identify_by_index(huff_walk_start(walk, &part->source), &part->id, &is_found);
    }
    if (is_found) {
        settle(part, KNOWS_ID);
    }
    if (status == HUFF_OK && !knows(part, fact)) {
        status = walk_headers(part, huff_walk_start(walk, &part->source));
    }
    free(walk);
    return status;
}

huff_status huff_part_learn(base_part *part, part_fact fact)
{
    huff_status status = HUFF_OK;
    if (!knows(part, fact)) {
        pthread_mutex_lock(&part->lock);
        status = knows(part, KNOWS_FORM) ? HUFF_OK : find_form(part);
        if (status == HUFF_OK && !knows(part, fact)) {
            status = part->is_packed ? examine_packed(part, fact) : sum_plain(part);
        }
        pthread_mutex_unlock(&part->lock);
    }
    if (status == HUFF_OK && fact != KNOWS_FORM) {
        status = fact == KNOWS_ID ? part->id_status : part->needs_status;
    }
    return blamed_on_part(status);
}
