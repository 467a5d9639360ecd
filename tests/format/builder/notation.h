/* Makes bytes from annotated text, so that a test can spell out its input. */
#ifndef HUFF_TESTS_NOTATION_H
#define HUFF_TESTS_NOTATION_H

#include "support/support.h"

/*
 * The words of `text` are set apart by spaces:
 *
 *   4F               a byte
 *   #300             a varint
 *   'abc             these characters, with _ for a zero byte
 *   $abc             their CRC, as a u32
 *   %011             bits, from the highest of a byte; any other word pads them with zeros
 *   name=WORD        WORD; the name is for the reader
 *   WORD*3           WORD three times; $a*3 is $aaa
 *   { ... }          the size of what is inside, as a varint, and then that
 *   ( ... )          what is inside, and then its CRC
 *   [ ... | ... ]    the first choice, or the second if `broken`
 */
byte_array spell(const char *text, bool broken);

#endif
