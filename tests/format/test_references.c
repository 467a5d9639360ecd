/* The rules for chunks that name a part, that have edits, and that refer to their own frame. */
#include "builder/builder.h"
#include "builder/notation.h"
#include "refusal.h"
#include "support/content.h"
#include "verdict.h"

/*
 * A signed varint is twice a number from 0 up, and one less than twice the size of any other.
 * The sum of four bytes is those bytes.
 */
#define BASE " 'xyabcb "
#define PART " part_size=#6 part_check=$xyabcb "
#define TAGGED(tag, text) HEADER tag " offset=#0 size=#4 {check=$abca " text " } " END
#define NAMED(text) TAGGED("tag=05", text)
#define PLACE " (" PART "shift=#4 window_check=$abcb sum='abcb ) "
#define ARRAY " kind=05 01 01 00 00 00 00 predictor=04 00  kind=00 #4 00 00 00 01 "

static const refusal named[] = {
    {"the check of the fields", CHECKSUM, NAMED("[" PLACE "|" PART "#4 $abcb 'abcb 00*4 ]" ARRAY)},
    {"a part of no size", DAMAGED, NAMED("( [ #6 | #0 ] $xyabcb #4 $abcb 'abcb )" ARRAY)},
    {"a window that ends past the part", DAMAGED,
     NAMED("( [ #6 | #5 ] $xyabcb #4 $abcb 'abcb )" ARRAY)},
    {"a window that starts before it", DAMAGED, NAMED("(" PART "[ #4 | #1 ] $abcb 'abcb )" ARRAY)},
    {"the greatest shift", DAMAGED, NAMED("(" PART "[ #4 | FE FF*7 7F ] $abcb 'abcb )" ARRAY)},
    {"other bytes there", BASE_WRONG, NAMED("(" PART "[ #4 | #2 ] $abcb 'abcb )" ARRAY)},
    {"the window is the judge, and not the name", BASE_WRONG,
     NAMED("( #99 $other [ #4 | #6 ] $abcb 'abcb )" ARRAY)},
    {"another sum", BASE_WRONG, NAMED("(" PART "#4 $abcb [ 'abcb | 'abca ] )" ARRAY)},
    {"a copy of other bytes", CHECKSUM, NAMED(PLACE "[" ARRAY "| ]")},
    {"no filter", DAMAGED, NAMED(PLACE "[" ARRAY "| filter=00" PLANE "]")},
    {"the payload ends in the name", DAMAGED, NAMED("[" PLACE ARRAY "| #6 00*3 ]")},
};

TEST_WITH_BASE(named, BASE)

/* Each edit is its times, what it keeps, what it inserts, and what it skips. */
#define EDITED(text)                                                                               \
    TAGGED("tag=06", " (" PART "shift=#2 window_size=#5 $yabcb 9F 62 62 63 ) " text)
#define LEAD_IN " #1 #0 #0 #2 "
#define LITERAL " { filter=00 kind=00 #1 'a } "

