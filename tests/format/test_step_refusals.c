/* The rules of maps, shaped filters, palettes and repeats. */
#include "refusal.h"

/* The common byte is a, and bits 1 and 2 are set. */
#define MAP_OF_4 " kind=06 size=#4 common='a "
#define BITMAP " kind=00 #1 06 "
#define REST " kind=00 #2 'bc "
/* Each of these is a map without its last or its middle part, which is to follow. */
#define ALL_IN_THE_REST " kind=06 #2 'x kind=01 #1 03 "
#define ONE_BYTE " kind=06 #1 'x "
#define SET " kind=01 #1 01 "

static const refusal maps[] = {
    {"an empty map", DAMAGED, BLOCKS("[ | kind=06 #0 'a ]" MAP_OF_4 BITMAP REST)},
    {"a map larger than its plane", DAMAGED, BLOCKS("kind=06 [ #4 | #5 ] 'a" BITMAP REST)},
    {"a bitmap too long", DAMAGED, BLOCKS(MAP_OF_4 "kind=01 [ #1 | #2 ] 06" REST)},
    {"a bitmap too short", DAMAGED,
     ZEROS(9, "00 kind=06 #9 00 kind=01 [ #2 | #1 ] 01 kind=01 #2 00")},
    {"a bitmap in two blocks", DAMAGED,
     ZEROS(9, "00 kind=06 #9 00 [ 01 #2 01 |" SET SET "] kind=01 #2 00")},
    {"no bit set", DAMAGED, ZEROS(4, "00 kind=06 #4 00 kind=01 #1 [ 01 kind=01 #1 00 | 00 ]")},
    {"no bit set, and an empty rest", DAMAGED,
     ZEROS(4, "00 06 #4 00 01 #1 [ 01 00 #1 00 | 00 00 #0 ]")},
    {"only spare bits set", DAMAGED, ZEROS(4, "00 kind=06 #4 00 01 #1 [ 18 | 10 ] kind=01 #1 00")},
    {"a rest for the spare bits", DAMAGED,
     BLOCKS(MAP_OF_4 "kind=00 #1 16 kind=00 [ #2 'bc | #3 'bcd ]")},
    {"a rest too short", DAMAGED, BLOCKS(MAP_OF_4 BITMAP "kind=00 [ #2 'bc | #1 'b ]")},
    {"a rest too long", DAMAGED, BLOCKS(MAP_OF_4 BITMAP "kind=00 [ #2 'bc | #3 'bca ]")},
    {"a rest in two blocks", DAMAGED, BLOCKS(MAP_OF_4 BITMAP "[" REST "| 01 #1 'b 01 #1 'c ]")},
    {"a bitmap of kind 7", NEWER, BLOCKS(MAP_OF_4 "[ 00 | 07 ] #1 06" REST)},
    {"a rest of kind 7", NEWER, BLOCKS(MAP_OF_4 BITMAP "[ 00 | 07 ] #2 'bc")},
    {"a rest of kind 4 with no table", DAMAGED,
     BLOCKS(MAP_OF_4 BITMAP "[" REST "| 04 #2 { 'bc } ]")},
    {"five maps deep, by rests", DAMAGED,
     BLOCKS(MAP_OF_4 BITMAP ALL_IN_THE_REST ALL_IN_THE_REST ALL_IN_THE_REST "[ |" ALL_IN_THE_REST
                                                                            "]" REST)},
    {"five maps deep, by bitmaps", DAMAGED,
     BLOCKS(MAP_OF_4 ONE_BYTE ONE_BYTE ONE_BYTE "[ |" ONE_BYTE SET "]" SET SET SET BITMAP REST)},
    {"the payload ends before the common byte", DAMAGED, BLOCKS("06 #4 [ 'a" BITMAP REST "| ]")},
    {"the payload ends before the bitmap", DAMAGED, BLOCKS(MAP_OF_4 "[" BITMAP REST "| ]")},
    {"the payload ends before the rest", DAMAGED, BLOCKS(MAP_OF_4 BITMAP "[" REST "| ]")},
};

/* The fields are width, planes, distance, skip, big-endian, order, predictor and has steps. */
#define SHAPE(fields, planes) FILTER("kind=05 " fields, planes)
#define THREE_PLANES " tail=00*2  01 #2 00  01 #2 00  01 #2 00 "
#define NO_ROWS " tail=00*8 "

