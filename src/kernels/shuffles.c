/* The compiler works the tables out, so that they are constant and need no set-up. */
#include "kernels/shuffles.h"

#define ONES(bits) ((uint64_t)__builtin_popcount(bits))
#define IS_SET(bits, i) ((bits) >> (i)&1)
#define ONES_BELOW(bits, i) ONES((bits) & ((1U << (i)) - 1))
#define ZEROS_BELOW(bits, i) ((i)-ONES_BELOW(bits, i))

/* What bit i adds to a word of indices. */
#define CLEAR_PLACE(bits, i) (IS_SET(bits, i) ? 0 : (uint64_t)(i) << 8 * ZEROS_BELOW(bits, i))
#define SET_PLACE(bits, i) (IS_SET(bits, i) ? (uint64_t)(i) << 8 * ONES_BELOW(bits, i) : 0)
#define LANE(bits, i, left, right) ((IS_SET(bits, i) ? (right) : (left)) << 8 * (i))
#define LOW_LANE(bits, i) LANE(bits, i, 255 - ZEROS_BELOW(bits, i), ONES_BELOW(bits, i))
#define HIGH_LANE(bits, i) LANE(bits, i, 247 - ZEROS_BELOW(bits, i), ONES_BELOW(bits, i))
#define JOINED_LANE(bits, i) LANE(bits, i, ZEROS_BELOW(bits, i), 8 + ONES_BELOW(bits, i))

#define WORD(f, b) (f(b, 0) | f(b, 1) | f(b, 2) | f(b, 3) | f(b, 4) | f(b, 5) | f(b, 6) | f(b, 7))

/* clang-format off */
#define PARTITION(bits) {WORD(CLEAR_PLACE, bits), WORD(SET_PLACE, bits)}
#define MERGE_LOW(bits) {WORD(LOW_LANE, bits), ONES(bits) * 0x0101010101010101U}
#define MERGE_HIGH(bits) {0, WORD(HIGH_LANE, bits)}
#define MERGE_JOINED(bits) WORD(JOINED_LANE, bits)

#define ROW(f, h)                                                                                  \
    f(h##0U), f(h##1U), f(h##2U), f(h##3U), f(h##4U), f(h##5U), f(h##6U), f(h##7U),                \
    f(h##8U), f(h##9U), f(h##AU), f(h##BU), f(h##CU), f(h##DU), f(h##EU), f(h##FU)
#define TABLE(f)                                                                                   \
    {ROW(f, 0x0), ROW(f, 0x1), ROW(f, 0x2), ROW(f, 0x3), ROW(f, 0x4), ROW(f, 0x5), ROW(f, 0x6),    \
     ROW(f, 0x7), ROW(f, 0x8), ROW(f, 0x9), ROW(f, 0xA), ROW(f, 0xB), ROW(f, 0xC), ROW(f, 0xD),    \
     ROW(f, 0xE), ROW(f, 0xF)}
/* clang-format on */

_Alignas(64) const shuffle_tables huff_shuffles = {
    TABLE(PARTITION), TABLE(MERGE_LOW), TABLE(MERGE_HIGH), TABLE(MERGE_JOINED), TABLE(ONES),
};
