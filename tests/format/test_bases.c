/* The rules for chunks that are coded against a base, and for the base itself. */
#include "builder/builder.h"
#include "builder/notation.h"
#include "refusal.h"
#include "support/content.h"
#include "verdict.h"

#define BASE " 'xyabcb "
#define BASED(text) HEADER " tag=04 offset=#0 size=#4 {check=$abca " text " } " END
#define PLACE " ( position=#2 base_check=$abcb ) "
#define PREDICTOR_4 " kind=05 width=01 planes=01 00 00 00 order=00 predictor=04 00 "
#define DIFFERENCES " kind=00 #4 00 00 00 01 "
#define ARRAY PREDICTOR_4 DIFFERENCES
#define STREAM BASED(PLACE ARRAY)

static const refusal chunks[] = {
    {"the check of the fields", CHECKSUM, BASED("[" PLACE "| #2 $abcb 00*4 ]" ARRAY)},
    {"a damaged position is not blamed on the base", CHECKSUM,
     BASED("[" PLACE "| #9 $abcb 00*4 ]" ARRAY)},
    {"a position ends in 00", DAMAGED, BASED("( [ 02 | 82 00 ] $abcb )" ARRAY)},
    {"a position of ten bytes", DAMAGED, BASED("( [ 02 | 82 80*8 01 ] $abcb )" ARRAY)},
    {"other bytes at that position", BASE_WRONG, BASED("( [ #2 | #1 ] $abcb )" ARRAY)},
    {"another base check", BASE_WRONG, BASED("( #2 [ $abcb | $abca ] )" ARRAY)},
    {"bytes that cross the base's end", BASE_WRONG, BASED("( [ #2 $abcb | #3 $bcb_ ] )" ARRAY)},
    {"a position wrong by 2^32", BASE_WRONG, BASED("( [ #2 | #4294967298 ] $abcb )" ARRAY)},
    {"the greatest position", BASE_WRONG, BASED("( [ #2 | FF*8 7F ] $abcb )" ARRAY)},
    {"a wrong base comes before a damaged array", BASE_WRONG,
     BASED("[" PLACE ARRAY "| ( #1 $abcb ) ]")},
    {"no filter", DAMAGED, BASED(PLACE "[" ARRAY "| filter=00" PLANE "]")},
    {"a filter of kind 3", DAMAGED,
     BASED(PLACE "[" PREDICTOR_4 "| 03 01 01 01 00 00 ]" DIFFERENCES)},
    {"a filter of kind 3, whatever its fields", DAMAGED,
     BASED(PLACE "[" PREDICTOR_4 "| 03 07 01 01 00 00 ]" DIFFERENCES)},
    {"predictor 0", DAMAGED,
     BASED(PLACE "[" ARRAY "| 05 01 01 00 00 00 00 predictor=00 00" PLANE "]")},
    {"a palette", DAMAGED,
     BASED(PLACE "[" ARRAY "| 06 01 00 #3 00 00 #3 'abc 00 00 #4 00 01 02 00 ]")},
    {"kind 12", NEWER, BASED(PLACE "[ 05 | 0C ] 01 01 00 00 00 00 04 00" DIFFERENCES)},
    {"predictor 5", NEWER, BASED(PLACE "05 01 01 00 00 00 00 [ 04 | 05 ] 00" DIFFERENCES)},
    {"a distance with no use", NEWER,
     BASED(PLACE "05 01 01 [ 00 | 01 ] 00 00 00 04 00" DIFFERENCES)},
    {"the content", CHECKSUM, BASED(PLACE PREDICTOR_4 "kind=00 #4 00 00 00 [ 01 | 02 ]")},
    {"an empty payload", DAMAGED, BASED("[" PLACE ARRAY "| ]")},
    {"the payload ends in the base check", DAMAGED, BASED("[" PLACE ARRAY "| #2 00*3 ]")},
    {"the payload ends in the check", DAMAGED, BASED("[" PLACE ARRAY "| #2 $abcb 00*3 ]")},
    {"the payload ends before the array", DAMAGED, BASED(PLACE "[" ARRAY "| ]")},
    {"a byte to spare", DAMAGED, BASED(PLACE ARRAY "[ | 00 ]")},
    {"the offset", CHUNK_ORDER, HEADER "tag=04 [ #0 | #1 ] #4 {check=$abca" PLACE ARRAY "}" END},
    {"predictor 4 in a later chunk of tag 1", DAMAGED,
     STREAM HEADER "[ 04 | 01 ] #0 #4 {check=$abca [" PLACE "| ]" ARRAY "}" END},
};

TEST_WITH_BASE(chunks, BASE)

#define PACKED_CHUNK " tag=02 #0 #6 $xyabcb " BASE
#define PACKED_END " tag=03 #6 $xyabcb 01 "
#define PACKED HEADER PACKED_CHUNK PACKED_END

