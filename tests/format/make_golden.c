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
    encode_frame(&builder->stream, &content, options, table, piece);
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
    return EXIT_SUCCESS;
}
