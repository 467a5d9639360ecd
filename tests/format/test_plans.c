/*
 * The payload writer follows any plan on any content, however ill they suit each other. Every CPU
 * level writes the same bytes, and the oracle and the library read them.
 */
#include "chunk/payload.h"
#include "format/plans.h"
#include "kernels/binary64.h"
#include "samples.h"
#include "support/content.h"

enum { ROUNDS = 60, MOST_WRITTEN = 3 * CHUNK_MAX_SIZE };

static struct {
    payload_writer writer;
    element_mask masks[MAX_MASKS];
    element_multiples multiples;
    record_split split;
    base_classes classes;
    uint8_t loose[CHUNK_MAX_SIZE];
} space;

typedef struct plan_case {
    const kernel_table *kernels;
    const uint8_t *src; /* What the steps so far have left. */
    size_t size;
    uint64_t seed;
    chunk_plan plan;
} plan_case;

static element_layout draw_layout(plan_case *draft, size_t least_width)
{
    const size_t width = least_width << random_below(&draft->seed, least_width == 2 ? 3 : 2);
    const size_t offset = random_below(&draft->seed, width);
    return (element_layout){(uint8_t)width, (uint8_t)offset, random_below(&draft->seed, 2) == 0};
}

static class_cuts draw_cuts(plan_case *draft)
{
    class_cuts cuts = {(uint8_t)(1 + random_below(&draft->seed, MAX_CLASSES)), {0}};
    for (size_t cut = 1; cut < cuts.count; cut++) {
        cuts.least[cut] = (uint8_t)(cuts.least[cut - 1] + 1 + random_below(&draft->seed, 80));
    }
    return cuts;
}

static void add_mask(plan_case *draft)
{
    const element_layout layout = draw_layout(draft, 2);
    element_mask *const mask = &space.masks[draft->plan.mask_count];
    make_mask(mask, draft->kernels,
              (mask_rule){layout, load_le(draft->src + layout.offset, layout.width)}, draft->src,
              draft->size);
    if (mask->others.count > 0) {
        draft->plan.masks = space.masks;
        draft->plan.mask_count++;
        draft->src = mask->others.rest;
        draft->size = mask->others.count * layout.width;
    }
}

static void add_multiples(plan_case *draft)
{
    const element_layout layout = draw_layout(draft, 4);
    const uint64_t unit = huff_binary64_from_integer(1 + (int64_t)random_below(&draft->seed, 100));
    const uint8_t operation = (uint8_t)random_below(&draft->seed, MULTIPLE_OVER + 1);
    space.multiples.layout = layout;
    space.multiples.rule = (multiple_rule){
        .width = layout.width,
        .operation = operation,
        .unit = operation == MULTIPLE_WHOLE ? 1 + unit % 999 : unit,
        .offset = unit * random_below(&draft->seed, 2),
        .inverse = operation == MULTIPLE_OVER ? unit : huff_binary64_divide(BINARY64_ONE, unit)};
    space.multiples.rule.origin = random_next(&draft->seed);
    huff_multiples_make(&space.multiples, draft->kernels, draft->src, draft->size);
    draft->plan.multiples = &space.multiples;
    draft->src = space.multiples.quotients;
    draft->size = shape_of(layout.offset, layout.width, draft->size).rows * layout.width;
}

static void add_fields(plan_case *draft)
{
    record_split *const split = &space.split;
    record_layout *const layout = &split->layout;
    *split =
        (record_split){.layout.count = (uint8_t)(5 + random_below(&draft->seed, MAX_FIELDS - 4))};
    layout->key = (uint8_t)random_below(&draft->seed, layout->count);
    for (size_t i = 0; i < layout->count; i++) {
        record_field *const each = &layout->fields[i];
        each->width =
            (uint16_t)(i == layout->key ? 1 : 1 + random_below(&draft->seed, 1U << i % 7));
        each->key_mask = (uint8_t)random_next(&draft->seed);
        each->cuts = i == layout->key ? ONE_CLASS : draw_cuts(draft);
        layout->size += each->width;
    }
    for (size_t left = draft->size; left >= layout->size + 8U && split->run_count < MAX_RUNS;) {
        record_run *const run = &split->runs[split->run_count++];
        run->gap = (uint32_t)random_below(&draft->seed, 9);
        run->rows = (uint32_t)(1 + random_below(&draft->seed, (left - run->gap) / layout->size));
        left -= run->gap + run->rows * layout->size;
        split->rows += run->rows;
    }
    huff_fields_gather_loose(space.loose, split, draft->src, draft->size);
    draft->plan.fields = split->rows > 0 ? split : NULL;
    draft->plan.loose = space.loose;
}

