#include "block/by_node.h"

static bool is_leaf(const node_group *group)
{
    return group->width == 0;
}

/* Adds the subtree at `depth` whose leaves start at `first`, and returns how many it has. */
static uint32_t add_groups(node_layout *layout, const trie_outline *outline, uint32_t first,
                           uint32_t depth)
{
    /* It is a fan if the leaves as deep as the first fill all the places there, or all but one. */
    const uint8_t *const depths = &outline->depth[first];
    const uint32_t height = depths[0] - depth;
    const uint32_t places = 1U << min_size(height, 9);
    node_group *const group = &layout->groups[layout->count++];
    const bool is_fan = first + places <= outline->leaves &&
                        (places <= 2 || memcmp(depths, depths + 1, places - 2) == 0);
    *group = (node_group){(uint8_t)first, is_fan ? (uint8_t)height : 1, (uint16_t)places, 0};
    if (is_fan && depths[places - 1] == depths[0]) {
        return places;
    }
    uint32_t leaves = group->width > 1 ? places - 1 : add_groups(layout, outline, first, depth + 1);
    group->right = (uint16_t)(&layout->groups[layout->count] - group);
    leaves += add_groups(layout, outline, first + leaves, depth + group->width);
    group->leaves = (uint16_t)leaves;
    return leaves;
}

void huff_layout_from_outline(node_layout *layout, const trie_outline *outline)
{
    layout->count = 0;
    add_groups(layout, outline, 0, 0);
    memcpy(layout->symbol, outline->symbol, BYTE_VALUES);
}

/* below[r] is how many symbols have a rank below r. */
typedef struct rank_totals {
    uint32_t below[BYTE_VALUES + 1];
} rank_totals;

static void total_by_rank(rank_totals *totals, const node_layout *layout, const uint32_t *counts)
{
    uint32_t sum = 0;
    totals->below[0] = 0;
    for (uint32_t rank = 0; rank < layout->groups[0].leaves; rank++) {
        sum += counts[layout->symbol[rank]];
        totals->below[rank + 1] = sum;
    }
}

static size_t symbols_through(const rank_totals *totals, const node_group *group)
{
    return totals->below[group->first + group->leaves] - totals->below[group->first];
}

size_t huff_by_node_size(const node_layout *layout, const uint32_t counts[BYTE_VALUES])
{
    rank_totals totals = {{0}};
    total_by_rank(&totals, layout, counts);
    size_t size = 0;
    for (const node_group *group = layout->groups; group < layout->groups + layout->count;
         group++) {
        size += bytes_for_bits(symbols_through(&totals, group) * group->width);
    }
    return size;
}

/* Takes `size` bytes off the first of the spans that has as many. */
static const uint8_t *take_wanted(byte_span *spans, size_t count, size_t size,
                                  const uint8_t *otherwise)
{
    for (byte_span *span = spans; span < spans + count; span++) {
        if (span->size >= size) {
            span->start += size;
            span->size -= size;
            return span->start - size;
        }
    }
    return otherwise;
}

typedef struct node_writer {
    const kernel_table *kernels;
    rank_totals totals;
    uint8_t *next;
    byte_span *wanted;
} node_writer;

/* Top down: write this group's bits, and deal its ranks out to its children in `spare`. */
static void write_group(node_writer *writer, const node_group *group, uint8_t *ranks,
                        uint8_t *spare)
{
    const size_t size = symbols_through(&writer->totals, group);
    if (is_leaf(group) || size == 0) {
        return;
    }
    /* The kernels run past the end, and the lowest rank makes zero bits there. */
    memset(ranks + size, group->first, KERNEL_BATCH);
    uint8_t *const bits = writer->next;
    writer->next += bytes_for_bits(size * group->width);
    if (group->right == 0) {
        writer->kernels->pack(bits, ranks, size, group->width, group->first);
        return;
    }
    /* A fork's left child keeps its ranks in place. A fan wants only its branch's. */
    const node_group *const left = group + 1;
    const node_group *const right = group + group->right;
    const bool has_left = group->width == 1 && !is_leaf(left);
    writer->kernels->partition(bits, has_left ? ranks : NULL, is_leaf(right) ? NULL : spare, ranks,
                               size, right->first, take_wanted(writer->wanted, 1, size, ranks));
    if (group->width > 1) {
        writer->kernels->pack(bits, ranks, size, group->width, group->first);
    } else {
        const size_t right_size = is_leaf(right) ? 0 : symbols_through(&writer->totals, right);
        write_group(writer, left, ranks, spare + round_up(right_size, KERNEL_BATCH) + KERNEL_BATCH);
    }
    write_group(writer, right, spare, ranks);
}

