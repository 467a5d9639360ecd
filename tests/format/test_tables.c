/* The rules for table files, and for the frames that name them. */
#include "builder/builder.h"
#include "builder/notation.h"
#include "verdict.h"

#define EMPTY_FRAME " 89 'HUF version=01 flags=00 tag=03 offset=#0 check=$ closing=01 "

static leaf_list trie;

/* Leaves `trie` such that each byte is its own codeword. */
static byte_array plain_table(void)
{
    grow_trie(&trie, BALANCED, 256, &(uint64_t){1});
    for (size_t i = 0; i < 256; i++) {
        trie.at[i].byte = (uint8_t)i;
    }
    return build_table(&trie, false);
}

/* Frees the table. */
static void assert_table(const char *name, byte_array table, oracle_cause cause)
{
    const byte_array stream = spell(EMPTY_FRAME, false);
    assert_verdict(name, &stream, &table, NULL, cause);
    free(stream.data);
    free(table.data);
}

static byte_array table_with_byte(size_t at, uint8_t byte)
{
    byte_array table = plain_table();
    table.data[at] = byte;
    set_u32(&table, 325, crc_of(table.data, 325));
    return table;
}

static void the_fields_of_a_table(void **state)
{
    (void)state;
    assert_table("version 1", table_with_byte(4, 1), ACCEPTED);
    assert_table("version 0", table_with_byte(4, 0), TABLE_DAMAGED);
    assert_table("version 2", table_with_byte(4, 2), NEWER);
    assert_table("a frame's magic", table_with_byte(3, 'F'), TABLE_DAMAGED);

    byte_array table = plain_table();
    table.data[328] ^= 1;
    assert_table("the id", table, TABLE_DAMAGED);
    table = plain_table();
    put_number(&table, 0, 1);
    assert_table("a byte to spare", table, TABLE_DAMAGED);
    for (size_t size = 0; size < HUFF_TABLE_SIZE; size += size < 6 ? 1 : 46) {
        table = plain_table();
        table.size = size;
        assert_table("a cut", table, TABLE_DAMAGED);
    }
}

static void the_trie_of_a_table(void **state)
{
    (void)state;
    uint64_t seed = 2;
    grow_trie(&trie, BUSHY, 256, &seed);
    assert_table("padding of ones", build_table(&trie, true), ACCEPTED);
    trie.at[200].byte = trie.at[7].byte;
    assert_table("a byte twice", build_table(&trie, false), TABLE_DAMAGED);
    grow_trie(&trie, BUSHY, 255, &seed);
    assert_table("255 leaves", build_table(&trie, false), TABLE_DAMAGED);
    grow_trie(&trie, BUSHY, 1, &seed);
    assert_table("a lone leaf", build_table(&trie, false), TABLE_DAMAGED);
    trie.count = 0;
    assert_table("no leaves", build_table(&trie, false), TABLE_DAMAGED);
    grow_trie_to_depth(&trie, 32, &seed);
    assert_table("depth 32", build_table(&trie, false), ACCEPTED);
    grow_trie_to_depth(&trie, 33, &seed);
    assert_table("depth 33", build_table(&trie, false), TABLE_DAMAGED);
}

/* Appends a frame that names `table`, unless that is NULL, and holds "abca". */
static void add_frame(stream_builder *builder, const byte_array *table, const char *payload_text)
{
    const byte_array content = spell("'abca", false);
    const byte_array payload = spell(payload_text, false);
    begin_frame(builder, table);
    add_chunk(builder, &content, payload.size > 0 ? &payload : NULL);
    end_frame(builder);
    free(content.data);
    free(payload.data);
}

static void a_frame_needs_its_table_for_any_chunk(void **state)
{
    (void)state;
    static const char *const payloads[] = {"", "filter=00 kind=00 #4 'abca",
                                           "filter=00 kind=04 #4 { 'abca }",
                                           "filter=00 kind=05 #4 { 'abca }"};
    const byte_array table = plain_table();
    const byte_array other = build_table(&trie, true); /* It differs only in its padding. */
    for (size_t i = 0; i < COUNT_OF(payloads); i++) {
        stream_builder builder = {0};
        add_frame(&builder, NULL, "");
        add_frame(&builder, &table, payloads[i]);
        assert_expands(&builder.stream, &table, NULL, &builder.content);
        assert_verdict("no table", &builder.stream, NULL, NULL, TABLE_MISSING);
        assert_verdict("another table", &builder.stream, &other, NULL, TABLE_WRONG);
        free_builder(&builder);
    }
    stream_builder empty = {0};
    begin_frame(&empty, &table);
    end_frame(&empty);
    assert_verdict("no chunks and no table", &empty.stream, NULL, NULL, ACCEPTED);
    assert_verdict("no chunks and another table", &empty.stream, &other, NULL, ACCEPTED);
    free_builder(&empty);
    free(table.data);
    free(other.data);
}

static void damaged_table_blocks(void **state)
{
    (void)state;
    static const struct {
        const char *name;
        bool names_table;
        const char *payload;
    } cases[] = {
        {"kind 4, though only an earlier frame names the table", false, "00 04 #4 { 'abca }"},
        {"kind 5, though only an earlier frame names the table", false, "00 05 #4 { 'abca }"},
        {"an empty body by symbol", true, "00 04 #4 { }"},
        {"an empty body by node", true, "00 05 #4 { }"},
        {"a short body by symbol", true, "00 04 #4 { 'abc }"},
        {"a short body by node", true, "00 05 #4 { 'abc }"},
        {"a byte to spare by symbol", true, "00 04 #4 { 'abca 00 }"},
        {"a byte to spare by node", true, "00 05 #4 { 'abca 00 }"},
    };
    const byte_array table = plain_table();
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        stream_builder builder = {0};
        add_frame(&builder, &table, "00 04 #4 { 'abca }");
        add_frame(&builder, cases[i].names_table ? &table : NULL, cases[i].payload);
        assert_verdict(cases[i].name, &builder.stream, &table, NULL, DAMAGED);
        free_builder(&builder);
    }
    free(table.data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_fields_of_a_table),
        cmocka_unit_test(the_trie_of_a_table),
        cmocka_unit_test(a_frame_needs_its_table_for_any_chunk),
        cmocka_unit_test(damaged_table_blocks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
