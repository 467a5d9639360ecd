/*
 * Finding a byte of the content. An index ends its frame and gives its length, so indexed frames
 * can be walked backward from the end of the source. Anything before them is hopped through, from
 * header to header. The backward walk is trusted only if the hops land exactly where it stopped.
 */
#include "frame/reader.h"
#include "stream/io.h"

/* A run of indexed frames at the end of the source. */
typedef struct indexed_run {
    uint64_t start;
    uint64_t content_size;
    frame_ledger first; /* The index of the frame at `start`. */
} indexed_run;

/* Reads the bytes before `end`. If the source is shorter than it said, it gives none. */
static huff_status read_before(const huff_source *source, uint64_t end,
                               uint8_t buffer[CLOSING_MAX_SIZE], size_t *size)
{
    const size_t wanted = (size_t)min_u64(end, CLOSING_MAX_SIZE);
    const huff_status status = huff_source_read(source, end - wanted, buffer, wanted, wanted, size);
    *size = *size == wanted ? wanted : 0;
    return status;
}

/*
 * Where the last frame ends, or 0 if the source is not of the size that it said. A read far past
 * its real end may fail, so a failure there is left for the hops to meet, if it is real.
 */
static uint64_t find_end(const huff_source *source)
{
    uint8_t buffer[CLOSING_MAX_SIZE];
    size_t size = 0;
    const bool is_past_end =
        huff_source_read(source, source->size, buffer, 1, 1, &size) == HUFF_OK && size == 0;
    uint64_t end = is_past_end ? source->size : 0;
    while (size == 0 && end > 0) {
        if (read_before(source, end, buffer, &size) != HUFF_OK || size == 0) {
            return 0;
        }
        for (; size > 0 && buffer[size - 1] == 0; size--) {
            end--;
        }
    }
    return end;
}

/* Takes in frames from `end` backward, until the run holds `enough` content or can go no further.
 */
static huff_status walk_back(indexed_run *run, const huff_source *source, uint64_t end,
                             uint64_t enough)
{
    run->start = end;
    run->content_size = 0;
    while (run->start > 0 && run->content_size < enough) {
        uint8_t buffer[CLOSING_MAX_SIZE];
        size_t size = 0;
        const huff_status status = read_before(source, run->start, buffer, &size);
        if (status != HUFF_OK || !huff_ledger_from_index(&run->first, buffer, size) ||
            run->first.now.position > run->start ||
            run->first.now.offset > INT64_MAX - run->content_size) {
            return status;
        }
        run->start -= run->first.now.position;
        run->content_size += run->first.now.offset;
    }
    return HUFF_OK;
}

static huff_status jump_into(frame_reader *reader, indexed_run *run, uint64_t base, uint64_t target)
{
    huff_input_seek(reader->input, run->start);
    reader->base = base;
    reader_event event = FOUND_INPUT_END;
    const huff_status status = huff_reader_next(reader, &event);
    if (status != HUFF_OK || event != FOUND_FRAME) {
        return status != HUFF_OK ? status : HUFF_ERROR_DAMAGED;
    }
    if (huff_ledger_rewind(&run->first, target - base)) {
        reader->ledger = run->first;
        huff_input_seek(reader->input, run->start + reader->ledger.now.position);
    }
    return HUFF_OK;
}

static huff_status seek_in_run(frame_reader *reader, indexed_run *run, uint64_t end,
                               uint64_t target, uint64_t *content_size)
{
    const uint64_t total = reader->base + run->content_size;
    if (target >= total) {
        *content_size = total;
        return HUFF_OK;
    }
    const huff_status status = walk_back(run, reader->input->source, end, total - target);
    if (status != HUFF_OK || run->content_size < total - target) {
        return status != HUFF_OK ? status : HUFF_ERROR_INPUT_CHANGED;
    }
    return jump_into(reader, run, total - run->content_size, target);
}

huff_status huff_reader_seek(frame_reader *reader, uint64_t target, uint64_t *content_size)
{
    frame_input *const input = reader->input;
    *content_size = UINT64_MAX;
    const uint64_t end = find_end(input->source);
    indexed_run run;
    huff_status status = walk_back(&run, input->source, end, UINT64_MAX);
    while (status == HUFF_OK) {
        if (reader->place == BETWEEN_FRAMES && input->position == run.start && run.start < end) {
            return seek_in_run(reader, &run, end, target, content_size);
        }
        const uint64_t position = input->position;
        const frame_mark before = reader->place == IN_FRAME ? reader->ledger.now : (frame_mark){0};
        reader_event event = FOUND_INPUT_END;
        status = huff_reader_next(reader, &event);
        if (status == HUFF_OK && event == FOUND_INPUT_END) {
            *content_size = reader->base;
            break;
        }
        if (status == HUFF_OK && event == FOUND_CHUNK) {
            if (reader->base + reader->ledger.now.offset > target) {
                /* Entering the chunk again will make the same entry in the index. */
                reader->ledger.now = before;
                reader->ledger.chunks--;
                huff_input_seek(input, position);
                break;
            }
            status = huff_input_skip(input, reader->chunk.payload_size);
        }
    }
    return status;
}
