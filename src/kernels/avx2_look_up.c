/* Table look-ups with AVX2, for whole bytes and for packed fields. A shuffle covers a row of 16. */
#include <immintrin.h>

#include "kernels/levels.h"

static ALWAYS_INLINE __m256i load_row(const uint8_t *row)
{
    return _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)row));
}

/* A saturating addition pushes every index that is not in the row over 127, where it picks 0. */
static ALWAYS_INLINE __m256i pick_from_row(__m256i row, __m256i start, __m256i indices)
{
    return _mm256_shuffle_epi8(
        row, _mm256_adds_epu8(_mm256_sub_epi8(indices, start), _mm256_set1_epi8(0x70)));
}

/*
 * Each half of the table is looked up at falling indices. A shuffle gives 0 once its index is
 * negative, so with each row held as its change from the one before, the results add up to the
 * entry.
 */
static void translate_by_all_rows(uint8_t *dst, const uint8_t *src, size_t size,
                                  const uint8_t map[256])
{
    __m256i changes[16];
    for (size_t row = 0; row < 16; row++) {
        changes[row] = load_row(map + 16 * row) ^
                       (row % 8 == 0 ? _mm256_setzero_si256() : load_row(map + 16 * row - 16));
    }
    for (size_t i = 0; i < size; i += 32) {
        const __m256i bytes = _mm256_loadu_si256((const __m256i *)(src + i));
        __m256i indices = bytes & _mm256_set1_epi8(0x7F);
        __m256i low = _mm256_setzero_si256();
        __m256i high = _mm256_setzero_si256();
#pragma GCC unroll 8
        for (size_t row = 0; row < 8; row++) {
            low ^= _mm256_shuffle_epi8(changes[row], indices);
            high ^= _mm256_shuffle_epi8(changes[8 + row], indices);
            indices = _mm256_sub_epi8(indices, _mm256_set1_epi8(16));
        }
        _mm256_storeu_si256((__m256i *)(dst + i), _mm256_blendv_epi8(low, high, bytes));
    }
}

/* Rows that hold only zeros are left out, if they are many. */
void huff_avx2_translate(uint8_t *dst, const uint8_t *src, size_t size, const uint8_t map[256])
{
    enum { MOST_PICKED = 9 };
    __m256i entries[16];
    __m256i starts[16];
    size_t rows = 0;
    for (size_t start = 0; start < 256; start += 16) {
        entries[rows] = load_row(map + start);
        starts[rows] = _mm256_set1_epi8((char)start);
        rows += !_mm256_testz_si256(entries[rows], entries[rows]);
    }
    if (rows > MOST_PICKED) {
        translate_by_all_rows(dst, src, size, map);
        return;
    }
    for (size_t i = 0; i < size; i += 64) {
        const __m256i *const bytes = (const __m256i *)(src + i);
        __m256i found[2] = {_mm256_setzero_si256(), _mm256_setzero_si256()};
        for (size_t row = 0; row < rows; row++) {
            found[0] |= pick_from_row(entries[row], starts[row], _mm256_loadu_si256(bytes));
            found[1] |= pick_from_row(entries[row], starts[row], _mm256_loadu_si256(bytes + 1));
        }
        _mm256_storeu_si256((__m256i *)(dst + i), found[0]);
        _mm256_storeu_si256((__m256i *)(dst + i) + 1, found[1]);
    }
}

/* The 32 nibbles of 16 bytes, one in each byte. */
static ALWAYS_INLINE __m256i load_nibbles(const uint8_t *bits)
{
    const __m256i bytes = _mm256_cvtepu8_epi16(_mm_loadu_si128((const __m128i *)bits));
    return (bytes | _mm256_slli_epi16(bytes, 4)) & _mm256_set1_epi8(0x0F);
}

/* A nibble holds two fields of 2 bits, so it has a table for each, and the results interleave. */
static void unpack_pairs(uint8_t *dst, const uint8_t *bits, size_t size, const uint8_t *symbols)
{
    const __m256i firsts = _mm256_shuffle_epi8(load_row(symbols), _mm256_set1_epi32(0x03020100));
    const __m256i seconds = _mm256_shuffle_epi8(
        load_row(symbols),
        _mm256_broadcastsi128_si256(_mm_setr_epi32(0, 0x01010101, 0x02020202, 0x03030303)));
    for (size_t i = 0; i < size; i += 64, bits += 16) {
        const __m256i nibbles =
            _mm256_permute4x64_epi64(load_nibbles(bits), _MM_SHUFFLE(3, 1, 2, 0));
        const __m256i first = _mm256_shuffle_epi8(firsts, nibbles);
        const __m256i second = _mm256_shuffle_epi8(seconds, nibbles);
        _mm256_storeu_si256((__m256i *)(dst + i), _mm256_unpacklo_epi8(first, second));
        _mm256_storeu_si256((__m256i *)(dst + i) + 1, _mm256_unpackhi_epi8(first, second));
    }
}

/*
 * Each 16-bit lane takes the two bytes that hold one field, and a multiplication moves the field
 * to its top byte. Even fields and odd fields have a vector each.
 */
