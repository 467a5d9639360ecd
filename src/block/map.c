#include "block/map.h"

#include "common/sample.h"

enum { LEAST_MAP = 64, LOOKS = 64 };

/* Where a map keeps its two parts, and how deep they are. */
typedef struct map_parts {
    uint8_t *bits;
    uint8_t *rest;
    map_nest inner;
} map_parts;

static map_parts parts_of(block_coder *coder, map_nest nest, size_t size)
{
    const size_t rest =
        nest.used + round_up(bytes_for_bits(size), KERNEL_BATCH) + KERNEL_MARGIN / 2;
    return (map_parts){coder->maps + nest.used,
                       coder->maps + rest,
                       {nest.depth + 1, rest + round_up(size, KERNEL_BATCH) + KERNEL_MARGIN}};
}

static uint8_t *write_nested(block_coder *coder, uint8_t *dst, const uint8_t *src, size_t size,
                             map_nest nest);

static uint8_t *write_map(block_coder *coder, uint8_t *dst, const uint8_t *src, size_t size,
                          uint8_t common, map_nest nest)
{
    const map_parts parts = parts_of(coder, nest, size);
    const size_t whole = size - size % KERNEL_BATCH;
    uint8_t last[KERNEL_BATCH];
    memset(last, common, sizeof last);
    memcpy(last, src + whole, size - whole);
    size_t others = coder->kernels->sift(parts.bits, parts.rest, src, whole, common);
    others += coder->kernels->sift(parts.bits + whole / 8, parts.rest + others, last, sizeof last,
                                   common);

    /* The two headers differ only in their kind. */
    uint8_t *next = huff_block_write(coder, (block_header){BLOCK_REPEAT, (uint32_t)size, 1}, NULL,
                                     dst, &common);
    if (next == NULL || others == 0) {
        return next;
    }
    *dst = BLOCK_MAP;
    next = write_nested(coder, next, parts.bits, bytes_for_bits(size), parts.inner);
    return write_nested(coder, next, parts.rest, others, parts.inner);
}

/* At how many of LOOKS places `length` bytes are all `common`. */
static uint32_t count_runs(const uint8_t *src, size_t size, uint8_t common, size_t length)
{
    uint32_t runs = 0;
    for (size_t look = 0; look < LOOKS; look++) {
        const uint8_t *const bytes = src + sample_position(look, (size - 8) / LOOKS, 0);
        runs += (load_le(bytes, 8) ^ common * 0x0101010101010101U) << (64 - 8 * length) == 0;
    }
    return runs;
}

static bool write_sparse(block_coder *coder, uint8_t **dst, const uint8_t *src, size_t size,
                         map_nest nest)
{
    if (!coder->writes_maps || nest.depth == MAX_MAP_DEPTH || size < 16 * LOOKS) {
        return false;
    }
    const uint8_t common = src[size / 3] == src[size / 2] ? src[size / 2] : src[size / 7];
    uint32_t alike = 0;
    for (size_t look = 1; look <= 8; look++) {
        alike += src[size / 9 * look] == common;
    }
    if (alike < 5 || count_runs(src, size, common, 2) < LOOKS / 4 * 3) {
        return false;
    }
    *dst = write_map(coder, *dst, src, size, common, nest);
    return true;
}

/*
 * A code wastes most on a byte that is well over half of a block. A map also gains wherever that
 * byte comes in runs, because the bitmap's bytes then repeat.
 */
static bool might_gain(const uint8_t *src, size_t size, uint8_t common, size_t count)
{
    return count > size / 8 * 5 || (count > size / 16 && size >= 4 * LOOKS &&
                                    count_runs(src, size, common, 8) >= LOOKS / 16);
}

/* The byte with the highest count. */
static uint8_t commonest(const uint32_t counts[BYTE_VALUES])
{
    int32_t heaviest = 0;
    for (int32_t byte = 0; byte < BYTE_VALUES; byte++) {
        const int32_t key = (int32_t)counts[byte] << 8 | byte;
        heaviest = key > heaviest ? key : heaviest;
    }
    return (uint8_t)heaviest;
}

static uint8_t *write_counted(block_coder *coder, const uint32_t counts[BYTE_VALUES], uint8_t *dst,
                              const uint8_t *src, size_t size, map_nest nest)
{
    const bool may_map =
        dst != NULL && coder->writes_maps && nest.depth < MAX_MAP_DEPTH && size >= LEAST_MAP;
    const uint8_t common = may_map ? commonest(counts) : 0;
    if (may_map && counts[common] < size && might_gain(src, size, common, counts[common])) {
        const uint8_t *const output_end = coder->output_end;
        const ptrdiff_t to_beat = (ptrdiff_t)huff_block_guess_size(coder, counts, size) - 1;
        coder->output_end = to_beat < output_end - dst ? dst + to_beat : output_end;
        uint8_t *const end = write_map(coder, dst, src, size, common, nest);
        coder->output_end = output_end;
        if (end != NULL) {
            return end;
        }
    }
    const block_header header = nest.depth > 0 && huff_block_is_noise(coder, counts, size)
                                    ? stored_block(size)
                                    : huff_block_plan(coder, counts, size);
    return huff_block_write(coder, header, counts, dst, src);
}

