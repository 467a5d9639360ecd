/* The rules of frames, chunks, plain filters and coded blocks. */
#include "refusal.h"

#define CHUNK " tag=02 offset=#0 size=#4 check=$abca 'abca "
#define FRAME HEADER CHUNK END

#define FIRST_HALF " tag=02 offset=#0 size=#2 check=$ab 'ab "
#define SECOND_HALF " tag=02 offset=#2 size=#2 check=$ca 'ca "

#define BODY(kind, text) BLOCKS("kind=" #kind " size=#4 { " text " }")

#define LEAF_A " %1 %01100001 "
#define LEAF_B " %1 %01100010 "
#define LEAF_C " %1 %01100011 "
#define TRIE " %0 " LEAF_A " %0 " LEAF_B LEAF_C /* a is 0, b is 10, c is 11. */
#define CODE " %0 %10 %11 %0 "
#define GROUPS " root=06 bc=02 "
/* One group of 2 bits picks a, x, y, or the node above b and c. */
#define FAN " %00 " LEAF_A " %101111000 %0 %101111001 %0 " LEAF_B LEAF_C

static const refusal frame_header[] = {
    {"the stream is not empty", TRUNCATED, "[" FRAME "| ]"},
    {"the magic's first byte", NOT_THIS_FORMAT, "[ 89 | 09 ] 'HUF 01 00" CHUNK END},
    {"the magic's last byte", NOT_THIS_FORMAT, "89 [ 'HUF | 'HUT ] 01 00" CHUNK END},
    {"a short stranger is not a cut frame", NOT_THIS_FORMAT, "[" FRAME "| 'hi ]"},
    {"zeros are not a stream", NOT_THIS_FORMAT, "[" FRAME "| 00*20 ]"},
    {"zeros cannot come first", NOT_THIS_FORMAT, "[ | 00 ]" FRAME},
    {"version 0", DAMAGED, MAGIC "[ 01 | 00 ] flags=00" CHUNK END},
    {"version 2", NEWER, MAGIC "[ 01 | 02 ] flags=00" CHUNK END},
    {"version 255", NEWER, MAGIC "[ 01 | FF ] flags=00" CHUNK END},
    {"version 2 in a later frame", NEWER, FRAME MAGIC "[ 01 | 02 ] flags=00" CHUNK END},
    {"flags 4", NEWER, MAGIC "version=01 [ 02 | 04 ]" CHUNK END},
    {"flags 128", NEWER, MAGIC "version=01 [ 00 | 80 ]" CHUNK END},
};

static const refusal between_frames[] = {
    {"a stray byte", TRAILING, FRAME "[ 00 | 01 ]"},
    {"a stray byte after zeros", TRAILING, FRAME "00*5000 [ 00 | 01 ]"},
    {"a frame after zeros", TRAILING, FRAME "[ | 00 ]" FRAME},
    {"a later frame's magic", TRAILING, FRAME "89 [ 'HUF | 'HUX ] 01 00" CHUNK END},
    {"a later frame cut inside its magic", TRUNCATED, FRAME "89 'H [ 'UF 01 00" CHUNK END "| ]"},
    {"offsets start again in each frame", CHUNK_ORDER,
     FRAME HEADER "tag=02 [ #0 | #4 ] size=#4 check=$abca 'abca" END},
    {"the end mark's check starts again in each frame", CHECKSUM,
     FRAME HEADER CHUNK "tag=03 offset=#4 [ $abca | $abcaabca ] closing=01"},
};

static const refusal varints[] = {
    {"an offset ends in 00", DAMAGED, HEADER "tag=02 [ 00 | 80 00 ] size=#4 check=$abca 'abca" END},
    {"a size ends in 00", DAMAGED, HEADER "tag=02 offset=#0 [ 04 | 84 00 ] check=$abca 'abca" END},
    {"a payload size ends in 00", DAMAGED,
     HEADER "tag=01 offset=#0 size=#4 [ 07 | 87 00 ] check=$abca filter=00" PLANE END},
    {"an end mark's offset ends in 00", DAMAGED, HEADER CHUNK "tag=03 [ 04 | 84 00 ] $abca 01"},
    {"a block's size ends in 00", DAMAGED, BLOCKS("kind=00 [ 04 | 84 00 ] 'abca")},
    {"a body size ends in 00", DAMAGED, BLOCKS("kind=02 size=#4 [ 05 | 85 00 ]" TRIE CODE)},
    {"nine bytes are a number", CHUNK_ORDER, HEADER CHUNK "tag=03 [ 04 | 84 80*7 01 ] $abca 01"},
    {"ten bytes are not", DAMAGED, HEADER CHUNK "tag=03 [ 04 | 84 80*8 02 ] $abca 01"},
};

