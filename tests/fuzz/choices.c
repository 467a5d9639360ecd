#include "fuzz/choices.h"

#include "common/bytes.h"
#include "fuzz/bases.h"

const char *const CPU_LEVEL_NAMES[CPU_LEVELS] = {"portable", "avx2", "avx512", "neon"};

static const char *const FILTER_NAMES[FILTERS] = {
    "auto",     "none",         "planes2", "planes4",  "planes8",  "rgb",       "rgba",
    "bf16",     "f16be",        "f32",     "f32be",    "f64",      "f64be",     "s8",
    "u8x2",     "s16",          "s16x2",   "s16x3",    "u16bex4",  "s32",       "s32bex2",
    "u32bex3",  "s64be",        "u64x4",   "s24",      "s24bex2",  "u24x6",     "u8x16",
    "s16x9",    "s32x300",      "record2", "record13", "record30", "record256", "u8row2",
    "u8row100", "s16bex2row33", "u24row7", "rgbrow40", "rgbarow5"};

byte_array exact_copy(const uint8_t *data, size_t size)
{
    const byte_array copy = bytes_zeroed(size);
    if (size > 0) {
        memcpy(copy.data, data, size);
    }
    return copy;
}

byte_array split_input(fuzz_choices *choices, const uint8_t *input, size_t size)
{
    const size_t taken = min_size(size, sizeof *choices);
    *choices = (fuzz_choices){0};
    memcpy(choices, input, taken);
    return exact_copy(input + taken, size - taken);
}

const huff_table *prose_table(void)
{
    static huff_table *table;
    if (table == NULL) {
        const byte_array sample = make_prose(10000, 1);
        uint64_t counts[256] = {0};
        huff_count_bytes(counts, sample.data, sample.size);
        assert_int_equal(huff_table_train(&table, counts), HUFF_OK);
        free(sample.data);
    }
    return table;
}

huff_options apply_choices(const fuzz_choices *choices)
{
    assert_int_equal(setenv("HUFF_CPU", CPU_LEVEL_NAMES[choices->cpu % CPU_LEVELS], 1), 0);
    huff_options options = options_with(choices->level % 10, 1 + choices->threads % 4);
    options.format = choices->format % 3;
    if (options.format == HUFF_FORMAT_HUF) {
        options.filter = FILTER_NAMES[choices->filter % FILTERS];
        options.table = choices->table % 2 == 1 ? prose_table() : NULL;
        options.base = chosen_base(choices);
    }
    return options;
}

fuzz_choices plain_choices(const fuzz_choices *choices)
{
    return (fuzz_choices){.table = choices->table,
                          .format = choices->format,
                          .level = choices->level,
                          .filter = choices->filter,
                          .base = choices->base};
}
