#include "fuzz/bases.h"

#include "common/bytes.h"

typedef struct opened_base {
    byte_array bytes;
    array_reader reader;
    huff_base *in_memory;
    huff_base *by_callback;
} opened_base;

static opened_base bases[BASE_CHOICES];

static void open_base(opened_base *base, byte_array bytes)
{
    base->bytes = bytes;
    base->reader = (array_reader){&base->bytes, 5000, 0};
    const huff_source source = seekable_source(&base->reader);
    const huff_status status = huff_base_from_memory(&base->in_memory, bytes.data, bytes.size);
    assert_true(status == HUFF_OK || status == HUFF_ERROR_BASE_UNUSABLE);
    assert_int_equal(huff_base_from_source(&base->by_callback, &source), status);
}

const byte_array *fixed_base_content(void)
{
    if (bases[FIXED_BASE].bytes.data == NULL) {
        const byte_array content = make_weights(20000, 2, false, 1);
        open_base(&bases[FIXED_BASE], content);
        open_base(&bases[PACKED_FIXED_BASE], compressed_in_pieces(&content, 1111));
    }
    return &bases[FIXED_BASE].bytes;
}

uint8_t other_form_of_base(uint8_t choice)
{
    static const uint8_t others[] = {NO_BASE, PACKED_FIXED_BASE, FIXED_BASE, OWN_BASE};
    return others[choice % BASE_CHOICES];
}

byte_array split_off_base(const fuzz_choices *choices, byte_array *data)
{
    if (choices->base % BASE_CHOICES != OWN_BASE) {
        return bytes_zeroed(0);
    }
    const byte_array both = *data;
    const size_t size = min_size((size_t)load_le(choices->base_size, 2), both.size);
    const byte_array base = exact_copy(both.data + both.size - size, size);
    *data = exact_copy(both.data, both.size - size);
    free(both.data);
    return base;
}

void open_own_base(byte_array bytes)
{
    open_base(&bases[OWN_BASE], bytes);
}

void close_own_base(void)
{
    huff_base_free(bases[OWN_BASE].in_memory);
    huff_base_free(bases[OWN_BASE].by_callback);
    free(bases[OWN_BASE].bytes.data);
    bases[OWN_BASE] = (opened_base){0};
}

const huff_base *chosen_base(const fuzz_choices *choices)
{
    fixed_base_content();
    const opened_base *const base = &bases[choices->base % BASE_CHOICES];
    return choices->base_by_callback % 2 == 1 ? base->by_callback : base->in_memory;
}
