/* The rules of fields, multiples, masks and classes. */
#include "refusal.h"

#define RUN(size) " kind=01 #" #size " 00 "

/* Two records, each of a key and four bytes. */
#define FIELDS_OF(text) ZEROS(10, "kind=08 " text)
#define COUNTS " fields=02 key=00 runs=01 "
#define KEY " width=#1 classes=01 "
#define WIDE " width=#4 classes=01 "
#define DEALT " width=#4 classes=02 cut=80 key_mask=FF "
#define ROWS " gap=#0 rows=#2 "
#define PLANES RUN(2) RUN(8)
#define FOUR_BYTES RUN(1) RUN(1) RUN(1) RUN(1)
#define ONE_FIELD(width) " kind=08 01 00 01 #" #width " 01 "

static const refusal fields[] = {
    {"no fields", DAMAGED, FIELDS_OF("[ 02 | 00 ] 00 01" KEY WIDE ROWS PLANES)},
    {"17 fields", NEWER,
     ZEROS(16, "08 [ 10 | 11 ] 00 01 01*32 #0 #1" FOUR_BYTES FOUR_BYTES FOUR_BYTES FOUR_BYTES)},
    {"a key of fields", DAMAGED, FIELDS_OF("02 [ 01 | 02 ] 01" KEY WIDE ROWS PLANES)},
    {"no runs", DAMAGED,
     FIELDS_OF("02 00 [ 01" KEY WIDE ROWS PLANES "| 00" KEY WIDE BLANK(10) "]")},
    {"33 runs", NEWER, FIELDS_OF("02 00 [ 01 | 21 ]" KEY WIDE ROWS PLANES)},
    {"a reserved value comes before damage", NEWER,
     FIELDS_OF("02 [ 00 01 | 02 21 ]" KEY WIDE ROWS PLANES)},
    {"a width of 0", DAMAGED,
     FIELDS_OF(COUNTS "[" KEY WIDE ROWS PLANES "| #0 01 #5 01" ROWS RUN(10) "]")},
    {"a length of 4", DAMAGED,
     ZEROS(20, "[" ONE_FIELD(5) "#0 #4 |" ONE_FIELD(4) "#0 #5 ]" RUN(20))},
    {"a length of 4,097", DAMAGED,
     ZEROS(4097, "08" COUNTS KEY "[ #4095 01 #0 #1" BLANK(1) RUN(1)
                     RUN(4095) "| #4096 01 #0 #1" RUN(1) RUN(4096) "]")},
    {"no classes", DAMAGED, FIELDS_OF(COUNTS KEY "#4 [ 01 | 00 ]" ROWS PLANES)},
    {"five classes", NEWER,
     FIELDS_OF(COUNTS KEY
               "#4 [ 04 01 02 03 | 05 01 02 03 04 ] FF" ROWS RUN(2) "#2" RUN(8) "#0 #0")},
    {"a cut of 0", DAMAGED,
     FIELDS_OF(COUNTS KEY "#4 02 [ 01 | 00 ] FF" ROWS RUN(2) "[ #2 | #0 ]" RUN(8))},
    {"two equal cuts", DAMAGED,
     FIELDS_OF(COUNTS KEY "#4 03 07 [ 08 | 07 ] FF" ROWS RUN(2) "#2" RUN(8) "#0")},
    {"a wide key", DAMAGED,
     FIELDS_OF(COUNTS "[" KEY DEALT ROWS RUN(2) "#2" RUN(8) "| #2 01 #3 02 80 FF" ROWS RUN(
         4) "#2" RUN(6) "]")},
    {"a key with classes", DAMAGED,
     FIELDS_OF(COUNTS "#1 [ 01 | 02 80 FF ]" WIDE ROWS "[ | #2 ]" PLANES)},
    {"a run of no rows", DAMAGED,
     FIELDS_OF("02 00 02" KEY WIDE "[ #0 #1 #0 #1 | #0 #2 #0 #0 ]" PLANES)},
    {"a run past the end", DAMAGED, FIELDS_OF(COUNTS KEY WIDE "[ #0 | #1 ] #2" PLANES)},
    {"a gap past the end", DAMAGED, FIELDS_OF(COUNTS KEY WIDE "[ #0 | #11 ] #2" PLANES)},
    {"a gap wrong by 2^32", DAMAGED, FIELDS_OF(COUNTS KEY WIDE "[ #0 | #4294967296 ] #2" PLANES)},
    {"a payload for no loose bytes", DAMAGED,
     FIELDS_OF(COUNTS KEY WIDE ROWS "[ | filter=00 ]" PLANES)},
    {"loose bytes in fields", DAMAGED,
     ZEROS(10, ONE_FIELD(5) "#0 #1 [ 00 |" ONE_FIELD(5) "#0 #1 ]" RUN(5) RUN(5))},
    {"a class of more than all", DAMAGED,
     FIELDS_OF(COUNTS KEY DEALT ROWS RUN(2) "[ #2" RUN(8) "| #3" RUN(12) "]")},
    {"a class that its keys overfill", DAMAGED,
     FIELDS_OF(COUNTS KEY DEALT ROWS RUN(2) "[ #2" RUN(8) "| #1" RUN(4) RUN(4) "]")},
    {"a missing plane", DAMAGED, FIELDS_OF(COUNTS KEY WIDE ROWS RUN(2) "[" RUN(8) "| ]")},
};

