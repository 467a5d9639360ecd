/* Writes the golden files that a folder lacks. See golden/README.md. */
#include "builder/builder.h"
#include "encode.h"
#include "support/content.h"

#include <errno.h>
#include <stdio.h>

static const char *folder;

static void write_if_missing(const char *name, const char *suffix, const byte_array *bytes)
{
    char path[4096];
    assert_in_range(snprintf(path, sizeof path, "%s/%s%s", folder, name, suffix), 1,
                    sizeof path - 1);
    FILE *const file = fopen(path, "wbx");
    if (file == NULL && errno == EEXIST) {
        return;
    }
    if (file == NULL || (bytes->size > 0 && fwrite(bytes->data, bytes->size, 1, file) != 1) ||
        fclose(file) != 0) {
        perror(path);
        exit(EXIT_FAILURE);
    }
}

/* Leaves the builder empty, for the next pair of files. */
static void save(stream_builder *builder, const char *name)
{
    write_if_missing(name, ".huf", &builder->stream);
    write_if_missing(name, ".bin", &builder->content);
    free_builder(builder);
}

/* Frees the content. */
static void add_encoded_frame(stream_builder *builder, byte_array content, const char *filter,
                              const byte_array *table, size_t piece)
{
    huff_options options = options_with(HUFF_LEVEL_BEST, 1);
    options.filter = filter;
    encode_frame(&builder->stream, &content, options, table, NULL, piece);
    bytes_append(&builder->content, content.data, content.size);
    free(content.data);
}

static void make_encoded_files(void)
{
    stream_builder builder = {0};
    add_encoded_frame(&builder, bytes_zeroed(0), "auto", NULL, SIZE_MAX);
    save(&builder, "empty");

    add_encoded_frame(&builder, make_noise(50, 1), "auto", NULL, SIZE_MAX);
    add_encoded_frame(&builder, bytes_zeroed(300), "auto", NULL, SIZE_MAX);
    add_encoded_frame(&builder, make_prose(120, 2), "auto", NULL, SIZE_MAX);
    add_encoded_frame(&builder, make_prose(5000, 3), "auto", NULL, SIZE_MAX);
    put_number(&builder.stream, 0, 7);
    save(&builder, "blocks");

    add_encoded_frame(&builder, make_fibonacci(18, 4), "none", NULL, SIZE_MAX);
    save(&builder, "deep");

    add_encoded_frame(&builder, make_weights(801, 2, false, 5), "bf16", NULL, SIZE_MAX);
    add_encoded_frame(&builder, make_weights(802, 4, true, 6), "f32be", NULL, SIZE_MAX);
    add_encoded_frame(&builder, make_weights(803, 4, false, 7), "planes4", NULL, SIZE_MAX);
    add_encoded_frame(&builder, make_signal(804, 1, 3, false, 8), "rgb", NULL, SIZE_MAX);
    add_encoded_frame(&builder, make_signal(805, 2, 2, false, 9), "s16x2", NULL, SIZE_MAX);
    add_encoded_frame(&builder, make_signal(806, 8, 1, true, 10), "s64be", NULL, SIZE_MAX);
    save(&builder, "filters");

    add_encoded_frame(&builder, make_prose(400, 11), "auto", NULL, 10);
    save(&builder, "indexed");

    const byte_array sample = make_prose(5000, 12);
    const byte_array table = train_table(&sample);
    add_encoded_frame(&builder, make_prose(90, 13), "auto", &table, 30);
    add_encoded_frame(&builder, make_prose(4100, 14), "auto", &table, SIZE_MAX);
    save(&builder, "trained");
    write_if_missing("trained", ".hut", &table);
    free(sample.data);
    free(table.data);
}

