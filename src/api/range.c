/* Expanding a range of the content, and remembering the way to it. */
#include <stdlib.h>

#include "api/decoder.h"

huff_status huff_map_create(huff_map **map)
{
    if (map == NULL) {
        return HUFF_ERROR_ARGUMENT;
    }
    *map = malloc(sizeof **map);
    if (*map == NULL) {
        return HUFF_ERROR_MEMORY;
    }
    huff_map_init(*map, MARKS_FOR_A_FILE);
    return HUFF_OK;
}

void huff_map_free(huff_map *map)
{
    if (map != NULL) {
        huff_map_destroy(map);
        free(map);
    }
}

void huff_decoder_set_map(huff_decoder *decoder, huff_map *map)
{
    decoder->given_map = map;
}

static void start_range(huff_decoder *decoder, const huff_source *source, const huff_sink *sink)
{
    huff_decoder_reset(decoder);
    huff_context_connect(&decoder->stream, source, sink);
    huff_map_clear(&decoder->own_map, true);
    decoder->map = decoder->given_map != NULL ? decoder->given_map : &decoder->own_map;
}

static huff_status seek(huff_decoder *decoder, uint64_t target, uint64_t *content_size)
{
    const huff_status status =
        huff_map_find(decoder->map, &decoder->reader, NULL, target, content_size);
    if (status != HUFF_OK) {
        decoder->error_place = decoder->reader.latest;
    }
    return status;
}

/* Returns how much content the range needs. None is as long as 2^63, so it may as well stop there.
 */
static uint64_t set_range(huff_decoder *decoder, uint64_t offset, uint64_t length)
{
    const uint64_t beyond = (uint64_t)INT64_MAX + 1;
    decoder->first = min_u64(offset, beyond);
    const uint64_t needed =
        decoder->first + (length == HUFF_TO_END ? 0 : min_u64(length, beyond - decoder->first));
    decoder->end = length == HUFF_TO_END ? HUFF_TO_END : needed;
    return needed;
}

/* *content_size is SIZE_UNKNOWN until the end of the content has been seen. */
static huff_status run_range(huff_decoder *decoder, uint64_t offset, uint64_t length,
                             uint64_t *content_size)
{
    *content_size = SIZE_UNKNOWN;
    if (decoder->stream.options.format != HUFF_FORMAT_HUF) {
        return HUFF_ERROR_UNSUPPORTED;
    }
    const uint64_t needed = set_range(decoder, offset, length);
    if (decoder->stream.input.source->read_at != NULL) {
        huff_status status = seek(decoder, needed - (needed > decoder->first), content_size);
        if (status == HUFF_OK && *content_size == SIZE_UNKNOWN &&
            content_offset_of(&decoder->reader.mark) > decoder->first) {
            status = seek(decoder, decoder->first, content_size);
        }
        if (status != HUFF_OK || *content_size != SIZE_UNKNOWN) {
            return status == HUFF_OK && *content_size < needed ? HUFF_ERROR_RANGE : status;
        }
        decoder->has_chunk = true;
    }
    const huff_status status = huff_context_run(&decoder->stream);
    *content_size = decoder->reader.frame_offset;
    return status;
}

huff_status huff_decode_range(huff_decoder *decoder, const huff_source *source,
                              const huff_sink *sink, uint64_t offset, uint64_t length,
                              uint64_t *content_size)
{
    if (decoder == NULL || !is_source(source) || !is_sink_or_null(sink)) {
        return HUFF_ERROR_ARGUMENT;
    }
    start_range(decoder, source, sink);
    uint64_t found_size = 0;
    const huff_status status = run_range(decoder, offset, length, &found_size);
    if (status == HUFF_ERROR_RANGE && content_size != NULL) {
        *content_size = found_size;
    }
    return huff_decoder_end_job(decoder, status);
}

huff_status huff_decode_range_into(huff_decoder *decoder, const huff_source *source, void *dst,
                                   uint64_t offset, size_t length)
{
    if (decoder == NULL || !is_source(source) || (dst == NULL && length > 0)) {
        return HUFF_ERROR_ARGUMENT;
    }
    start_range(decoder, source, NULL);
    decoder->stream.output = (frame_output){.to_memory = true, .next = dst, .left = length};
    uint64_t content_size = 0;
    return huff_decoder_end_job(
        decoder, run_range(decoder, offset, min_u64(length, INT64_MAX), &content_size));
}

huff_status huff_decoder_locate(huff_decoder *decoder, const huff_source *source, uint64_t offset,
                                uint64_t length, uint64_t *position, uint64_t *size)
{
    if (decoder == NULL || source == NULL || source->read_at == NULL || position == NULL ||
        size == NULL) {
        return HUFF_ERROR_ARGUMENT;
    }
    start_range(decoder, source, NULL);
    offset = min_u64(offset, INT64_MAX - 1);
    const uint64_t end = offset + min_u64(max_u64(length, 1), INT64_MAX - offset);
    uint64_t positions[2] = {0, 0};
    const huff_status status =
        decoder->stream.options.format != HUFF_FORMAT_HUF
            ? HUFF_ERROR_UNSUPPORTED
            : huff_map_bracket(decoder->map, &decoder->reader, offset, end, positions);
    *position = min_u64(positions[0], source->size);
    *size = max_u64(min_u64(positions[1], source->size), *position) - *position;
    return huff_decoder_end_job(decoder, status);
}