static const refusal edits[] = {
    {"a window of no size", DAMAGED,
     TAGGED("tag=06",
            "(" PART "#2 [ #5 | #0 ] $yabcb 9F 62 62 63 ) #2" LEAD_IN "#1 #3 #1 #0" LITERAL)},
    {"no edits", DAMAGED, EDITED("[ #2" LEAD_IN "#1 #3 #1 #0" LITERAL "| #0 ]")},
    {"too many", DAMAGED, EDITED("[ #2 | #4097 ]" LEAD_IN "#1 #3 #1 #0" LITERAL)},
    {"no times", DAMAGED, EDITED("#2 [ #1 | #0 ] #0 #0 #2  #1 #3 #1 #0" LITERAL)},
    {"a later one that makes nothing", DAMAGED,
     EDITED("[ #2 | #3 ]" LEAD_IN "[ | #1 #0 #0 #0 ] #1 #3 #1 #0" LITERAL)},
    {"too few bytes", DAMAGED, EDITED("#2" LEAD_IN "#1 [ #3 | #2 ] #1 #0" LITERAL)},
    {"too many bytes", DAMAGED, EDITED("#2" LEAD_IN "#1 [ #3 | #4 ] #1 #0" LITERAL)},
    {"keeping past the window", DAMAGED, EDITED("#2 #1 #0 #0 [ #2 | #6 ] #1 #3 #1 #5" LITERAL)},
    {"a last place past the window", DAMAGED, EDITED("#2" LEAD_IN "#1 #3 #1 [ #2 | #4 ]" LITERAL)},
    {"a last place before it", DAMAGED, EDITED("#2" LEAD_IN "#1 #3 #1 [ #7 | #9 ]" LITERAL)},
    {"a skip wrong by 2^32", DAMAGED, EDITED("#2" LEAD_IN "#1 #3 #1 [ #0 | #8589934592 ]" LITERAL)},
    {"a later time that leaves the window", DAMAGED,
     EDITED("#3" LEAD_IN "#3 #1 #0 [ #0 | #2 ]  #1 #0 #1 #0" LITERAL)},
    {"going back", CHECKSUM, EDITED("#3" LEAD_IN "#1 #3 #0 [ #5 | #3 ]  #1 #1 #0 #0")},
    {"no literals", DAMAGED, EDITED("#2" LEAD_IN "#1 #3 #1 #0 [" LITERAL "| ]")},
    {"a byte to spare in them", DAMAGED,
     EDITED("#2" LEAD_IN "#1 #3 #1 #0 { 00 00 #1 'a [ | 00 ] }")},
    {"literals against the base", DAMAGED,
     EDITED("#2" LEAD_IN "#1 #3 #1 #0 { [ 00 | 05 01 01 00 00 00 00 04 00 ] 00 #1 'a }")},
    {"an array after edits", CHECKSUM, EDITED("#2" LEAD_IN "#1 #4 #0 #0 [" ARRAY "| ]")},
};

TEST_WITH_BASE(edits, BASE)

#define LONG_HEADER MAGIC " version=01 flags=02 "
#define ROOTS " tag=02 #0 #2 $ab 'ab  tag=02 #2 #2 $ca 'ca "
#define BACK(text) " tag=07 #4 #3 {check=$bca " text " } "
#define END_7 " tag=03 #7 $abcabca 01 "

static const refusal far_repeats[] = {
    {"a frame that is not long", DAMAGED, MAGIC "01 [ 02 | 00 ]" ROOTS BACK("( #5 $bca )") END_7},
    {"a window that reaches the chunk", DAMAGED,
     LONG_HEADER ROOTS BACK("( [ #5 | #3 ] $bca )") END_7},
    {"one that reaches the frame before", DAMAGED,
     BLOCKS(PLANE) LONG_HEADER ROOTS BACK("( [ #5 | #9 ] $bca )") END_7},
    {"other bytes there", CHECKSUM, LONG_HEADER ROOTS BACK("( [ #5 | #7 ] $bca )") END_7},
    {"a window in a chunk that refers back", DAMAGED,
     LONG_HEADER ROOTS BACK("( #5 $bca )") "07 #7 #3 {check=$bca ( [ #11 | #5 ] $bca ) }"
                                           " 03 #10 $abcabcabca 01"},
};

TEST_OF(far_repeats)

static void drawn_chunks_of_every_tag(void **state)
{
    (void)state;
    uint64_t seed = 1;
    const block_style style = {RUNS_AND_STORED, NULL, &seed};
    const byte_array base = make_mixture(MAX_CHUNK + 777, seed);
    stream_builder builder = {0};
    for (size_t frame = 0; frame < 2; frame++) {
        begin_frame(&builder, NULL);
        for (size_t i = 0; i < 12; i++) {
            const size_t size = 1 + random_below(&seed, i < 2 ? 50000 : 900);
            add_referring_chunk(&builder, i % 2 == 0 ? PART_CHUNK : EDITED_CHUNK, size, &base,
                                &style);
        }
        add_long_chunks(&builder, 9, 9000, &style);
        end_frame(&builder);
    }
    const byte_array forms[] = {base, compressed_in_pieces(&base, 9001)};
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        assert_expands(&builder.stream, NULL, &forms[i], &builder.content);
        free(forms[i].data);
    }
    free_builder(&builder);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rules_of_named),
        cmocka_unit_test(rules_of_edits),
        cmocka_unit_test(rules_of_far_repeats),
        cmocka_unit_test(drawn_chunks_of_every_tag),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