static void make_unusual_file(void)
{
    static leaf_list trie;
    uint64_t seed = 15;
    grow_trie(&trie, CLUMPED, 256, &seed);
    const byte_array table = build_table(&trie, true);
    filter_fields filters[LEGAL_FILTERS];
    list_filters(filters);

    stream_builder builder = {0};
    bool done[FILTER_KINDS][9][2] = {0};
    begin_frame(&builder, &table);
    for (size_t i = 0; i < LEGAL_FILTERS; i++) {
        /* A step that is coprime to the count visits them all, and varies the other fields. */
        const filter_fields *const f = &filters[i * 101 % LEGAL_FILTERS];
        if (!done[f->kind][f->width][f->big_endian]) {
            done[f->kind][f->width][f->big_endian] = true;
            const byte_array content = make_skewed(11 * (size_t)f->width + 20, 8, i);
            add_random_chunk(&builder, &content, f, &trie, &seed);
            free(content.data);
        }
    }
    end_frame(&builder);
    save(&builder, "unusual");
    write_if_missing("unusual", ".hut", &table);
    free(table.data);
}

static void make_fans_file(void)
{
    static leaf_list trie;
    uint64_t seed = 16;
    stream_builder builder = {0};
    begin_frame(&builder, NULL);
    for (size_t width = 1; width <= 8; width++) {
        for (size_t branch_height = 0; branch_height <= (width < 8 ? 2U : 0U); branch_height++) {
            grow_fan(&trie, width, branch_height, &seed);
            const byte_array symbols = bytes_zeroed(70 + branch_height);
            for (size_t i = 0; i < symbols.size; i++) {
                /* Half are among the last three leaves. */
                const size_t choices = i % 2 == 0 && trie.count > 3 ? 3 : trie.count;
                symbols.data[i] = (uint8_t)(trie.count - 1 - random_below(&seed, choices));
            }
            add_block_chunk(&builder, BY_NODE, &trie, &symbols);
            free(symbols.data);
        }
    }
    end_frame(&builder);
    save(&builder, "fans");
}

static void make_maps_file(void)
{
    uint64_t seed = 17;
    stream_builder builder = {0};
    begin_frame(&builder, NULL);
    for (size_t i = 0; i < 10; i++) {
        const block_style style = {i < 2 ? NESTED_MAPS : ANY_BLOCKS, NULL, &seed};
        add_coded_chunk(&builder, code_array(make_skewed(61 + 9 * i, 4, i), &no_filter, &style));
    }
    end_frame(&builder);
    save(&builder, "maps");
}

/* Noise, so that every sum wraps somewhere. It is stored, which leaves the residuals in view. */
static void add_shaped_noise(stream_builder *builder, size_t size, const filter_fields *filter)
{
    add_coded_chunk(builder,
                    code_array(make_noise(size, builder->stream.size), filter, &plain_blocks));
}

/* Of this width, and small enough for 20 elements to show every case of its predictor. */
static filter_fields draw_small_shape(uint8_t order, uint8_t predictor, uint8_t width,
                                      uint64_t *seed)
{
    filter_fields f;
    do {
        f = draw_shape(order, predictor, 0, seed);
    } while (f.width != width || f.planes > 3 * width || f.distance > 4 || f.reach > 6);
    return f;
}

static const uint8_t widths[] = {1, 2, 3, 4, 8};

static void make_shapes_file(void)
{
    uint64_t seed = 18;
    stream_builder builder = {0};
    begin_frame(&builder, NULL);
    for (size_t predictor = NO_PREDICTOR; predictor < BASE_PREDICTOR; predictor++) {
        for (size_t i = 0; i < COUNT_OF(widths); i++) {
            if (widths[i] != 3 || predictor != SMOOTH_PREDICTOR) {
                const uint8_t order = (uint8_t)((i < 3 ? i : i - 1) % 4);
                const filter_fields f =
                    draw_small_shape(order, (uint8_t)predictor, widths[i], &seed);
                add_shaped_noise(&builder, 22 * (size_t)f.width + 1, &f);
            }
        }
    }
    add_shaped_noise(&builder, 41,
                     &(filter_fields){.kind = SHAPED, .width = 4, .planes = 12, .skip = 1});
    add_shaped_noise(
        &builder, 100,
        &(filter_fields){.kind = SHAPED, .width = 1, .planes = 1, .distance = 16, .order = 1});
    add_shaped_noise(
        &builder, 300,
        &(filter_fields){
            .kind = SHAPED, .width = 1, .planes = 1, .predictor = LEVEL_PREDICTOR, .reach = 200});
    filter_fields records = {.kind = SHAPED, .width = 1, .planes = 256, .has_differenced = 1};
    memset(records.differenced, 0x35, sizeof records.differenced);
    add_shaped_noise(&builder, 2 * 256 + 9, &records);
    end_frame(&builder);
    save(&builder, "shapes");
}