static const refusal chunks[] = {
    {"tag 0", DAMAGED, HEADER "[ 02 | 00 ] offset=#0 size=#4 check=$abca 'abca" END},
    {"tag 8", NEWER, HEADER "[ 02 | 08 ] offset=#0 size=#4 check=$abca 'abca" END},
    {"tag 255, after a chunk", NEWER, HEADER CHUNK "[ 03 | FF ] offset=#4 check=$abca 01"},
    {"the first offset", CHUNK_ORDER, HEADER "tag=02 [ #0 | #1 ] size=#4 check=$abca 'abca" END},
    {"an offset wrong by 2^32", CHUNK_ORDER,
     HEADER "tag=02 [ #0 | #4294967296 ] size=#4 check=$abca 'abca" END},
    {"a lost first chunk", CHUNK_ORDER, HEADER "[" FIRST_HALF "| ]" SECOND_HALF END},
    {"a lost last chunk", CHUNK_ORDER, HEADER FIRST_HALF "[" SECOND_HALF "| ]" END},
    {"a repeated chunk", CHUNK_ORDER, HEADER FIRST_HALF "[ |" FIRST_HALF "]" SECOND_HALF END},
    {"swapped chunks", CHUNK_ORDER,
     HEADER "[" FIRST_HALF SECOND_HALF "|" SECOND_HALF FIRST_HALF "]" END},
    {"an empty stored chunk", DAMAGED, HEADER "[ | tag=02 offset=#0 size=#0 check=$ ]" CHUNK END},
    {"an empty coded chunk", DAMAGED,
     HEADER "[ | tag=01 offset=#0 size=#0 {check=$ filter=00 } ]" CHUNK END},
    {"a stored chunk's greatest size", DAMAGED,
     HEADER "tag=02 #0 [ #262144 $a*262144 'a*262144 tag=03 #262144 $a*262144"
            "          | #262145 $a*262145 'a*262145 tag=03 #262145 $a*262145 ] 01"},
    {"a coded chunk's greatest size", DAMAGED,
     HEADER "tag=01 #0 [ #262144 {$a*262144 00 kind=01 #262144 'a } tag=03 #262144 $a*262144"
            "          | #262145 {$a*262145 00 kind=01 #262145 'a } tag=03 #262145 $a*262145 ] 01"},
    {"a size wrong by 2^32", DAMAGED, HEADER "tag=02 #0 [ #4 | #4294967300 ] $abca 'abca" END},
    {"an empty payload", DAMAGED, PAYLOAD("[ filter=00" PLANE "| ]")},
    {"a payload's greatest size", DAMAGED,
     HEADER "01 #0 [ #262139 #262144 $a*262139 00 00 #262139 'a*262139 03 #262139 $a*262139"
            "      | #262140 #262145 $a*262140 00 00 #262140 'a*262140 03 #262140 $a*262140 ] 01"},
    {"a payload with a byte to spare", DAMAGED, BLOCKS(PLANE "[ | 00 ]")},
    {"a stored chunk's check", CHECKSUM, HEADER "tag=02 #0 #4 [ $abca | $abcb ] 'abca" END},
    {"a stored chunk's content", CHECKSUM, HEADER "tag=02 #0 #4 $abca [ 'abca | 'abcb ]" END},
    {"a coded chunk's content", CHECKSUM, BODY(02, TRIE "%0 [ %10 %11 | %11 %10 ] %0")},
};

static const refusal end_marks[] = {
    {"no end mark", TRUNCATED, HEADER CHUNK "[" END "| ]"},
    {"zeros for an end mark", DAMAGED, HEADER CHUNK "[" END "| 00*7 ]"},
    {"a frame for an end mark", NEWER, HEADER CHUNK "[" END "| ]" FRAME},
    {"the offset", CHUNK_ORDER, HEADER CHUNK "tag=03 [ #4 | #5 ] check=$abca closing=01"},
    {"the check", CHECKSUM, HEADER CHUNK "tag=03 offset=#4 [ $abca | $abcb ] closing=01"},
    {"an empty frame's check", CHECKSUM, HEADER "tag=03 offset=#0 [ $ | $a ] closing=01"},
    {"a chunk from another frame", CHECKSUM,
     HEADER FIRST_HALF "tag=02 offset=#2 size=#2 [ $ca 'ca | $xy 'xy ]" END},
    {"no closing", TRUNCATED, HEADER CHUNK "tag=03 offset=#4 check=$abca [ 01 | ]"},
    {"closing 00", DAMAGED, HEADER CHUNK "tag=03 offset=#4 check=$abca [ 01 | 00 ]"},
    {"closing 02", DAMAGED, HEADER CHUNK "tag=03 offset=#4 check=$abca [ 01 | 02 ]"},
    {"closing 03", DAMAGED, HEADER CHUNK "tag=03 offset=#4 check=$abca [ 01 | 03 ]"},
};

