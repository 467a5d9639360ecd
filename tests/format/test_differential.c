/*
 * Mutated streams get the same verdict from the library as from the oracle, and the same content
 * if they are accepted. An argument sets the number of rounds, for a longer search.
 */
#include "builder/builder.h"
#include "encode.h"
#include "support/content.h"
#include "verdict.h"

enum { MUTANTS_PER_ROUND = 20 };

static size_t rounds = 100;

static void mutate(byte_array *stream, uint64_t *seed)
{
    static const uint8_t edges[] = {0, 1, 2, 3, 4, 5, 6, 8, 0x7F, 0x80, 0x89, 0xFF};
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
static oracle_cause compare(byte_array *mutant, const byte_array *table, bool mend, size_t number)
{
    byte_array content = {0};
    oracle_report report = {0};
    oracle_cause cause = oracle_decode(&content, &report, mutant, table, NULL);
    while (mend && cause == CHECKSUM) {
        set_u32(mutant, report.wrong_check_position, report.right_check);
        content.size = 0;
        cause = oracle_decode(&content, &report, mutant, table, NULL);
    }
    const huff_status status = expand_one_way(number, mutant, table, NULL, &content);
    if (status != status_for(cause)) {
        fail_msg("mutant %zu: the library says \"%s\" and the oracle \"%s\"", number,
                 huff_status_message(status), huff_status_message(status_for(cause)));
    }
    free(content.data);
    return cause;
}

typedef byte_array stream_maker(const leaf_list *trie, const byte_array *table, uint64_t *seed);

static void compare_mutants_of(stream_maker *make_stream, uint64_t seed)
{
    static leaf_list trie;
    size_t verdicts[TABLE_DAMAGED] = {0};
    size_t number = 0;
    grow_trie(&trie, BUSHY, 256, &seed);
    const byte_array table = build_table(&trie, false);
    for (size_t round = 0; round < rounds; round++) {
        const byte_array stream = make_stream(&trie, &table, &seed);
        for (size_t i = 0; i < MUTANTS_PER_ROUND; i++) {
            byte_array mutant = {0};
            bytes_append(&mutant, stream.data, stream.size);
            do {
                mutate(&mutant, &seed);
            } while (mutant.size > 0 && random_below(&seed, 4) == 0);
            const byte_array *const given = random_below(&seed, 16) > 0 ? &table : NULL;
            verdicts[compare(&mutant, given, random_below(&seed, 4) > 0, number++)]++;
            free(mutant.data);
        }
        free(stream.data);
    }
    for (oracle_cause cause = ACCEPTED; cause < BASE_MISSING; cause++) {
        print_message("%7zu %s\n", verdicts[cause], huff_status_message(status_for(cause)));
        assert_true(verdicts[cause] > 0);
    }
    free(table.data);
}

static byte_array from_the_builder(const leaf_list *trie, const byte_array *table, uint64_t *seed)
{
    filter_fields filters[LEGAL_FILTERS];
    list_filters(filters);
    stream_builder builder = {0};
    for (size_t frames = 1 + random_below(seed, 2); frames > 0; frames--) {
        const bool trained = random_below(seed, 3) == 0;
        const size_t chunks = random_below(seed, 10) == 0 ? 17 : random_below(seed, 4);
        begin_frame(&builder, trained ? table : NULL);
        for (size_t i = 0; i < chunks; i++) {
            const size_t size = 1 + random_below(seed, chunks > 3 ? 8 : 200);
            const byte_array content = make_skewed(size, 12, random_next(seed));
            const size_t filter = random_below(seed, 2) * random_below(seed, LEGAL_FILTERS);
            if (random_below(seed, 8) == 0) {
                add_chunk(&builder, &content, NULL);
            } else {
                add_random_chunk(&builder, &content, &filters[filter], trained ? trie : NULL, seed);
            }
            free(content.data);
        }
        end_frame(&builder);
    }
    put_number(&builder.stream, 0, random_below(seed, 3));
    const byte_array stream = builder.stream;
    builder.stream = (byte_array){0};
    free_builder(&builder);
    return stream;
}

static byte_array from_the_encoder(const leaf_list *trie, const byte_array *table, uint64_t *seed)
{
    (void)trie;
    static const char *const filters[] = {"auto", "none", "bf16", "s16bex2", "planes4", "rgb"};
    byte_array stream = {0};
    for (size_t frames = 1 + random_below(seed, 2); frames > 0; frames--) {
        const size_t size = 1 + random_below(seed, (size_t)64 << random_below(seed, 8));
        const byte_array content = make_mixture(size, random_next(seed));
        huff_options options = options_with(1 + (int32_t)random_below(seed, 9), 1);
        options.filter = filters[random_below(seed, COUNT_OF(filters))];
        const byte_array *const used = random_below(seed, 4) == 0 ? table : NULL;
        encode_frame(&stream, &content, options, used, NULL, 1 + random_below(seed, 2 * size));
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