static void make_palettes_file(void)
{
    uint64_t seed = 19;
    const block_style style = {ANY_BLOCKS, NULL, &seed};
    stream_builder builder = {0};
    begin_frame(&builder, NULL);
    for (size_t i = 0; i < 12; i++) {
        add_coded_chunk(&builder, draw_palette(40, &style));
    }
    /* The most entries that have indices of one byte, and the fewest that have two. */
    const filter_fields f = {.kind = LEVEL, .width = 2, .planes = 2, .distance = 1};
    for (size_t count = 256; count <= 257; count++) {
        byte_array entries = {0};
        byte_array indices = {0};
        for (size_t i = 0; i < count; i++) {
            put_number(&entries, 1000 + 77 * i, 2);
            put_number(&indices, count - 1 - i, count - 255);
        }
        const coded_content first = code_array(entries, &f, &plain_blocks);
        const coded_content second = code_array(indices, &f, &plain_blocks);
        add_coded_chunk(&builder, code_palette(2, 1, make_noise(2, count), first, second));
    }
    end_frame(&builder);
    save(&builder, "palettes");
}

static void make_repeats_file(void)
{
    uint64_t seed = 20;
    const block_style style = {ANY_BLOCKS, NULL, &seed};
    stream_builder builder = {0};
    begin_frame(&builder, NULL);
    for (size_t i = 0; i < 6; i++) {
        add_coded_chunk(&builder, draw_repeats(100, &style));
    }
    /* Each of the nine planes has a byte other than 0. */
    static const repeat_fields far[] = {{65536 + 300, 65536 + 290, 65536 + 299}, {2, 3, 0}};
    const byte_array literals = bytes_zeroed(65536 + 310);
    memcpy(literals.data, "first", 5);
    memcpy(literals.data + literals.size - 14, "the last bytes", 14);
    add_coded_chunk(&builder,
                    code_repeats(far, COUNT_OF(far),
                                 code_array(literals, &no_filter, &plain_blocks), &plain_blocks));
    end_frame(&builder);
    save(&builder, "repeats");
}

static void make_based_file(void)
{
    uint64_t seed = 21;
    const block_style style = {ANY_BLOCKS, NULL, &seed};
    const byte_array base = make_noise(500, seed);
    stream_builder builder = {0};
    begin_frame(&builder, NULL);
    for (size_t i = 0; i < COUNT_OF(widths); i++) {
        const filter_fields f = draw_small_shape(i % 4, BASE_PREDICTOR, widths[i], &seed);
        const byte_array content = copy_of(base.data + 100 * i, 100);
        for (size_t at = i; at < content.size; at += 17) {
            content.data[at] ^= (uint8_t)at;
        }
        add_coded_chunk(&builder, code_against_base(content, &f, &base, 100 * i, &style));
    }
    add_coded_chunk(&builder, draw_array(30, &style));
    end_frame(&builder);
    save(&builder, "based");
    write_if_missing("based", ".base", &base);
    free(base.data);
}

static void make_rotations_file(void)
{
    stream_builder builder = {0};
    begin_frame(&builder, NULL);
    for (uint8_t i = 0; i < 21; i++) {
        const uint8_t width = (uint8_t)(2 << i % 3);
        add_shaped_noise(&builder, 5 * (size_t)width,
                         &(filter_fields){.kind = SHAPED,
                                          .width = width,
                                          .planes = width,
                                          .distance = i / 3,
                                          .big_endian = i % 2});
    }
    end_frame(&builder);
    save(&builder, "rotations");
}