static const refusal shapes[] = {
    {"width 0", NEWER, SHAPE("[ 01 | 00 ] 18 01 00 00 01 00 00", NO_ROWS)},
    {"width 5", NEWER, SHAPE("[ 04 | 05 ] 14 01 00 00 01 00 00", NO_ROWS)},
    {"width 6", NEWER, SHAPE("[ 03 | 06 ] 18 01 00 00 01 00 00", NO_ROWS)},
    {"width 16", NEWER, SHAPE("[ 08 | 10 ] 10 01 00 00 01 00 00", NO_ROWS)},
    {"width 3, rotated", NEWER, SHAPE("03 03 [ 01 00 00 01 | 00 00 00 00 ] 00 00", THREE_PLANES)},
    {"width 3, smooth", NEWER, SHAPE("03 03 01 00 00 01 [ 02 | 03 ] 00 reach=#2", THREE_PLANES)},
    {"planes that split an element", NEWER, SHAPE("02 [ 0A | 09 ] 00 00 00 00 00 00", NO_ROWS)},
    {"fewer planes than width", NEWER, SHAPE("[ 02 | 04 ] 02 00 00 00 00 00 00", TWO_PLANES)},
    {"256 planes of width 3", NEWER, SHAPE("03 [ FF | 00 ] 01 00 00 01 00 00", NO_ROWS)},
    {"distance 0 with an order", NEWER, SHAPE("01 01 [ 01 | 00 ] 00 00 01 00 00", ONE_PLANE)},
    {"distance 0 when smooth", NEWER, SHAPE("01 01 [ 01 | 00 ] 00 00 00 03 00 #2", ONE_PLANE)},
    {"a distance with no use", NEWER, SHAPE("01 01 [ 00 | 01 ] 00 00 00 00 00", ONE_PLANE)},
    {"a rotation by 8 bits", NEWER, SHAPE("02 02 [ 06 | 07 ] 00 00 00 00 00", TWO_PLANES)},
    {"a distance for a slope alone", NEWER,
     SHAPE("01 01 [ 00 | 01 ] 00 00 00 02 00 #2", ONE_PLANE)},
    {"distance 17 at width 1", NEWER, SHAPE("01 01 [ 10 | 11 ] 00 00 01 00 00", ONE_PLANE)},
    {"distance 6 at width 3", NEWER, SHAPE("03 03 [ 05 | 06 ] 00 00 01 00 00", THREE_PLANES)},
    {"distance 3 at width 8", NEWER, SHAPE("08 10 [ 02 | 03 ] 00 00 01 00 00", NO_ROWS)},
    {"distance 33 at width 8", NEWER, SHAPE("08 10 [ 01 | 21 ] 00 00 01 00 00", NO_ROWS)},
    {"a skip of width", NEWER, SHAPE("03 18 01 [ 02 | 03 ] 00 01 00 00", NO_ROWS)},
    {"big-endian 2", NEWER, SHAPE("02 02 00 00 [ 01 | 02 ] 00 00 00", TWO_PLANES)},
    {"order 4", NEWER, SHAPE("01 01 01 00 00 [ 03 | 04 ] 00 00", ONE_PLANE)},
    {"predictor 5", NEWER, SHAPE("01 01 00 00 00 00 [ 00 | 05 ] 00", ONE_PLANE)},
    {"has steps 2", NEWER, SHAPE("01 01 00 00 00 00 00 [ 01 | 02 ] steps=FF", ONE_PLANE)},
    {"predictor 4 in a chunk of tag 1", DAMAGED,
     SHAPE("01 01 00 00 00 00 [ 00 | 04 ] 00", ONE_PLANE)},
    {"reach 0", DAMAGED, SHAPE("01 01 00 00 00 00 01 00 [ #1 | #0 ]", ONE_PLANE)},
    {"the greatest reach", DAMAGED,
     SHAPE("01 01 00 00 00 00 02 00 [ #262144 | #262145 ]", ONE_PLANE)},
    {"a reach wrong by 2^32", DAMAGED,
     SHAPE("01 01 00 00 00 00 01 00 [ #1 | #4294967297 ]", ONE_PLANE)},
    {"a reach ends in 00", DAMAGED, SHAPE("01 01 00 00 00 00 01 00 [ 01 | 81 00 ]", ONE_PLANE)},
    {"a smooth reach of the distance", DAMAGED,
     SHAPE("01 01 02 00 00 00 03 00 [ #3 | #2 ]", ONE_PLANE)},
    {"the payload ends in the fields", DAMAGED,
     SHAPE("01 01 00 00 00 00 00 [ 00", ONE_PLANE "| ]")},
    {"the payload ends in the reach", DAMAGED,
     SHAPE("01 01 00 00 00 00 01 00 80 [ 01", ONE_PLANE "| ]")},
    {"the payload ends in the steps", DAMAGED,
     SHAPE("01 00 00 00 00 00 00 01 FF*31 [ FF", NO_ROWS "| ]")},
    {"steps for 8 planes, not 9", DAMAGED, SHAPE("01 09 00 00 00 00 00 01 [ FF*2 | FF ]", NO_ROWS)},
    {"a missing plane", DAMAGED, SHAPE("01 02 00 00 00 00 00 00", "01 #4 00 [ 01 #4 00 | ]")},
};