void huff_by_node_write(const kernel_table *kernels, node_scratch *scratch,
                        const node_layout *layout, const uint32_t counts[BYTE_VALUES], uint8_t *dst,
                        const uint8_t *src, byte_span *wanted)
{
    node_writer writer = {.kernels = kernels, .wanted = wanted};
    writer.next = dst;
    total_by_rank(&writer.totals, layout, counts);
    uint8_t rank_of[BYTE_VALUES] = {0};
    for (uint32_t rank = 0; rank < layout->groups[0].leaves; rank++) {
        rank_of[layout->symbol[rank]] = (uint8_t)rank;
    }

    uint8_t *const ranks = scratch->half[0];
    const size_t size = symbols_through(&writer.totals, layout->groups);
    const size_t whole = size - size % KERNEL_BATCH;
    kernels->translate(ranks, src, whole, rank_of);
    for (size_t i = whole; i < size; i++) {
        ranks[i] = rank_of[src[i]];
    }
    write_group(&writer, layout->groups, ranks, scratch->half[1]);
}

typedef struct node_reader {
    const kernel_table *kernels;
    const uint8_t *symbol;
    const uint8_t *next;
    size_t left;
    bool ran_out;
    /* Only the root's merge writes to the output, and it would wait on memory that lies idle while
     * the others work in scratch. So each fetches a share of that, and then of the next input. */
    byte_span wanted[2];
} node_reader;

/*
 * Bottom up: decode the children into `spare`, then merge them into dst under this group's bits.
 * The children may use `vacant` meanwhile; below the root, that is dst itself.
 */
static merge_input read_group(node_reader *reader, const node_group *group, size_t size,
                              uint8_t *dst, uint8_t *vacant, uint8_t *spare)
{
    if (is_leaf(group)) {
        return (merge_input){NULL, reader->symbol[group->first]};
    }
    const uint8_t *const bits = reader->next;
    const size_t bits_size = bytes_for_bits(size * group->width);
    reader->ran_out |= bits_size > reader->left;
    if (size == 0 || reader->ran_out) {
        return (merge_input){dst, 0};
    }
    reader->next += bits_size;
    reader->left -= bits_size;

    const uint8_t *const symbols = &reader->symbol[group->first];
    if (group->right == 0) {
        reader->kernels->unpack(dst, bits, size, group->width, symbols, NULL);
        return (merge_input){dst, 0};
    }
    const size_t right_size = reader->kernels->count_full(bits, size, group->width);
    if (group->width > 1) {
        read_group(reader, group + group->right, right_size, spare, spare, vacant);
        if (!reader->ran_out) {
            reader->kernels->unpack(dst, bits, size, group->width, symbols, spare);
        }
        return (merge_input){dst, 0};
    }
    const size_t left_size = size - right_size;
    const merge_input left = read_group(reader, group + 1, left_size, spare, spare, vacant);
    spare += is_leaf(group + 1) ? 0 : round_up(left_size, KERNEL_BATCH);
    const merge_input right =
        read_group(reader, group + group->right, right_size, spare, spare, vacant);
    if (!reader->ran_out) {
        reader->kernels->merge(
            dst, bits, size, left, right,
            take_wanted(reader->wanted, 2, round_up(size, KERNEL_BATCH) / 2, dst));
    }
    return (merge_input){dst, 0};
}

bool huff_by_node_read(const kernel_table *kernels, node_scratch *scratch,
                       const node_layout *layout, uint8_t *dst, size_t size, size_t room,
                       const uint8_t *bits, size_t bits_size, size_t following, byte_span *output)
{
    node_reader reader = {kernels,   layout->symbol, bits,
                          bits_size, false,          {{dst, size}, {bits + bits_size, following}}};
    uint8_t *const target = round_up(size, KERNEL_BATCH) <= room ? dst : scratch->half[0];
    reader.wanted[0] = output->size > 0 ? *output : reader.wanted[0];
    read_group(&reader, layout->groups, size, target, scratch->half[0], scratch->half[1]);
    *output = output->size > 0 ? reader.wanted[0] : *output;
    if (reader.ran_out || reader.left != 0) {
        return false;
    }
    if (target != dst) {
        memcpy(dst, target, size);
    }
    return true;
}