static void make_drawn_file(const char *name, coded_content draw(size_t, const block_style *),
                            size_t chunks)
{
    uint64_t seed = 22;
    const block_style style = {ANY_BLOCKS, NULL, &seed};
    stream_builder builder = {0};
    begin_frame(&builder, NULL);
    for (size_t i = 0; i < chunks; i++) {
        add_coded_chunk(&builder, draw(i == 0 ? 700 : 60, &style));
    }
    end_frame(&builder);
    save(&builder, name);
}

static void make_classes_file(void)
{
    uint64_t seed = 23;
    const block_style style = {ANY_BLOCKS, NULL, &seed};
    const byte_array base = make_noise(700, seed);
    stream_builder builder = {0};
    begin_frame(&builder, NULL);
    for (size_t i = 0; i < 10; i++) {
        add_coded_chunk(&builder, draw_classes(i == 0 ? 700 : 1 + 11 * (i - 1), &base, &style));
    }
    end_frame(&builder);
    save(&builder, "classes");
    write_if_missing("classes", ".base", &base);
    free(base.data);
}

/* Its base is three parts: plain bytes, and two .huf files that make a chain with them. */
static void make_parts_file(void)
{
    static const char *const suffixes[] = {".part1", ".part2", ".huf"};
    uint64_t seed = 24;
    const block_style style = {ANY_BLOCKS, NULL, &seed};
    byte_array parts[3] = {make_noise(400, seed)};
    write_if_missing("parts", ".part0", &parts[0]);
    for (size_t link = 0; link < COUNT_OF(suffixes); link++) {
        stream_builder builder = {0};
        begin_frame(&builder, NULL);
        for (size_t i = 0; i < 8; i++) {
            add_referring_chunk(&builder, i % 2 == 0 ? PART_CHUNK : EDITED_CHUNK, 10 + 9 * i,
                                &parts[i < 6 ? link : 0], &style);
        }
        add_long_chunks(&builder, link, 90, &style);
        end_frame(&builder);
        write_if_missing("parts", suffixes[link], &builder.stream);
        if (link + 1 < COUNT_OF(parts)) {
            parts[link + 1] = copy_of(builder.content.data, builder.content.size);
        } else {
            write_if_missing("parts", ".bin", &builder.content);
        }
        free_builder(&builder);
    }
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        free(parts[i].data);
    }
}

static void make_edits_and_long_files(void)
{
    uint64_t seed = 25;
    const block_style style = {ANY_BLOCKS, NULL, &seed};
    const byte_array base = make_noise(300, seed);
    stream_builder builder = {0};
    begin_frame(&builder, NULL);
    for (size_t i = 0; i < 12; i++) {
        add_referring_chunk(&builder, i < 4 ? PART_CHUNK : EDITED_CHUNK, 1 + 9 * i, &base, &style);
    }
    end_frame(&builder);
    save(&builder, "edits");
    write_if_missing("edits", ".base", &base);
    for (size_t frame = 0; frame < 2; frame++) {
        begin_frame(&builder, NULL);
        add_chunk(&builder, &base, NULL);
        add_coded_chunk(&builder, draw_array(200, &style));
        add_long_chunks(&builder, frame == 0 ? 2 : 18, 100, &style);
        end_frame(&builder);
    }
    save(&builder, "long");
    free(base.data);
}

int main(int argc, char **argv)
{
    if (argc != 2) {
        (void)fputs("usage: make_golden FOLDER\n", stderr);
        return EXIT_FAILURE;
    }
    folder = argv[1];
    make_encoded_files();
    make_unusual_file();
    make_fans_file();
    make_maps_file();
    make_shapes_file();
    make_palettes_file();
    make_repeats_file();
    make_based_file();
    make_rotations_file();
    make_drawn_file("fields", draw_records, 12);
    make_drawn_file("multiples", draw_multiples, 40);
    make_drawn_file("masks", draw_mask, 12);
    make_classes_file();
    make_parts_file();
    make_edits_and_long_files();
    return EXIT_SUCCESS;
}