/* The fields are kind, width, planes, distance, skip and big-endian. */
static const refusal filters[] = {
    {"kind 12", NEWER, FILTER("[ 04 | 0C ] 01 01 01 00 00", ONE_PLANE)},
    {"kind 255", NEWER, FILTER("[ 00 | FF ]", ONE_PLANE)},
    {"width 0", NEWER, FILTER("03 [ 01 | 00 ] 02 01 00 00", TWO_PLANES)},
    {"width 3", NEWER, FILTER("03 [ 02 | 03 ] 04 01 00 00", FOUR_PLANES)},
    {"width 16", NEWER, FILTER("03 [ 02 02 | 10 10 ] 01 00 00", TWO_PLANES)},
    {"width 2 for kind 1", NEWER, FILTER("01 [ 01 | 02 ] 02 00 00 00", TWO_PLANES)},
    {"no planes", NEWER, FILTER("03 01 [ 01 | 00 ] 01 00 00", ONE_PLANE)},
    {"3 planes", NEWER, FILTER("03 01 [ 02 | 03 ] 01 00 00", TWO_PLANES)},
    {"16 planes", NEWER, FILTER("03 01 [ 02 | 10 ] 01 00 00", TWO_PLANES)},
    {"fewer planes than width", NEWER, FILTER("03 [ 02 | 04 ] 02 01 00 00", TWO_PLANES)},
    {"1 plane for kind 1", NEWER, FILTER("[ 02 | 01 ] 01 01 00 00 00", ONE_PLANE)},
    {"a distance for kind 1", NEWER, FILTER("01 01 02 [ 00 | 01 ] 00 00", TWO_PLANES)},
    {"a distance for kind 2", NEWER, FILTER("02 02 02 [ 00 | 01 ] 00 00", TWO_PLANES)},
    {"distance 0 for kind 3", NEWER, FILTER("03 02 02 [ 01 | 00 ] 00 00", TWO_PLANES)},
    {"distance 0 for kind 4", NEWER, FILTER("04 02 02 [ 01 | 00 ] 00 00", TWO_PLANES)},
    {"distance 5 for kind 3", NEWER, FILTER("03 02 02 [ 04 | 05 ] 00 00", TWO_PLANES)},
    {"distance 5 for kind 4", NEWER, FILTER("04 02 02 [ 04 | 05 ] 00 00", TWO_PLANES)},
    {"a skip of width", NEWER, FILTER("03 01 02 01 [ 00 | 01 ] 00", TWO_PLANES)},
    {"big-endian 2", NEWER, FILTER("03 02 02 01 00 [ 01 | 02 ]", TWO_PLANES)},
    {"the payload ends in the fields", DAMAGED, FILTER("03 02 02 01 00 [ 00", TWO_PLANES "| ]")},
    {"the payload ends in the head", DAMAGED, FILTER("03 08 08 01 05 00 00*4 [ 00 00*3 | ]", "")},
    {"the payload ends in the tail", DAMAGED, FILTER("03 08 08 01 05 00 00*5 [ 00*3 | 00*2 ]", "")},
    {"a block in an empty plane", DAMAGED, FILTER("03 08 08 01 05 00 00*8", "[ | 01 #1 00 ]")},
    {"a missing plane", DAMAGED, FILTER("01 01 02 00 00 00", "01 #4 00 [ 01 #4 00 | ]")},
    {"a block across two planes", DAMAGED,
     FILTER("01 01 02 00 00 00", "[" TWO_PLANES "|" ONE_PLANE "]")},
};