#define PALETTE_OF_3 " kind=06 width=01 skip=00 count=#3 "
#define ENTRIES " filter=00 kind=00 #3 'cab "
#define INDICES " filter=00 kind=00 #4 01 02 00 01 "
#define PREDICTOR_4 " kind=05 01 01 00 00 00 00 predictor=04 00 "

static const refusal palettes[] = {
    {"width 0", NEWER, PAYLOAD("kind=06 [ 01 | 00 ] skip=00 #3" ENTRIES INDICES)},
    {"width 5", NEWER,
     ZEROS(20, "kind=06 [ 04 00 #1" BLANK(4) BLANK(5) "| 05 00 #1" BLANK(5) BLANK(4) "]")},
    {"width 16", NEWER,
     ZEROS(16, "kind=06 [ 08 00 #1" BLANK(8) BLANK(2) "| 10 00 #1" BLANK(16) BLANK(1) "]")},
    {"a skip of width", NEWER, ZEROS(5, "kind=06 02 [ 01 | 02 ] #1 head=00" BLANK(2) BLANK(2))},
    {"no entries", DAMAGED, ZEROS(4, "kind=06 01 00 [ #1" BLANK(1) "| #0 filter=00 ]" BLANK(4))},
    {"no elements", DAMAGED,
     ZEROS(3, "kind=06 [ 03 00 #1" BLANK(3) BLANK(1) "| 04 00 #1 00*3" BLANK(4) "00 ]")},
    {"more entries than elements", DAMAGED,
     ZEROS(4, "kind=06 01 00 [ #4" BLANK(4) "| #5" BLANK(5) "]" BLANK(4))},
    {"257 entries of one byte", DAMAGED,
     ZEROS(300, "kind=06 01 00 [ #256" BLANK(256) BLANK(300) "| #257" BLANK(257) BLANK(600) "]")},
    {"65,537 entries", DAMAGED,
     ZEROS(140000, "06 02 00 [ #65536" BLANK(131072) "| #65537" BLANK(131074) "]" BLANK(140000))},
    {"a count wrong by 2^32", DAMAGED, PAYLOAD("06 01 00 [ #3 | #4294967299 ]" ENTRIES INDICES)},
    {"a count ends in 00", DAMAGED, PAYLOAD("06 01 00 [ 03 | 83 00 ]" ENTRIES INDICES)},
    {"wide indices for 256 entries", DAMAGED,
     ZEROS(600, "06 02 00 #256" BLANK(512) "[" BLANK(300) "|" BLANK(600) "]")},
    {"narrow indices for 257 entries", DAMAGED,
     ZEROS(600, "06 02 00 #257" BLANK(514) "[" BLANK(600) "|" BLANK(300) "]")},
    {"an index of count", DAMAGED, PAYLOAD(PALETTE_OF_3 ENTRIES "00 00 #4 01 02 [ 00 | 03 ] 01")},
    {"an index of 255 among many", DAMAGED,
     ZEROS(300, "06 01 00 #2" BLANK(2) "00 01 #70 00 01 #1 [ 01 | FF ] 01 #229 00")},
    {"a last index of count", DAMAGED,
     ZEROS(1204, "06 04 00 #17" BLANK(68) "00 01 #300 00 01 #1 [ 10 | 11 ]")},
    {"a wide index of count", DAMAGED,
     ZEROS(600, "06 02 00 #257" BLANK(514) "00 00 #2 [ 00 01 | 01 01 ] 01 #598 00")},
    {"a last wide index of 65,535", DAMAGED,
     ZEROS(2400, "06 08 00 #257" BLANK(2056) "00 01 #598 00 01 #2 [ 00 | FF ]")},
    {"entries in a palette", DAMAGED,
     ZEROS(4, "06 01 00 #1 [ | 06 01 00 #1" BLANK(1) "]" BLANK(1) BLANK(4))},
    {"indices in a palette", DAMAGED,
     ZEROS(4, "06 01 00 #1" BLANK(1) "[ | 06 01 00 #1" BLANK(1) "]" BLANK(4))},
    {"indices in repeats", DAMAGED,
     ZEROS(4, "06 01 00 #1" BLANK(1) "[" BLANK(
                  4) "| 07 #1 #1 01 #1 01 01 #1 00 01 #1 00"
                     " 01 #1 03 01 #1 00 01 #1 00  01 #1 01 01 #1 00 01 #1 00" BLANK(1) "]")},
    {"entries of kind 12", NEWER, PAYLOAD(PALETTE_OF_3 "[ 00 | 0C ] kind=00 #3 'cab" INDICES)},
    {"indices of kind 12", NEWER,
     PAYLOAD(PALETTE_OF_3 ENTRIES "[ 00 | 0C ] kind=00 #4 01 02 00 01")},
    {"entries with predictor 4", DAMAGED,
     PAYLOAD(PALETTE_OF_3 "[ 00 |" PREDICTOR_4 "] kind=00 #3 'cab" INDICES)},
    {"the payload ends in the fields", DAMAGED, PAYLOAD("06 01 [ 00 #3" ENTRIES INDICES "| ]")},
    {"the payload ends in the head", DAMAGED,
     ZEROS(11, "06 04 03 #1 00*2 [ 00" BLANK(4) BLANK(2) "| ]")},
    {"the payload ends in the tail", DAMAGED,
     ZEROS(11, "06 04 00 #1 00*2 [ 00" BLANK(4) BLANK(2) "| ]")},
    {"the payload ends before the indices", DAMAGED,
     PAYLOAD(PALETTE_OF_3 ENTRIES "[" INDICES "| ]")},
    {"a byte to spare", DAMAGED, PAYLOAD(PALETTE_OF_3 ENTRIES INDICES "[ | 00 ]")},
};