/* Two elements of four bytes. */
#define MULTIPLES_OF(text) ZEROS(8, "kind=09 " text)
#define INTEGERS " width=04 skip=00 big_endian=00 operation=00 00*24 "
#define FLOATS(unit, offset) MULTIPLES_OF("04 00 00 01 " unit " " offset " origin=00*8" EXACT)
#define ONE " 00*6 F0 3F "
#define EXACT BLANK(8) " count=#0 "
#define BITS(byte) " kind=00 #1 " byte " "

static const refusal multiples[] = {
    {"width 2", NEWER, MULTIPLES_OF("[ 04 | 02 ] 00 00 00 00*24" EXACT)},
    {"a skip of width", NEWER, MULTIPLES_OF("04 [ 00 | 04 ] 00 00 00*24" EXACT)},
    {"big-endian 2", NEWER, MULTIPLES_OF("04 00 [ 01 | 02 ] 00 00*24" EXACT)},
    {"operation 3", NEWER, MULTIPLES_OF("04 00 00 [ 02 | 03 ]" ONE "00*16" EXACT)},
    {"a unit of 0", DAMAGED, FLOATS("[" ONE "| 00*8 ]", "00*8")},
    {"a negative unit", DAMAGED, FLOATS("00*6 F0 [ 3F | BF ]", "00*8")},
    {"a unit below 2^-511", DAMAGED, FLOATS("[ 00*7 20 | FF*7 1F ]", "00*8")},
    {"a unit of 2^513", DAMAGED, FLOATS("[ FF*7 5F | 00*7 60 ]", "00*8")},
    {"a unit that is NaN", DAMAGED, FLOATS("00*6 F8 [ 3F | 7F ]", "00*8")},
    {"an offset of -0", DAMAGED, FLOATS(ONE, "00*7 [ 00 | 80 ]")},
    {"an offset below 2^-511", DAMAGED, FLOATS(ONE, "[ 00*7 20 | FF*7 1F ]")},
    {"an offset of -2^513", DAMAGED, FLOATS(ONE, "[ 00*8 | 00*7 E0 ]")},
    {"no elements", DAMAGED,
     ZEROS(4, "09 [ 04 00 00 00 00*24" BLANK(4) "| 08 00 00 00 00*24 00*4 00 ] #0")},
    {"quotients in multiples", DAMAGED,
     MULTIPLES_OF(INTEGERS "[ | 09" INTEGERS "]" EXACT "[ | #0 ]")},
    {"more corrections than elements", DAMAGED,
     MULTIPLES_OF(INTEGERS BLANK(8) "[ #2" BLANK(8) "| #3" BLANK(12) "]" BITS("07"))},
    {"corrections in a palette", DAMAGED,
     MULTIPLES_OF(INTEGERS BLANK(8) "#1 [ | 06 04 00 #1" BLANK(4) "] [" BLANK(4) "|" BLANK(
         1) "]" BITS("01"))},
    {"too few bits set", DAMAGED,
     MULTIPLES_OF(INTEGERS BLANK(8) "#1" BLANK(4) BITS("[ 06 | 04 ]"))},
    {"too many bits set", DAMAGED,
     MULTIPLES_OF(INTEGERS BLANK(8) "#1" BLANK(4) BITS("[ 02 | 03 ]"))},
    {"a bitmap for no corrections", DAMAGED, MULTIPLES_OF(INTEGERS EXACT "[ |" BITS("00") "]")},
    {"the payload ends in the origin", DAMAGED, MULTIPLES_OF("04 00 00 00 00*23 [ 00" EXACT "| ]")},
};

