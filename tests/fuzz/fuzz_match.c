/* Any bytes as a script that makes content from parts and from itself: it must come back. */
#include "common/bytes.h"
#include "fuzz/choices.h"

/* This build accepts any checksum, so only their sizes tell the parts apart. */
static const size_t SIZES[] = {700, 9001, 70000, TEST_CHUNK + 5000};
static byte_array sources[COUNT_OF(SIZES)];

static const huff_base *shared_base(void)
{
    static huff_base *base;
    static byte_array packed;
    if (base == NULL) {
        assert_int_equal(huff_base_create(&base), HUFF_OK);
        for (size_t i = 0; i < COUNT_OF(SIZES); i++) {
            sources[i] = i == 1 ? make_prose(SIZES[i], i) : make_weights(SIZES[i], 2, false, i);
            packed = i == 2 ? compressed_in_pieces(&sources[i], 3000) : packed;
            const byte_array *const part = i == 2 ? &packed : &sources[i];
            assert_int_equal(huff_base_add_memory(base, part->data, part->size, 0), HUFF_OK);
        }
    }
    return base;
}

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size)
{
    fuzz_choices choices;
    const byte_array script = split_input(&choices, input, size);
    huff_options options = options_with(0, 1 + choices.threads % 2);
    options.base = shared_base();
    options.long_mode = choices.flush % 2;
    const size_t most = choices.stretch == STRETCH ? 3 * TEST_CHUNK : 40000;
    const byte_array content = make_collage((size_t)load_le(choices.length, 3) % most, sources,
                                            COUNT_OF(sources), &script);
    const byte_array file = compressed(&content, &options);
    assert_expands_to(&file, &content, &options);
    free(file.data);
    free(content.data);
    free(script.data);
    return 0;
}