/* The three planes of one number, if all `count` repeats have the same. */
#define WIDE(count, low, middle, high)                                                             \
    " 01 #" #count " " low " 01 #" #count " " middle " 01 #" #count " " high " "
#define ALL(count, low) WIDE(count, low, "00", "00")
#define ONE(low) ALL(1, low)
#define TWO(lows) " 00 #2 " lows " 01 #2 00 01 #2 00 "

#define ONE_REPEAT " kind=07 count=#1 literals=#3 "
#define GAP ONE("03")
#define LENGTH ONE("01")
#define DISTANCE ONE("03")
#define LITERALS " filter=00 kind=00 #3 'abc "

static const refusal repeats[] = {
    {"no repeats", DAMAGED,
     PAYLOAD("[" ONE_REPEAT GAP LENGTH DISTANCE LITERALS "| 07 #0 #4 00" PLANE "]")},
    {"as many repeats as bytes", DAMAGED,
     ZEROS(2, "07 [ #1 #1" ONE("01") ONE("01") ONE("01") "| #2 #1" TWO("01 00") ALL(2, "01")
                  ALL(2, "01") "]" BLANK(1))},
    {"65,537 repeats", DAMAGED,
     ZEROS(140000, "07 [ #65536 #74464" ALL(65536, "01") ALL(65536, "01") ALL(65536, "01")
                       BLANK(74464) "| #65537 #74463" ALL(65537, "01") ALL(65537, "01")
                           ALL(65537, "01") BLANK(74463) "]")},
    {"a count wrong by 2^32", DAMAGED,
     PAYLOAD("07 [ #1 | #4294967297 ] #3" GAP LENGTH DISTANCE LITERALS)},
    {"no literals", DAMAGED,
     ZEROS(4, "07 #1 [ #1" ONE("01") ONE("03") ONE("01") BLANK(1) "| #0" ONE("00") ONE("04")
                  ONE("01") "00 ]")},
    {"literals that leave the repeats no room", DAMAGED,
     PAYLOAD("07 #1 [ #3 | #4 ]" GAP LENGTH DISTANCE "[" LITERALS "| 00" PLANE "]")},
    {"a literal size wrong by 2^32", DAMAGED,
     PAYLOAD("07 #1 [ #3 | #4294967299 ]" GAP LENGTH DISTANCE LITERALS)},
    {"a length of 0", DAMAGED,
     ZEROS(4, "07 #2 #2" ALL(2, "01") TWO("[ 01 01 | 02 00 ]") ALL(2, "01") BLANK(2))},
    {"a first distance of 0", DAMAGED,
     ZEROS(4, "07 #2 #2" ALL(2, "01") ALL(2, "01") TWO("[ 01 00 | 00 01 ]") BLANK(2))},
    {"a distance before the start", DAMAGED,
     PAYLOAD(ONE_REPEAT GAP LENGTH ONE("[ 03 | 04 ]") LITERALS)},
    {"a later distance before the start", DAMAGED,
     ZEROS(400, "07 #2 #200" ALL(2, "01") ALL(2, "64") TWO("01 [ 66 | 67 ]") BLANK(200))},
    {"a first gap of 0", DAMAGED,
     ZEROS(4, ONE_REPEAT ONE("[ 01 | 00 ]") LENGTH ONE("01") BLANK(3))},
    {"a distance into the chunk before", DAMAGED,
     HEADER "tag=02 #0 #1 $_ 00 tag=01 #1 #4 {check=$_*4" ONE_REPEAT GAP LENGTH ONE("[ 03 | 04 ]")
         BLANK(3) "} tag=03 #5 $_*5 01"},
    {"a distance wrong by 2^16", DAMAGED,
     PAYLOAD(ONE_REPEAT GAP LENGTH WIDE(1, "03", "00", "[ 00 | 01 ]") LITERALS)},
    {"a length wrong by 2^16", DAMAGED,
     PAYLOAD(ONE_REPEAT GAP WIDE(1, "01", "00", "[ 00 | 01 ]") DISTANCE LITERALS)},
    {"a gap wrong by 2^16", DAMAGED,
     PAYLOAD(ONE_REPEAT WIDE(1, "03", "00", "[ 00 | 01 ]") LENGTH DISTANCE LITERALS)},
    {"lengths whose sum is wrong by 2^32", DAMAGED,
     ZEROS(1024, "07 #512 #512" ALL(512, "01") WIDE(512, "01", "00", "[ 00 | 80 ]") ALL(512, "01")
                     BLANK(512))},
    {"the literals run out", DAMAGED,
     ZEROS(400,
           "07 #1 #3" ONE("[ 03 | 04 ]") WIDE(1, "[ 8D | 8C ]", "01", "00") DISTANCE BLANK(3))},
    {"too much content", DAMAGED, PAYLOAD(ONE_REPEAT GAP ONE("[ 01 | 02 ]") DISTANCE LITERALS)},
    {"too much content in the last literals", DAMAGED,
     ZEROS(4, ONE_REPEAT ONE("01") ONE("[ 01 | 02 ]") ONE("01") BLANK(3))},
    {"too little content", DAMAGED, ZEROS(5, ONE_REPEAT GAP ONE("[ 02 | 01 ]") DISTANCE BLANK(3))},
    {"literals in repeats", DAMAGED,
     ZEROS(4, ONE_REPEAT GAP LENGTH DISTANCE "[" BLANK(3) "| 07 #1 #2" ONE("01") LENGTH ONE("01")
                  BLANK(2) "]")},
    {"literals of kind 12", NEWER,
     PAYLOAD(ONE_REPEAT GAP LENGTH DISTANCE "[ 00 | 0C ] kind=00 #3 'abc")},
    {"literals with predictor 4", DAMAGED,
     PAYLOAD(ONE_REPEAT GAP LENGTH DISTANCE "[ 00 |" PREDICTOR_4 "] 00 #3 'abc")},
    {"a wrong index among the literals", DAMAGED,
     PAYLOAD(ONE_REPEAT GAP LENGTH DISTANCE PALETTE_OF_3 ENTRIES "00 00 #3 01 02 [ 00 | 03 ]")},
    {"the payload ends in the fields", DAMAGED,
     PAYLOAD("07 #1 [ #3" GAP LENGTH DISTANCE LITERALS "| ]")},
    {"the payload ends in the planes", DAMAGED,
     PAYLOAD(ONE_REPEAT GAP LENGTH "[" DISTANCE LITERALS "| ]")},
    {"the payload ends before the literals", DAMAGED,
     PAYLOAD(ONE_REPEAT GAP LENGTH DISTANCE "[" LITERALS "| ]")},
    {"a byte to spare", DAMAGED, PAYLOAD(ONE_REPEAT GAP LENGTH DISTANCE LITERALS "[ | 00 ]")},
};

TEST_OF(maps)
TEST_OF(shapes)
TEST_OF(palettes)
TEST_OF(repeats)

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rules_of_maps),
        cmocka_unit_test(rules_of_shapes),
        cmocka_unit_test(rules_of_palettes),
        cmocka_unit_test(rules_of_repeats),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