/* Here it is the base that is spelled, for one and the same stream. */
static const refusal bases[] = {
    {"an empty base", BASE_WRONG, "[" BASE "| ]"},
    {"a base one byte short", BASE_WRONG, "'xyabc [ 'b | ]"},
    {"only the chunk's own bytes matter", BASE_WRONG, "'??abc [ 'b | 'a ] 'more"},
    {"a shifted base", BASE_WRONG, "[ | 'w ]" BASE},
    {"three bytes of magic are not a frame", BASE_WRONG, "[" BASE "| 89 'HU ]"},
    {"other content in .huf", BASE_WRONG,
     "[" PACKED "|" HEADER "02 #0 #6 $x*6 'x*6 03 #6 $x*6 01 ]"},
    {"no content in .huf", BASE_WRONG, "[" PACKED "|" HEADER "tag=03 #0 $ 01 ]"},
    {"joined frames are one content", BASE_WRONG,
     HEADER "02 #0 #3 $xya 'xya 03 #3 $xya 01 [" HEADER
            "02 #0 #3 $bcb 'bcb 03 #3 $bcb 01 | ] 00*9"},
    {"cut .huf", BASE_UNUSABLE, HEADER PACKED_CHUNK "[" PACKED_END "| ]"},
    {"the magic alone", BASE_UNUSABLE, "[" PACKED "|" MAGIC "]"},
    {"damaged .huf", BASE_UNUSABLE, HEADER "tag=02 #0 #6 [ $xyabcb | $x ]" BASE PACKED_END},
    {"newer .huf", BASE_UNUSABLE, MAGIC "[ 01 | 02 ] flags=00" PACKED_CHUNK PACKED_END},
    {".huf that needs a table", BASE_UNUSABLE,
     MAGIC "01 [ 00 | 01 id=00*4 ]" PACKED_CHUNK PACKED_END},
    {".huf that needs a base", BASE_UNUSABLE,
     HEADER "[" PACKED_CHUNK "| 04 #0 #6 {check=$xyabcb ( #0 $xyabcb )" PREDICTOR_4
            "01 #6 00 } ]" PACKED_END},
};

static void rules_of_bases(void **state)
{
    (void)state;
    for (const refusal *at = bases; at < bases + COUNT_OF(bases); at++) {
        assert_refusals(&(refusal){at->rule, at->cause, STREAM}, 1, at->text);
    }
}

static void a_missing_base_comes_after_its_fields_and_before_the_array(void **state)
{
    (void)state;
    static const refusal cases[] = {
        {"no base", BASE_MISSING, STREAM},
        {"no base, after a frame that needs none", BASE_MISSING, BLOCKS(PLANE) STREAM},
        {"no base, and no array", BASE_MISSING, BASED(PLACE)},
        {"no base, and a wrong check", CHECKSUM, BASED("#2 $abcb 00*4" ARRAY)},
        {"no base, and a cut payload", TRUNCATED, HEADER "tag=04 #0 #4 #99 $abca" PLACE ARRAY},
        {"no base, and no table", TABLE_MISSING,
         MAGIC "01 01 id=00*4 04 #0 #4 {check=$abca" PLACE ARRAY "}" END},
    };
    for (const refusal *at = cases; at < cases + COUNT_OF(cases); at++) {
        const byte_array stream = spell(at->text, false);
        assert_verdict(at->rule, &stream, NULL, NULL, at->cause);
        free(stream.data);
    }
}

/* The chunks of a .huf base have nothing to do with those that use it, in size or in order. */
static void chunks_from_anywhere_in_either_form_of_base(void **state)
{
    (void)state;
    static const size_t sizes[] = {1, MAX_CHUNK - 2000, 2, 700, 70000, 33, 5000};
    uint64_t seed = 1;
    const block_style style = {RUNS_AND_STORED, NULL, &seed};
    const byte_array base = make_mixture(2 * MAX_CHUNK + 777, seed);
    stream_builder builder = {0};
    begin_frame(&builder, NULL);
    for (size_t i = 0; i < 20; i++) {
        const size_t size = i < COUNT_OF(sizes) ? sizes[i] : 1 + random_below(&seed, 3000);
        add_coded_chunk(&builder, draw_against_base(size, &base, &style));
    }
    const filter_fields f = {.kind = SHAPED, .width = 4, .planes = 4, .predictor = BASE_PREDICTOR};
    add_coded_chunk(&builder,
                    code_against_base(copy_of(base.data + 1, MAX_CHUNK), &f, &base, 1, &style));
    end_frame(&builder);

    const byte_array forms[] = {base, compressed(&base, NULL), compressed_in_pieces(&base, 9001)};
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        assert_expands(&builder.stream, NULL, &forms[i], &builder.content);
        free(forms[i].data);
    }
    free_builder(&builder);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rules_of_chunks),
        cmocka_unit_test(rules_of_bases),
        cmocka_unit_test(a_missing_base_comes_after_its_fields_and_before_the_array),
        cmocka_unit_test(chunks_from_anywhere_in_either_form_of_base),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
