#include "stream/input.h"

#include "stream/io.h"

/* A small file comes in one read. After a jump, the next header is all that is wanted. */
enum { LONG_READ = 16 * 1024, SHORT_READ = 64 };

static size_t held_size(const frame_input *input)
{
    return input->end - input->start;
}

void huff_input_start(frame_input *input, const huff_source *source, uint8_t *held)
{
    *input = (frame_input){.source = source, .read_ahead = LONG_READ};
    input->held = held;
}

bool huff_input_may_be_long(const frame_input *input)
{
    enum { LONG_INPUT = INPUT_MAX_HELD / 8 };
    return input->source->read_at == NULL || input->source->size == 0 ||
           input->source->size >= input->position + LONG_INPUT;
}

field_cursor huff_input_peek(const frame_input *input)
{
    if (held_size(input) > 0) {
        return (field_cursor){input->held + input->start, held_size(input), HUFF_OK};
    }
    return (field_cursor){input->next, input->left, HUFF_OK};
}

static void use_memory(frame_input *input, uint8_t *copy, size_t size)
{
    if (size > 0) {
        if (copy != NULL) {
            memcpy(copy, input->next, size);
        }
        input->next += size;
        input->left -= size;
    }
}

void huff_input_advance(frame_input *input, size_t size)
{
    if (held_size(input) > 0) {
        input->start += size;
    } else {
        use_memory(input, NULL, size);
    }
    input->position += size;
}

static void move_held_to_front(frame_input *input)
{
    if (input->start > 0) {
        memmove(input->held, input->held + input->start, held_size(input));
        input->end -= input->start;
        input->start = 0;
    }
}

static void hold_memory(frame_input *input, size_t size)
{
    move_held_to_front(input);
    use_memory(input, input->held + input->end, size);
    input->end += size;
}

huff_status huff_input_extend(frame_input *input)
{
    if (input->source == NULL) {
        if (held_size(input) > 0 && input->left > 0) {
            hold_memory(input, min_size(input->left, SHORT_READ));
            return HUFF_OK;
        }
        hold_memory(input, input->left);
        return input->ended ? HUFF_ERROR_TRUNCATED : HUFF_AGAIN;
    }
    if (input->ended) {
        return HUFF_ERROR_TRUNCATED;
    }
    move_held_to_front(input);
    size_t got = 0;
    const huff_status status =
        huff_source_read(input->source, input->position + input->end, input->held + input->end, 1,
                         input->read_ahead, &got);
    input->end += got;
    input->ended = got == 0;
    input->read_ahead = LONG_READ;
    return status == HUFF_OK && input->ended ? HUFF_ERROR_TRUNCATED : status;
}

static huff_status claim_from_source(frame_input *input, input_claim *claim, uint8_t *rest,
                                     size_t size)
{
    const huff_source *const source = input->source;
    const uint64_t position = input->position + claim->size;
    input->read_ahead = SHORT_READ;
    if (source->read_at != NULL && position + size <= source->size) {
        *claim = (input_claim){claim->data, claim->size + size, 0, rest, size, position};
        return HUFF_OK;
    }
    size_t got = 0;
    const huff_status status = huff_source_read(source, position, rest, size, size, &got);
    claim->size += got;
    input->ended = got < size;
    return status;
}

huff_status huff_input_claim(frame_input *input, input_claim *claim, uint8_t *buffer, size_t size,
                             size_t margin)
{
    const size_t held = min_size(held_size(input), size);
    const size_t from_memory = min_size(size - held, input->left);
    *claim = (input_claim){.data = buffer, .size = held + from_memory};
    if (input->source == NULL && claim->size < size && !input->ended) {
        hold_memory(input, input->left);
        claim->size = 0;
        return HUFF_AGAIN;
    }
    huff_status status = HUFF_OK;
    if (held == 0 && from_memory > 0 && input->left - from_memory >= margin) {
        claim->data = input->next;
        use_memory(input, NULL, from_memory);
        claim->following = input->left;
    } else {
        memset(buffer + size, 0, margin); /* Else memory checkers take the output for unset. */
        memcpy(buffer, input->held + input->start, held);
        input->start += held;
        use_memory(input, buffer + held, from_memory);
        if (input->source != NULL && held < size && !input->ended) {
            status = claim_from_source(input, claim, buffer + held, size - held);
        }
    }
    input->position += claim->size;
    return status;
}

huff_status huff_claim_complete(input_claim *claim, const huff_source *source)
{
    size_t got = 0;
    const huff_status status = huff_source_read(source, claim->unread_position, claim->unread,
                                                claim->unread_size, claim->unread_size, &got);
    claim->size -= claim->unread_size - got;
    claim->unread_size = 0;
    return status;
}

huff_status huff_input_skip(frame_input *input, size_t size)
{
    if (input->source->read_at != NULL && size > held_size(input)) {
        huff_input_seek(input, input->position + size);
        return HUFF_OK;
    }
    huff_status status = HUFF_OK;
    while (status == HUFF_OK && size > held_size(input)) {
        size -= held_size(input);
        huff_input_advance(input, held_size(input));
        input->read_ahead = size;
        status = huff_input_extend(input);
    }
    huff_input_advance(input, min_size(size, held_size(input)));
    return status;
}

void huff_input_seek(frame_input *input, uint64_t position)
{
    huff_input_start(input, input->source, input->held);
    input->position = position;
    input->read_ahead = SHORT_READ;
}
