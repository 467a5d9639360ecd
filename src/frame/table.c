/* Trained tables, and their file: magic, version, the trie, and a CRC-32 that is also its name. */
#include "frame/table.h"

#include <stdlib.h>

#include "code/regroup.h"
#include "frame/checksum.h"

enum {
    TABLE_VERSION = 1,
    TRIE_START = 5,
    CRC_START = TRIE_START + HUFF_TRIE_MAX_BYTES,
    TABLE_MAX_DEPTH = 32,
    /* A trie 33 deep needs a total weight of over 9 million. */
    MAX_TOTAL_WEIGHT = 1 << 22
};
_Static_assert(CRC_START + 4 == HUFF_TABLE_SIZE, "huff.h gives the size of the file");

static const uint8_t MAGIC[] = {0x89, 'H', 'U', 'T'};

static bool is_complete(const trie_outline *outline)
{
    bool seen[BYTE_VALUES] = {false};
    size_t usable = 0;
    for (uint32_t leaf = 0; leaf < outline->leaves; leaf++) {
        usable += !seen[outline->symbol[leaf]] && outline->depth[leaf] <= TABLE_MAX_DEPTH;
        seen[outline->symbol[leaf]] = true;
    }
    return usable == BYTE_VALUES;
}

huff_status huff_table_load(huff_table **table, const void *src, size_t size)
{
    if (table == NULL) {
        return HUFF_ERROR_ARGUMENT;
    }
    *table = NULL;
    const uint8_t *const file = src;
    if (file == NULL && size > 0) {
        return HUFF_ERROR_ARGUMENT;
    }
    /* Every version ends in a CRC, which tells a newer table from a damaged one. */
    if (size < TRIE_START + 4 || size > UINT32_MAX || memcmp(file, MAGIC, sizeof MAGIC) != 0 ||
        !checksum_holds(huff_crc32(file, size - 4), (uint32_t)load_le(file + size - 4, 4))) {
        return HUFF_ERROR_TABLE_DAMAGED;
    }
    if (file[sizeof MAGIC] > TABLE_VERSION) {
        return HUFF_ERROR_NEWER;
    }
    trie_outline outline;
    bit_reader reader = {file + TRIE_START, HUFF_TRIE_MAX_BYTES, 0};
    if (file[sizeof MAGIC] != TABLE_VERSION || size != HUFF_TABLE_SIZE ||
        huff_outline_read(&outline, &reader) != HUFF_OK || !is_complete(&outline)) {
        return HUFF_ERROR_TABLE_DAMAGED;
    }

    huff_table *const loaded = calloc(1, sizeof *loaded);
    if (loaded == NULL) {
        return HUFF_ERROR_MEMORY;
    }
    memcpy(loaded->file, file, size);
    loaded->code.outline = outline;
    huff_layout_from_outline(&loaded->code.layout, &outline);
    huff_outline_to_trie(&outline, &loaded->code.trie);
    huff_codebook_from_trie(&loaded->code.codebook, &loaded->code.trie);
    *table = loaded;
    return HUFF_OK;
}

/* Halves the counts until they are small enough, and gives each byte a weight of at least 1. */
static void weigh_counts(uint64_t weights[BYTE_VALUES], const uint64_t counts[BYTE_VALUES])
{
    uint64_t total = UINT64_MAX;
    for (uint32_t shift = 0; total > MAX_TOTAL_WEIGHT; shift++) {
        total = 0;
        for (size_t byte = 0; byte < BYTE_VALUES; byte++) {
            weights[byte] = min_u64(counts[byte] >> shift, MAX_TOTAL_WEIGHT) + 1;
            total += weights[byte];
        }
    }
}

huff_status huff_table_train(huff_table **table, const uint64_t counts[256])
{
    if (table != NULL) {
        *table = NULL;
    }
    if (table == NULL || counts == NULL) {
        return HUFF_ERROR_ARGUMENT;
    }
    uint64_t weights[BYTE_VALUES];
    weigh_counts(weights, counts);
    huff_trie trie;
    huff_trie_build(&trie, weights, BYTE_VALUES, NULL, NULL);
    trie_outline outline;
    huff_regroup(&outline, &trie);

    uint8_t file[HUFF_TABLE_SIZE + BIT_WRITER_MARGIN];
    bit_writer writer = {put_le(put_bytes(file, MAGIC, sizeof MAGIC), TABLE_VERSION, 1), 0, 0};
    huff_outline_write(&outline, &writer);
    uint8_t *const end = finish_bits(&writer);
    put_le(end, huff_crc32(file, CRC_START), 4);
    return huff_table_load(table, file, HUFF_TABLE_SIZE);
}

huff_status huff_table_save(void *dst, size_t capacity, size_t *written, const huff_table *table)
{
    if (written == NULL) {
        return HUFF_ERROR_ARGUMENT;
    }
    *written = 0;
    if (table == NULL || (dst == NULL && capacity > 0)) {
        return HUFF_ERROR_ARGUMENT;
    }
    if (capacity < sizeof table->file) {
        return HUFF_ERROR_CAPACITY;
    }
    memcpy(dst, table->file, sizeof table->file);
    *written = sizeof table->file;
    return HUFF_OK;
}

uint32_t huff_table_id(const huff_table *table)
{
    return (uint32_t)load_le(table->file + CRC_START, 4);
}

huff_status huff_table_check(const huff_table *table, const frame_header *header)
{
    if (!header->has_table) {
        return HUFF_OK;
    }
    if (table == NULL) {
        return HUFF_ERROR_TABLE_MISSING;
    }
    return checksum_holds(huff_table_id(table), header->table_id) ? HUFF_OK
                                                                  : HUFF_ERROR_TABLE_WRONG;
}

void huff_table_free(huff_table *table)
{
    free(table);
}

void huff_count_bytes(uint64_t counts[256], const void *data, size_t size)
{
    enum { MOST_AT_ONCE = 1 << 30 };
    const kernel_table *const kernels = huff_kernels_best();
    for (size_t done = 0; done < size; done += MOST_AT_ONCE) {
        uint32_t part[BYTE_VALUES];
        kernels->count(part, (const uint8_t *)data + done, min_size(size - done, MOST_AT_ONCE));
        for (size_t byte = 0; byte < BYTE_VALUES; byte++) {
            counts[byte] += part[byte];
        }
    }
}