/* Four elements of two bytes. */
#define MASK_OF(text) ZEROS(8, "kind=0A " text)
#define PAIRS " width=02 skip=00 common=00*2 "
#define ONE_OTHER " count=#1" BLANK(2) BITS("01")

static const refusal masks[] = {
    {"width 1", NEWER, MASK_OF("[" PAIRS ONE_OTHER "| 01 00 00 #1" BLANK(1) BITS("01") "]")},
    {"width 3", NEWER, MASK_OF("[ 02 | 03 ] 00 00*2" ONE_OTHER)},
    {"a skip of width", NEWER, MASK_OF("02 [ 01 | 02 ] 00*2 00*2" ONE_OTHER)},
    {"no others", DAMAGED, MASK_OF(PAIRS "[" ONE_OTHER "| #0 00" BITS("00") "]")},
    {"more others than elements", DAMAGED,
     MASK_OF(PAIRS "[ #4" BLANK(8) "| #5" BLANK(10) "]" BITS("1F"))},
    {"only spare bits set", DAMAGED, MASK_OF(PAIRS "#1" BLANK(2) BITS("[ 18 | 10 ]"))},
    {"too many bits set", DAMAGED, MASK_OF(PAIRS "#1" BLANK(2) BITS("[ 08 | 09 ]"))},
    {"three masks deep", DAMAGED,
     MASK_OF(PAIRS "#1 0A" PAIRS "[ | #1 0A" PAIRS "]" ONE_OTHER BITS("01") "[ |" BITS("01") "]")},
    {"a rest of kind 12", NEWER, MASK_OF(PAIRS "#1 [ 00 | 0C ]" RUN(2) BITS("01"))},
    {"the payload ends before the bitmap", DAMAGED,
     MASK_OF(PAIRS "#1" BLANK(2) "[" BITS("01") "| ]")},
};

/* The base is the content, whose two elements have the keys a and c, or b and a after a shift. */
#define BASED(text) HEADER " tag=04 #0 #4 {check=$abca ( #0 $abca ) " text " } " END
#define BY_LOW_BYTE " kind=0B width=02 skip=00 shift=00 "
#define WHOLE " classes=01" RUN(2)

static const refusal classes[] = {
    {"width 1", NEWER, BASED("0B [ 02 00 00" WHOLE WHOLE "| 01 00 00 01" RUN(4) "]")},
    {"a skip of width", NEWER, BASED("0B 02 [ 00 | 02 ] 00" WHOLE WHOLE)},
    {"a shift past the top byte", NEWER, BASED("0B 02 00 [ 08 | 09 ]" WHOLE WHOLE)},
    {"no classes", DAMAGED, BASED(BY_LOW_BYTE WHOLE "[ 01 | 00 ]" RUN(2))},
    {"five classes", NEWER,
     BASED(BY_LOW_BYTE WHOLE "[ 04 01 02 03 | 05 01 02 03 04 #0 ] #0 #0 #0" RUN(2))},
    {"a key on a cut is above it", DAMAGED,
     BASED(BY_LOW_BYTE "02 [ 'c | 'd ] #1" RUN(1) RUN(1) WHOLE)},
    {"the last class runs out", DAMAGED,
     BASED(BY_LOW_BYTE "02 [ 'b | 'a ] #1" RUN(1) RUN(1) WHOLE)},
    {"keys from the wrong bits", DAMAGED,
     BASED("0B 02 00 [ 00 | 08 ] 02 'c #1" RUN(1) RUN(1) WHOLE)},
    {"a class of more than all", DAMAGED,
     BASED(BY_LOW_BYTE "02 FF [ #2" RUN(2) "| #3" RUN(3) "]" WHOLE)},
    {"a missing plane", DAMAGED, BASED(BY_LOW_BYTE WHOLE "[" WHOLE "| ]")},
    {"a mask after a base's fields", DAMAGED,
     BASED("[" BY_LOW_BYTE WHOLE WHOLE "| 0A 02 00 'ab #1 00 00 #2 'ca" BITS("02") "]")},
    {"classes with no base", DAMAGED, ZEROS(4, "[" BLANK(4) "|" BY_LOW_BYTE WHOLE WHOLE "]")},
};

TEST_OF(fields)
TEST_OF(multiples)
TEST_OF(masks)
TEST_WITH_BASE(classes, "'abca")

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rules_of_fields),
        cmocka_unit_test(rules_of_multiples),
        cmocka_unit_test(rules_of_masks),
        cmocka_unit_test(rules_of_classes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