static const refusal blocks[] = {
    {"kind 7", NEWER, BLOCKS("[ 00 | 07 ] size=#4 'abca")},
    {"kind 255, after a block", NEWER, BLOCKS("kind=00 #3 'abc [ 01 | FF ] #1 'a")},
    {"no blocks", DAMAGED, BLOCKS("[" PLANE "| ]")},
    {"too few bytes in the plane", DAMAGED, BLOCKS("kind=00 #3 'abc [ kind=01 #1 'a | ]")},
    {"too many bytes in the plane", DAMAGED, BLOCKS("kind=00 #3 'abc kind=01 [ #1 | #2 ] 'a")},
    {"a size wrong by 2^32", DAMAGED, BLOCKS("kind=00 [ #4 | #4294967300 ] 'abca")},
    {"an empty stored block", DAMAGED, BLOCKS("[ | kind=00 #0 ]" PLANE)},
    {"an empty repeat block", DAMAGED, BLOCKS("[ | kind=01 #0 'a ]" PLANE)},
    {"an empty coded block", DAMAGED, BLOCKS("[ | kind=02 #0 {" TRIE "} ]" PLANE)},
    {"the payload ends after a kind", DAMAGED, BLOCKS("kind=00 [ #4 'abca | ]")},
    {"the payload ends in a size", DAMAGED, BLOCKS("kind=00 [ #4 'abca | 84 ]")},
    {"the payload ends in stored bytes", DAMAGED, BLOCKS("kind=00 #4 [ 'abca | 'abc ]")},
    {"the payload ends before a repeated byte", DAMAGED, BLOCKS("00 #3 'abc kind=01 #1 [ 'a | ]")},
    {"the payload ends in a body", DAMAGED, BLOCKS("kind=02 size=#4 [ #5 | #6 ]" TRIE CODE)},
    {"a body size wrong by 2^32", DAMAGED, BLOCKS("kind=02 #4 [ #5 | #4294967301 ]" TRIE CODE)},
    {"an empty body by symbol", DAMAGED, BODY(02, "[" TRIE CODE "| ]")},
    {"an empty body by node", DAMAGED, BODY(03, "[" TRIE GROUPS "| ]")},
    {"kind 4 with no table", DAMAGED, BLOCKS("[" PLANE "| kind=04 #4 { 'abca } ]")},
    {"kind 5 with no table", DAMAGED, BLOCKS("[" PLANE "| kind=05 #4 { 'abca } ]")},
};

/* %0100000000 is a node with a leaf on its left. */
static const refusal bodies[] = {
    {"a lone leaf by symbol", DAMAGED,
     BLOCKS("00 #3 'abc kind=02 #1 { [ %0" LEAF_A LEAF_B "%0 |" LEAF_A "] }")},
    {"a lone leaf by node", DAMAGED,
     BLOCKS("00 #3 'abc kind=03 #1 { [ %0" LEAF_A LEAF_B "00 |" LEAF_A "] }")},
    {"257 leaves by symbol", DAMAGED,
     BODY(02, "%0" TRIE "[ %0100000000*252 | %0100000000*253 ] %100000000 %00 %010 %011 %00")},
    {"257 leaves by node", DAMAGED,
     BODY(03, "%0" TRIE "[ %0100000000*252 | %0100000000*253 ] %100000000 root=00" GROUPS)},
    {"nothing but internal nodes", DAMAGED, BODY(02, "[" TRIE CODE "| 00*100000 ]")},
    {"the body ends in a leaf", DAMAGED, BODY(02, "[" TRIE CODE "| %0" LEAF_A "%1 %011 ]")},
    {"the body ends before a node", DAMAGED, BODY(03, "[" TRIE GROUPS "| %0*7" LEAF_A "]")},
    {"too few code bits", DAMAGED, BODY(02, TRIE "%0 %10 [ %11 %0 | ]")},
    {"the body ends in a codeword", DAMAGED, BODY(02, TRIE "[" CODE "| %0 %0 %1 ]")},
    {"a byte to spare by symbol", DAMAGED, BODY(02, TRIE CODE "[ | 00 ]")},
    {"no groups", DAMAGED, BODY(03, TRIE "[" GROUPS "| ]")},
    {"a missing last group", DAMAGED, BODY(03, TRIE "root=06 [ bc=02 | ]")},
    {"a group that no symbol reaches", DAMAGED, BODY(03, TRIE "[ root=06 | root=00 ] bc=02")},
    {"a fan without its fields", DAMAGED, BODY(03, FAN "[ root=3C bc=02 | ]")},
    {"a fan without its subtree's group", DAMAGED, BODY(03, FAN "root=3C [ bc=02 | ]")},
    {"a byte to spare by node", DAMAGED, BODY(03, TRIE GROUPS "[ | 00 ]")},
};

TEST_OF(frame_header)
TEST_OF(between_frames)
TEST_OF(varints)
TEST_OF(chunks)
TEST_OF(end_marks)
TEST_OF(filters)
TEST_OF(blocks)
TEST_OF(bodies)

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rules_of_frame_header), cmocka_unit_test(rules_of_between_frames),
        cmocka_unit_test(rules_of_varints),      cmocka_unit_test(rules_of_chunks),
        cmocka_unit_test(rules_of_end_marks),    cmocka_unit_test(rules_of_filters),
        cmocka_unit_test(rules_of_blocks),       cmocka_unit_test(rules_of_bodies),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
