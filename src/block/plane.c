#include "block/plane.h"

#include "block/map.h"
#include "common/sample.h"

enum {
    MOST_PIECES = 64,
    PIECE_SIZE = 16,
    SAMPLE_SHARE =
        16, /* A smaller block needs a larger gain to repay its trie, so less shows it. */
    /*
     * For uniform bytes, chi-squared is 255 give or take 23. Each 0.01 bit a byte that a code could
     * save adds about 14. Codewords of whole bits miss about 0.03 of that, as on the fractions of
     * floats, and a trie costs 0.02 more. A saving of under 0.12 is not worth the time.
     */
    NOISE_CHI_SQUARED = 255 + 17 * 14
};

/* A few spread-out bytes of noise are nearly all different; most data fails here, and quickly. */
static bool might_be_noise(const uint8_t *src, size_t size)
{
    enum { LOOKS = 48, MOST_REPEATS = 12 }; /* Noise has 4 repeats on average. */
    bool seen[BYTE_VALUES] = {false};
    uint32_t repeats = 0;
    for (size_t look = 0; look < LOOKS; look++) {
        const uint8_t byte = src[sample_position(look, size / LOOKS, 1)];
        repeats += seen[byte];
        seen[byte] = true;
    }
    return repeats <= MOST_REPEATS;
}

static bool is_noise(const block_coder *coder, const uint8_t *src, size_t size)
{
    const size_t pieces = min_size(size / (SAMPLE_SHARE * PIECE_SIZE), MOST_PIECES);
    if (pieces < 4 || (coder->table != NULL && size < SPLIT_UNIT * 2) ||
        !might_be_noise(src, size)) {
        return false;
    }
    /* Each byte adds the number of earlier ones that are equal to it. */
    uint16_t counts[BYTE_VALUES] = {0};
    uint32_t pairs = 0;
    const size_t stride = size / pieces;
    for (size_t piece = 0; piece < pieces; piece++) {
        const uint8_t *const bytes = src + sample_position(piece, stride, PIECE_SIZE);
#pragma GCC unroll 8
        for (size_t i = 0; i < PIECE_SIZE; i++) {
            pairs += counts[bytes[i]]++;
        }
    }
    const uint32_t taken = (uint32_t)pieces * PIECE_SIZE;
    return (2 * pairs + taken) * BYTE_VALUES / taken - taken < NOISE_CHI_SQUARED;
}

/*
 * A filter's first few predictions have nothing to go on. In a plane that is otherwise constant,
 * they would cost every symbol of the block a bit, so there they get a block of their own.
 */
static size_t fixed_block_size(const uint8_t *src, size_t size, size_t done)
{
    enum { LEAD = 8, LEAST_RUN = 256 };
    const size_t block_size = min_size(size - done, FIXED_BLOCK_SIZE - done % FIXED_BLOCK_SIZE);
    const bool is_lead = done == 0 && block_size >= LEAD + LEAST_RUN &&
                         memcmp(src, src + 1, LEAD) != 0 &&
                         memcmp(src + LEAD, src + LEAD + 1, block_size - LEAD - 1) == 0;
    return is_lead ? LEAD : block_size;
}

static uint8_t *write_stored(block_coder *coder, uint8_t *dst, const uint8_t *src, size_t size)
{
    return size == 0 ? dst : huff_block_write(coder, stored_block(size), NULL, dst, src);
}

bool huff_plane_is_noise(const block_coder *coder, const uint8_t *src, size_t size)
{
    size_t done = 0;
    while (done < size && is_noise(coder, src + done, min_size(size - done, FIXED_BLOCK_SIZE))) {
        done += FIXED_BLOCK_SIZE;
    }
    return done >= size && size > 0;
}

uint8_t *huff_plane_write(block_coder *coder, const plane_split *split, uint8_t *dst,
                          const uint8_t *src, size_t size)
{
    /* Stored blocks are held back and joined, so that a plane of noise can be used in place. */
    size_t written = 0;
    for (size_t done = 0, block = 0, block_size = 0; done < size && dst != NULL;
         block++, done += block_size) {
        block_size = split != NULL ? split->size[block] : fixed_block_size(src, size, done);
        if (split == NULL && is_noise(coder, src + done, block_size)) {
            continue;
        }
        if (written == done && huff_map_write_sparse(coder, &dst, src + done, block_size)) {
            written += block_size;
            continue;
        }
        uint32_t counted[BYTE_VALUES];
        const uint32_t *const counts = split != NULL ? split->counts[block] : counted;
        if (split == NULL) {
            coder->kernels->count(counted, src + done, block_size);
        }
        if (!huff_block_is_noise(coder, counts, block_size)) {
            dst = write_stored(coder, dst, src + written, done - written);
            dst = huff_map_or_block_write(coder, counts, dst, src + done, block_size);
            written = done + block_size;
        }
    }
    return write_stored(coder, dst, src + written, size - written);
}

void huff_plane_read(block_coder *coder, field_cursor *cursor, uint8_t *dst, size_t size,
                     size_t room)
{
    for (size_t done = 0; done < size && cursor->status == HUFF_OK;) {
        done += huff_map_or_block_read(coder, cursor, dst + done, 1, size - done, room - done,
                                       OUTERMOST);
    }
}

void huff_plane_count(huff_chunk_info *info, field_cursor *cursor, size_t size)
{
    for (size_t done = 0; done < size && cursor->status == HUFF_OK;) {
        done += huff_map_or_block_count(info, cursor, 1, size - done, 0);
    }
}

const uint8_t *huff_plane_borrow(field_cursor *cursor, size_t size)
{
    field_cursor ahead = *cursor;
    block_header header;
    const uint8_t *const body = huff_block_take(&header, &ahead, size);
    if (body == NULL || header.kind != BLOCK_STORED || header.size != size) {
        return NULL;
    }
    *cursor = ahead;
    return body;
}