static uint8_t *write_nested(block_coder *coder, uint8_t *dst, const uint8_t *src, size_t size,
                             map_nest nest)
{
    if (dst == NULL || write_sparse(coder, &dst, src, size, nest)) {
        return dst;
    }
    uint32_t counts[BYTE_VALUES];
    coder->kernels->count(counts, src, size);
    return write_counted(coder, counts, dst, src, size, nest);
}

bool huff_map_write_sparse(block_coder *coder, uint8_t **dst, const uint8_t *src, size_t size)
{
    return write_sparse(coder, dst, src, size, OUTERMOST);
}

uint8_t *huff_map_or_block_write(block_coder *coder, const uint32_t counts[BYTE_VALUES],
                                 uint8_t *dst, const uint8_t *src, size_t size)
{
    return write_counted(coder, counts, dst, src, size, OUTERMOST);
}

static const uint8_t *take_nested(block_header *header, field_cursor *cursor, size_t least,
                                  size_t most, uint32_t depth)
{
    const uint8_t *const body = huff_block_take(header, cursor, most);
    if (body != NULL &&
        (header->size < least || (header->kind == BLOCK_MAP && depth == MAX_MAP_DEPTH))) {
        cursor_fail(cursor, HUFF_ERROR_DAMAGED);
        return NULL;
    }
    return body;
}

static void read_map(block_coder *coder, field_cursor *cursor, uint8_t *dst, size_t size,
                     size_t room, uint8_t common, map_nest nest)
{
    const map_parts parts = parts_of(coder, nest, size);
    const size_t bits_size = bytes_for_bits(size);
    if (huff_map_or_block_read(coder, cursor, parts.bits, bits_size, bits_size,
                               round_up(bits_size, KERNEL_BATCH), parts.inner) == 0) {
        return;
    }
    /* A merge takes addresses from its whole last batch of bits, so none may be left unset. */
    memset(parts.bits + bits_size, 0, KERNEL_BATCH / 8);
    const size_t others = coder->kernels->count_full(parts.bits, size, 1);
    if (others == 0) {
        cursor_fail(cursor, HUFF_ERROR_DAMAGED);
    }
    if (huff_map_or_block_read(coder, cursor, parts.rest, others, others,
                               round_up(others, KERNEL_BATCH), parts.inner) == 0) {
        return;
    }
    uint8_t *const target = round_up(size, KERNEL_BATCH) <= room ? dst : coder->scratch.half[0];
    coder->kernels->merge(target, parts.bits, size, (merge_input){NULL, common},
                          (merge_input){parts.rest, 0}, target);
    if (target != dst) {
        memcpy(dst, target, size);
    }
}

size_t huff_map_or_block_read(block_coder *coder, field_cursor *cursor, uint8_t *dst, size_t least,
                              size_t most, size_t room, map_nest nest)
{
    block_header header;
    const uint8_t *const body = take_nested(&header, cursor, least, most, nest.depth);
    if (body == NULL) {
        return 0;
    }
    if (header.kind == BLOCK_MAP) {
        read_map(coder, cursor, dst, header.size, room, body[0], nest);
    } else {
        cursor_fail(cursor, huff_block_read(coder, header, body, dst, room));
    }
    return cursor->status == HUFF_OK ? header.size : 0;
}

size_t huff_map_or_block_count(huff_chunk_info *info, field_cursor *cursor, size_t least,
                               size_t most, uint32_t depth)
{
    block_header header;
    if (take_nested(&header, cursor, least, most, depth) == NULL) {
        return 0;
    }
    info->stored_blocks += header.kind == BLOCK_STORED;
    info->repeat_blocks += header.kind == BLOCK_REPEAT;
    info->by_symbol_blocks +=
        header.kind == BLOCK_BY_SYMBOL || header.kind == BLOCK_TABLE_BY_SYMBOL;
    info->by_node_blocks += is_by_node(header.kind);
    info->table_blocks += uses_table(header.kind);
    if (header.kind == BLOCK_MAP) {
        info->map_blocks++;
        huff_map_or_block_count(info, cursor, bytes_for_bits(header.size),
                                bytes_for_bits(header.size), depth + 1);
        huff_map_or_block_count(info, cursor, 1, header.size, depth + 1);
    }
    return cursor->status == HUFF_OK ? header.size : 0;
}
