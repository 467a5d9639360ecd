/*
 * Random streams and their mutants get the same verdict from the library as from the oracle, and
 * the same content if they are accepted. An argument sets the number of rounds, for a longer
 * search.
 */
#include "builder/builder.h"
#include "encode.h"
#include "inspection.h"
#include "samples.h"
#include "support/content.h"
#include "verdict.h"

enum { MUTANTS_PER_ROUND = 20, BASE_SIZE = 9000 };

static size_t rounds = 200;

static void mutate(byte_array *stream, uint64_t *seed)
{
    static const uint8_t edges[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 16, 0x7F, 0x80, 0x89, 0xFF};
    /* Headers are a small part of most streams, so both ends get more than their share. */
    const size_t reach = random_below(seed, 3) == 0 && stream->size > 40 ? 40 : stream->size;
    const size_t step = random_below(seed, reach);
    const size_t at = random_below(seed, 3) == 0 ? stream->size - 1 - step : step;
    const size_t from = random_below(seed, stream->size);
    const size_t room = stream->size - (at > from ? at : from);
    uint8_t *const byte = stream->data + at;
    switch (random_below(seed, 12)) {
    case 0:
        *byte = (uint8_t)random_next(seed);
        break;
    case 1:
    case 2:
        *byte = edges[random_below(seed, COUNT_OF(edges))];
        break;
    case 3:
        *byte = (uint8_t)(*byte + 2 * random_below(seed, 2) - 1);
        break;
    case 4:
        memmove(byte, stream->data + from, 1 + random_below(seed, room < 16 ? room : 16));
        break;
    case 5: /* Drop the byte. */
        memmove(byte, byte + 1, --stream->size - at);
        break;
    case 6: /* Double it. */
        put_number(stream, 0, 1);
        memmove(stream->data + at + 1, stream->data + at, stream->size - 1 - at);
        break;
    case 7:
        stream->size = at;
        break;
    default:
        *byte ^= (uint8_t)(1U << random_below(seed, 8));
    }
}

/* With `mend`, wrong CRCs are put right, so that what a mutant decodes to is compared too. */
static oracle_cause compare(byte_array *mutant, const byte_array *table, const byte_array *base,
                            bool mend, size_t number)
{
    byte_array content = {0};
    oracle_report report = {0};
    oracle_cause cause = oracle_decode(&content, &report, mutant, table, base);
    while (mend && cause == CHECKSUM) {
        set_u32(mutant, report.wrong_check_position, report.right_check);
        content.size = 0;
        report = (oracle_report){0};
        cause = oracle_decode(&content, &report, mutant, table, base);
    }
    /* A decoder may pass a chunk whose only fault is the check of a named window. */
    oracle_cause trusting = cause;
    if (cause == BASE_WRONG) {
        const size_t sound_size = content.size;
        content.size = 0;
        trusting =
            oracle_decode(&content, &(oracle_report){.trusts_names = true}, mutant, table, base);
        trusting = content.size > sound_size ? trusting : cause;
    }
    const huff_status status = expand_one_way(number, mutant, table, base, &content);
    if (status != status_for(cause) && status != status_for(trusting)) {
        fail_msg("mutant %zu: the library says \"%s\" and the oracle \"%s\"", number,
                 huff_status_message(status), huff_status_message(status_for(cause)));
    }
    if (cause == ACCEPTED) {
        assert_inspection_agrees(mutant, &report);
    }
    free(content.data);
    return cause;
}

/* What the streams of one test may refer to. */
typedef struct references {
    leaf_list trie;
    byte_array table; /* Of that trie. */
    byte_array base;
    byte_array packed_base; /* As .huf data. */
    byte_array wrong_base;  /* It is shorter, and one of its bytes differs. */
} references;

typedef byte_array stream_maker(const references *given, uint64_t *seed);

static const byte_array *draw_base(const references *given, uint64_t *seed)
{
    const byte_array *const rare[] = {NULL, &given->wrong_base, &given->packed_base,
                                      &given->packed_base};
    const size_t choice = random_below(seed, 12);
    return choice < COUNT_OF(rare) ? rare[choice] : &given->base;
}

static void compare_mutants_of(stream_maker *make_stream, uint64_t seed)
{
    static references given;
    grow_trie(&given.trie, BUSHY, 256, &seed);
    given.table = build_table(&given.trie, false);
    given.base = make_weights(BASE_SIZE, 2, false, seed);
    given.packed_base = compressed_in_pieces(&given.base, 500);
    given.wrong_base = copy_of(given.base.data, BASE_SIZE - 1);
    given.wrong_base.data[BASE_SIZE / 2] ^= 1;

    size_t verdicts[TABLE_DAMAGED] = {0};
    size_t number = 0;
    for (size_t round = 0; round < rounds; round++) {
        const byte_array stream = make_stream(&given, &seed);
        assert_verdict("before mutation", &stream, &given.table, &given.base, ACCEPTED);
        for (size_t i = 0; i < MUTANTS_PER_ROUND; i++) {
            byte_array mutant = copy_of(stream.data, stream.size);
            do {
                mutate(&mutant, &seed);
            } while (mutant.size > 0 && random_below(&seed, 4) == 0);
            const byte_array *const table = random_below(&seed, 16) > 0 ? &given.table : NULL;
            const byte_array *const base = draw_base(&given, &seed);
            verdicts[compare(&mutant, table, base, random_below(&seed, 4) > 0, number++)]++;
            free(mutant.data);
        }
        free(stream.data);
    }
    for (oracle_cause cause = ACCEPTED; cause < TABLE_DAMAGED; cause++) {
        print_message("%7zu %s\n", verdicts[cause], huff_status_message(status_for(cause)));
        assert_true(verdicts[cause] > 0);
    }
    free(given.table.data);
    free(given.base.data);
    free(given.packed_base.data);
    free(given.wrong_base.data);
}

