#include "fuzz/seed_steps.h"

#include "format/builder/builder.h"
#include "format/numbers.h"
#include "format/samples.h"
#include "fuzz/bases.h"
#include "fuzz/seed_files.h"

/* Frees the chunk. */
static byte_array frame_of(coded_content chunk)
{
    stream_builder builder = {0};
    begin_frame(&builder, NULL);
    add_coded_chunk(&builder, chunk);
    end_frame(&builder);
    const byte_array frame = copy_of(builder.stream.data, builder.stream.size);
    free_builder(&builder);
    return frame;
}

/* As a payload and as a file. Frees it. */
static void save_chunk(const fuzz_choices *choices, coded_content chunk)
{
    size_t fields = 0; /* The payload target starts after those that name the base's bytes. */
    if (chunk.tag != 0) {
        while (chunk.payload.data[fields++] >= 0x80) {
        }
        fields += 2 * sizeof(uint32_t);
    }
    save_payload(*choices, chunk.payload.data + fields, chunk.payload.size - fields,
                 chunk.content.size);
    const byte_array file = frame_of(chunk);
    save("decode", choices, file.data, file.size);
    save("salvage", choices, file.data, file.size);
    free(file.data);
}

void seed_steps(uint64_t *seed)
{
    for (size_t i = 0; i < 48; i++) {
        const block_style style = {(block_mix)(i % (NESTED_MAPS + 1)), NULL, seed};
        const size_t size = (size_t)24 << i / 8;
        const fuzz_choices choices = random_way(seed);
        const filter_fields f =
            draw_shape(i / 4 % 4, (uint8_t)(i / 3 % BASE_PREDICTOR), size, seed);
        save_chunk(&choices, code_array(make_skewed(size, 3, i), &f, &style));
        save_chunk(&choices, draw_palette(size, &style));
        save_chunk(&choices, draw_repeats(size, &style));
        save_chunk(&choices, draw_records(size, &style));
        save_chunk(&choices, draw_multiples(size, &style));
        save_chunk(&choices, draw_mask(size, &style));
    }
    for (size_t i = 0; i < 40; i++) {
        fuzz_choices choices = random_way(seed);
        choices.level = i % 2 == 0 ? HUFF_LEVEL_DEFAULT : HUFF_LEVEL_BEST;
        save_content(choices, make_any_sample(2000 + 300 * i, i));
    }
    for (size_t i = 0; i < 16;
         i++) { /* The best level looks for every step in short content too. */
        fuzz_choices choices = random_way(seed);
        choices.level = HUFF_LEVEL_BEST;
        save_content(choices, make_any_numbers(4500 + 500 * i, i));
    }
    for (size_t width = 2; width <= 8; width *= 2) { /* Indices of two bytes. */
        const fuzz_choices choices = random_way(seed);
        save_content(choices, make_few_values(16000, width, 300, width));
    }
}

static void save_with_own_base(const char *target, fuzz_choices choices, const byte_array *data,
                               const byte_array *base)
{
    byte_array both = copy_of(data->data, data->size);
    bytes_append(&both, base->data, base->size);
    choices.base = OWN_BASE;
    choices.base_size[0] = (uint8_t)base->size;
    choices.base_size[1] = (uint8_t)(base->size >> 8);
    save(target, &choices, both.data, both.size);
    free(both.data);
}

/* The input holds the base too, so that it is mutated: plain, as .huf, and as .huf with an index.
 */
static void seed_own_bases(uint64_t *seed)
{
    const block_style style = {ANY_BLOCKS, NULL, seed};
    for (size_t i = 0; i < 6; i++) {
        const byte_array base = make_weights(i < 3 ? 600 : 6000, 2 + i % 2 * 2, false, i);
        const byte_array forms[] = {base, compressed(&base, NULL),
                                    compressed_in_pieces(&base, base.size / 18)};
        const byte_array file = frame_of(draw_against_base(100, &base, &style));
        const byte_array content =
            make_nudged(&(byte_array){base.data + 4 * i, base.size - 40, 0}, 4, 5, i);
        for (size_t k = 0; k < COUNT_OF(forms); k++) {
            fuzz_choices choices = random_way(seed);
            save_with_own_base("decode", choices, &file, &forms[k]);
            choices.stretch = i == 0 && k == 0 ? STRETCH : 0;
            save_with_own_base("round_trip", choices, &content, &forms[k]);
        }
        for (size_t k = 0; k < COUNT_OF(forms); k++) {
            free(forms[k].data);
        }
        free(file.data);
        free(content.data);
    }
}

void seed_bases(uint64_t *seed)
{
    const byte_array *const base = fixed_base_content();
    for (size_t i = 0; i < 24; i++) {
        const block_style style = {(block_mix)(i % (NESTED_MAPS + 1)), NULL, seed};
        fuzz_choices choices = random_way(seed);
        choices.base = i % 3 == 0 ? PACKED_FIXED_BASE : FIXED_BASE;
        save_chunk(&choices, draw_against_base((size_t)24 << i / 4, base, &style));
        save_chunk(&choices, draw_classes((size_t)24 << i / 4, base, &style));
        if (i % 2 == 0) {
            const byte_array part = {base->data + 101 * i, 1000 + 500 * i, 0};
            save_content(choices, make_nudged(&part, 2, 1 + i, i));
        }
    }
    seed_own_bases(seed);
}
