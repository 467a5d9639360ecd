#include "fuzz/seed_parts.h"

#include "common/bytes.h"
#include "format/builder/builder.h"
#include "fuzz/bases.h"
#include "fuzz/seed_files.h"

static stream_builder referring_frame(const byte_array *base, size_t long_chunks, uint64_t *seed)
{
    uint64_t own_seed = random_next(seed);
    const block_style style = {RUNS_AND_STORED, NULL, &own_seed};
    stream_builder builder = {0};
    begin_frame(&builder, NULL);
    add_referring_chunk(&builder, PART_CHUNK, 90, base, &style);
    add_referring_chunk(&builder, EDITED_CHUNK, 150, base, &style);
    add_long_chunks(&builder, long_chunks, 100, &style);
    end_frame(&builder);
    return builder;
}

/* The last link comes first, and the plain bytes last. */
static void seed_chain(size_t links, uint64_t *seed)
{
    byte_array content = make_noise(200, random_next(seed));
    byte_array files = {0};
    put_number(&files, content.size, 2);
    bytes_append(&files, content.data, content.size);
    for (size_t i = 0; i < links; i++) {
        stream_builder link = referring_frame(&content, i % 3, seed);
        byte_array longer = {0};
        put_number(&longer, link.stream.size, 2);
        bytes_append(&longer, link.stream.data, link.stream.size);
        bytes_append(&longer, files.data, files.size);
        free(files.data);
        free(content.data);
        files = longer;
        content = copy_of(link.content.data, link.content.size);
        free_builder(&link);
    }
    const fuzz_choices choices = random_way(seed);
    save("parts", &choices, files.data, files.size);
    free(files.data);
    free(content.data);
}

void seed_parts(uint64_t *seed)
{
    for (uint8_t i = 0; i < 10; i++) {
        seed_chain(1 + i % 5U, seed);

        fuzz_choices choices = random_way(seed);
        choices.base = i % 2 == 0 ? FIXED_BASE : PACKED_FIXED_BASE;
        stream_builder frame = referring_frame(fixed_base_content(), 2 * (size_t)i, seed);
        save("decode", &choices, frame.stream.data, frame.stream.size);
        save("salvage", &choices, frame.stream.data, frame.stream.size);
        free_builder(&frame);

        choices.flush = i;
        choices.stretch = i < 2 ? STRETCH : 0;
        store_le(choices.length, i < 2 ? 2 * TEST_CHUNK : 3900U * i, 3);
        const byte_array script = make_noise(12, i);
        save("match", &choices, script.data, script.size);
        free(script.data);
    }
}