static void add_any_chunk(stream_builder *builder, size_t size, const byte_array *base,
                          const block_style *style)
{
    const size_t choice = random_below(style->seed, 18);
    if (choice == 0) {
        const byte_array content = make_noise(size, random_next(style->seed));
        add_chunk(builder, &content, NULL);
        free(content.data);
    } else if (choice <= 2) {
        add_coded_chunk(builder, draw_against_base(size, base, style));
    } else if (choice <= 4) {
        add_coded_chunk(builder, draw_palette(size, style));
    } else if (choice <= 6) {
        add_coded_chunk(builder, draw_repeats(size, style));
    } else if (choice == 7) {
        add_coded_chunk(builder, draw_classes(size, base, style));
    } else if (choice <= 9) {
        add_coded_chunk(builder, draw_records(size, style));
    } else if (choice == 10) {
        add_coded_chunk(builder, draw_multiples(size, style));
    } else if (choice == 11) {
        add_coded_chunk(builder, draw_mask(size, style));
    } else if (choice <= 14) {
        add_referring_chunk(builder, choice == 12 ? PART_CHUNK : EDITED_CHUNK, size, base, style);
    } else {
        add_coded_chunk(builder, draw_array(size, style));
    }
}

static byte_array from_the_builder(const references *given, uint64_t *seed)
{
    stream_builder builder = {0};
    for (size_t frames = 1 + random_below(seed, 2); frames > 0; frames--) {
        const bool trained = random_below(seed, 3) == 0;
        const size_t chunks = random_below(seed, 10) == 0 ? 17 : random_below(seed, 4);
        begin_frame(&builder, trained ? &given->table : NULL);
        for (size_t i = 0; i < chunks; i++) {
            /* Without tries, most of a payload is fields, and so most mutations hit those. */
            const block_mix mix = (block_mix)random_below(seed, NESTED_MAPS + 1);
            const block_style style = {mix, trained ? &given->trie : NULL, seed};
            const size_t most = chunks > 3 ? 8 : (size_t)10 << random_below(seed, 7);
            add_any_chunk(&builder, 1 + random_below(seed, most), &given->base, &style);
        }
        if (chunks > 0 && random_below(seed, 4) == 0) {
            add_long_chunks(&builder, 2, 50, &(block_style){RUNS_AND_STORED, NULL, seed});
        }
        end_frame(&builder);
    }
    put_number(&builder.stream, 0, random_below(seed, 3));
    const byte_array stream = builder.stream;
    builder.stream = (byte_array){0};
    free_builder(&builder);
    return stream;
}

static byte_array from_the_encoder(const references *given, uint64_t *seed)
{
    static const char *const filters[] = {"none", "bf16",  "s16bex2",  "planes4",
                                          "rgb",  "s24x5", "record13", "u16row20"};
    byte_array stream = {0};
    for (size_t frames = 1 + random_below(seed, 2); frames > 0; frames--) {
        const size_t size = 1 + random_below(seed, (size_t)64 << random_below(seed, 8));
        const bool has_base = random_below(seed, 4) == 0;
        const byte_array content = has_base ? make_nudged(&given->base, 2, 10, random_next(seed))
                                            : make_any_sample(size, random_next(seed));
        huff_options options = options_with(1 + (int32_t)random_below(seed, 9), 1);
        const size_t choice = random_below(seed, 2 * COUNT_OF(filters));
        options.filter = choice < COUNT_OF(filters) ? filters[choice] : "auto";
        const byte_array *const table = random_below(seed, 4) == 0 ? &given->table : NULL;
        const size_t piece = 1 + random_below(seed, 2 * content.size);
        encode_frame(&stream, &content, options, table, has_base ? &given->base : NULL, piece);
        free(content.data);
    }
    return stream;
}

static void mutants_of_built_streams(void **state)
{
    (void)state;
    compare_mutants_of(from_the_builder, 1);
}

static void mutants_of_encoded_streams(void **state)
{
    (void)state;
    compare_mutants_of(from_the_encoder, 2);
}

int main(int argc, char **argv)
{
    if (argc > 1) {
        rounds = strtoul(argv[1], NULL, 10);
    }
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(mutants_of_built_streams),
        cmocka_unit_test(mutants_of_encoded_streams),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