static void add_classes(plan_case *draft, const uint8_t *base)
{
    element_layout layout = draw_layout(draft, 2);
    layout.big_endian = false;
    space.classes.shift = (uint8_t)random_below(&draft->seed, 8U * layout.width - 7);
    for (size_t plane = 0; plane < layout.width; plane++) {
        space.classes.planes[plane] = draw_cuts(draft);
    }
    draft->plan =
        (chunk_plan){.base = base, .classes = &space.classes, .filter = base_filter(layout)};
}

enum { WITH_MASK = 1, WITH_MULTIPLES = 2, WITH_FIELDS = 4, WITH_CLASSES = 8 };

static byte_array write_plan(const kernel_table *kernels, uint32_t steps, const byte_array *content,
                             const byte_array *base, uint64_t seed)
{
    plan_case draft = {
        kernels, content->data, content->size, seed, {.filter = delta_filter(4, 1, 1)}};
    if ((steps & WITH_MASK) != 0) {
        add_mask(&draft);
    }
    if (draft.plan.mask_count > 0 && draft.size >= 16 && seed % 3 == 1) {
        add_mask(&draft);
    }
    if ((steps & WITH_MULTIPLES) != 0 && draft.size >= 16) {
        add_multiples(&draft);
    }
    if ((steps & WITH_FIELDS) != 0) {
        add_fields(&draft);
    }
    if ((steps & WITH_CLASSES) != 0) {
        add_classes(&draft, base->data);
    }
    draft.plan.splits_blocks = seed % 3 == 0;
    space.writer.coder.kernels = kernels;
    space.writer.coder.writes_maps = true;
    space.writer.coder.least_by_node = BY_NODE_MIN_SIZE;
    byte_array payload = bytes_zeroed(MOST_WRITTEN + PAYLOAD_SLACK);
    payload.size = huff_payload_write(&space.writer, &draft.plan, payload.data, MOST_WRITTEN,
                                      content->data, content->size);
    assert_true(payload.size > 0);
    assert_int_equal(huff_payload_write(&space.writer, &draft.plan, payload.data, payload.size - 1,
                                        content->data, content->size),
                     0);
    assert_int_equal(huff_payload_write(&space.writer, &draft.plan, payload.data, payload.size,
                                        content->data, content->size),
                     payload.size);
    return payload;
}

static void every_plan_is_exact(void **state)
{
    (void)state;
    static const char *const levels[] = {"avx2", "avx512", "neon"};
    uint64_t seed = 1;
    for (size_t round = 0; round < ROUNDS; round++) {
        const uint32_t steps = (uint32_t)(1 + round % WITH_CLASSES);
        const size_t size = round < WITH_CLASSES ? CHUNK_MAX_SIZE : 16 + random_below(&seed, 9000);
        const byte_array content =
            size == CHUNK_MAX_SIZE ? make_sparse(size, 4, 6, round) : make_any_sample(size, round);
        const byte_array base = make_nudged(&content, 2, 3, round);
        const byte_array payload =
            write_plan(huff_kernels_named("portable"), steps, &content, &base, round);
        for (size_t i = 0; i < COUNT_OF(levels); i++) {
            if (huff_kernels_named(levels[i]) != NULL) {
                const byte_array same =
                    write_plan(huff_kernels_named(levels[i]), steps, &content, &base, round);
                assert_bytes_equal(&same, &payload);
                free(same.data);
            }
        }
        assert_payload_expands(&payload, steps == WITH_CLASSES ? &base : NULL, &content);
        free(payload.data);
        free(base.data);
        free(content.data);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_plan_is_exact)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