typedef uint16_t lanes16 __attribute__((vector_size(32)));
typedef struct field_plan {
    lanes16 places[2];
    lanes16 factors[2];
} field_plan;

/* 32 narrow fields lie within 16 bytes. Of wide ones, each half of a vector loads its own. */
enum { MOST_NARROW = 4 };

static ALWAYS_INLINE field_plan plan_fields(size_t width)
{
    field_plan plan = {{{0}}, {{0}}};
#pragma GCC unroll 32
    for (size_t field = 0; field < 32; field++) {
        const size_t bit = (width <= MOST_NARROW ? field : field % 16) * width;
        plan.places[field % 2][field / 2] = (uint16_t)(bit / 8 | (bit / 8 + 1) << 8);
        plan.factors[field % 2][field / 2] = (uint16_t)(256 >> bit % 8);
    }
    return plan;
}

static ALWAYS_INLINE __m256i load_fields(const field_plan *plan, const uint8_t *bits, size_t width)
{
    const __m256i packed =
        width <= MOST_NARROW
            ? load_row(bits)
            : _mm256_loadu2_m128i((const __m128i *)(bits + 2 * width), (const __m128i *)bits);
    const lanes16 even = (lanes16)_mm256_shuffle_epi8(packed, (__m256i)plan->places[0]);
    const lanes16 odd = (lanes16)_mm256_shuffle_epi8(packed, (__m256i)plan->places[1]);
    const uint16_t mask = (uint16_t)((1U << width) - 1);
    return (__m256i)((even * plan->factors[0] >> 8 & mask) |
                     (odd * plan->factors[1] & (uint16_t)(mask << 8)));
}

static ALWAYS_INLINE __m256i look_up(const uint8_t *table, size_t rows, __m256i indices)
{
    if (rows == 1) {
        return _mm256_shuffle_epi8(load_row(table), indices);
    }
    __m256i found = _mm256_setzero_si256();
    for (size_t start = 0; start < 16 * rows; start += 16) {
        found |= pick_from_row(load_row(table + start), _mm256_set1_epi8((char)start), indices);
    }
    return found;
}

/* Gives the lanes that are 255 in `chosen` the next bytes at *branch, and moves that on. */
static ALWAYS_INLINE __m256i take_from(const uint8_t **branch, __m256i chosen, __m256i others)
{
    /* Running counts over four lanes, then eight, then each half. */
    __m256i counts = _mm256_mullo_epi32(_mm256_abs_epi8(chosen), _mm256_set1_epi32(0x01010101));
    counts = _mm256_add_epi8(
        counts, _mm256_shuffle_epi8(counts, _mm256_broadcastsi128_si256(
                                                _mm_setr_epi32(-1, 0x03030303, -1, 0x0B0B0B0B))));
    counts = _mm256_add_epi8(
        counts, _mm256_shuffle_epi8(counts, _mm256_broadcastsi128_si256(
                                                _mm_setr_epi32(-1, -1, 0x07070707, 0x07070707))));
    const uint32_t lanes = (uint32_t)_mm256_movemask_epi8(chosen);
    const __m256i bytes = _mm256_loadu2_m128i(
        (const __m128i *)(*branch + _mm_popcnt_u64(lanes & 0xFFFF)), (const __m128i *)*branch);
    *branch += _mm_popcnt_u64(lanes);
    return _mm256_blendv_epi8(others, _mm256_shuffle_epi8(bytes, _mm256_add_epi8(counts, chosen)),
                              chosen);
}

static ALWAYS_INLINE void unpack_fields(uint8_t *restrict dst, const uint8_t *bits, size_t size,
                                        const uint8_t *symbols, const uint8_t *branch,
                                        bool has_branch, size_t width)
{
    const field_plan plan = plan_fields(width);
    const __m256i full = _mm256_set1_epi8((char)((1U << width) - 1));
#pragma GCC unroll 2
    for (size_t i = 0; i < size; i += 32, bits += 4 * width) {
        const __m256i fields = width == 4 ? load_nibbles(bits) : load_fields(&plan, bits, width);
        __m256i found = look_up(symbols, ((1U << width) + 15) / 16, fields);
        if (has_branch) {
            found = take_from(&branch, _mm256_cmpeq_epi8(fields, full), found);
        }
        _mm256_storeu_si256((__m256i *)(dst + i), found);
    }
}

void huff_avx2_unpack(uint8_t *dst, const uint8_t *bits, size_t size, uint32_t width,
                      const uint8_t *symbols, const uint8_t *branch)
{
    if (width == 8) {
        huff_avx2_translate(dst, bits, size, symbols);
    } else if (branch != NULL) {
        FOR_FIELD_WIDTH(width, unpack_fields, dst, bits, size, symbols, branch, true);
    } else if (width == 2) {
        unpack_pairs(dst, bits, size, symbols);
    } else {
        FOR_FIELD_WIDTH(width, unpack_fields, dst, bits, size, symbols, NULL, false);
    }
}
