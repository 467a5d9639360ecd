/* Every field takes a pass of its own over the records, so those go in tiles that stay in the
 * cache. */
#include "filter/fields.h"

enum { TILE_SIZE = 2 * MOST_FIELDED };

_Static_assert(CHUNK_MAX_SIZE / LEAST_FIELDED <= UINT16_MAX, "a place has 16 bits");

void huff_fields_count(class_sizes *sizes, const kernel_table *kernels, const record_split *split,
                       const uint8_t *keys)
{
    const record_layout *const layout = &split->layout;
    uint32_t counts[256] = {(uint32_t)split->rows};
    if (has_classes(layout)) {
        kernels->count(counts, keys, split->rows);
    }
    memset(sizes, 0, sizeof *sizes);
    for (size_t key = 0; key < 256; key++) {
        for (size_t field = 0; counts[key] > 0 && field < layout->count; field++) {
            const record_field *const each = &layout->fields[field];
            sizes->of[field][class_of(each->cuts, (uint8_t)(key & each->key_mask))] += counts[key];
        }
    }
}

void huff_fields_gather_loose(uint8_t *dst, const record_split *split, const uint8_t *src,
                              size_t size)
{
    const uint8_t *const end = src + size;
    for (const record_run *run = split->runs; run < split->runs + split->run_count; run++) {
        dst = put_bytes(dst, src, run->gap);
        src += run->gap + run->rows * split->layout.size;
    }
    memcpy(dst, src, (size_t)(end - src));
}

typedef struct field_routes {
    field_route of[MAX_FIELDS];
    uint8_t class_shifts[MAX_FIELDS][256];
} field_routes;

static void plan_routes(field_routes *routes, const record_layout *layout, const class_sizes *sizes)
{
    for (size_t field = 0; field < layout->count; field++) {
        const record_field each = layout->fields[field];
        field_route *const route = &routes->of[field];
        *route = (field_route){layout->size, each.width, NULL, routes->class_shifts[field], 0};
        for (size_t which = 1, place = 0; which < each.cuts.count; which++) {
            place += sizes->of[field][which - 1];
            route->places |= (uint64_t)place << 16 * which;
        }
        uint8_t *const shifts = routes->class_shifts[field];
        memset(shifts, 0, each.cuts.count > 1 ? 256 : 0);
        for (size_t cut = 1; cut < each.cuts.count; cut++) {
            for (uint32_t key = 0; key < 256; key++) {
                shifts[key] = (uint8_t)(key & each.key_mask) >= each.cuts.least[cut]
                                  ? (uint8_t)(16 * cut)
                                  : shifts[key];
            }
        }
    }
}

/* Short records go in whole vectors of their bytes. */
static size_t tile_rows(const record_layout *layout)
{
    const size_t rows = TILE_SIZE / layout->size;
    return rows < KERNEL_BATCH ? rows : rows - rows % KERNEL_BATCH;
}

/* The route of one field, for the records from `row` on. */
static field_route *route_from(field_routes *routes, const record_layout *layout, size_t field,
                               const uint8_t *keys, size_t row)
{
    routes->of[field].keys = layout->fields[field].cuts.count > 1 ? keys + row : NULL;
    return &routes->of[field];
}

static void gather_keys(const kernel_table *kernels, const record_split *split, uint8_t *keys,
                        const uint8_t *src)
{
    const record_layout *const layout = &split->layout;
    for (size_t field = 0; field < layout->key; field++) {
        src += layout->fields[field].width;
    }
    field_route route = {.record = layout->size, .width = 1};
    for (size_t run = 0, at = 0; run < split->run_count; run++) {
        at += split->runs[run].gap;
        kernels->steps->gather_field(keys, src + at, split->runs[run].rows, &route);
        at += split->runs[run].rows * layout->size;
    }
}

void huff_fields_apply(const kernel_table *kernels, const record_split *split,
                       uint8_t *const *planes, class_sizes *sizes, const uint8_t *src)
{
    /* The keys must be counted before any class can be given its place. */
    const record_layout *const layout = &split->layout;
    const bool has_keys = has_classes(layout);
    uint8_t *const keys = planes[layout->key];
    if (has_keys) {
        gather_keys(kernels, split, keys, src);
    }
    huff_fields_count(sizes, kernels, split, keys);
    field_routes routes;
    plan_routes(&routes, layout, sizes);
    size_t row = 0;
    for (const record_run *run = split->runs; run < split->runs + split->run_count; run++) {
        src += run->gap;
        for (const size_t end = row + run->rows; row < end;) {
            const size_t rows = min_size(end - row, tile_rows(layout));
            for (size_t field = 0, at = 0; field < layout->count;
                 at += layout->fields[field++].width) {
                if (!has_keys || field != layout->key) {
                    kernels->steps->gather_field(planes[field], src + at, rows,
                                                 route_from(&routes, layout, field, keys, row));
                }
            }
            src += rows * layout->size;
            row += rows;
        }
    }
}

static bool is_lone_byte(const record_layout *layout, size_t field)
{
    return field < layout->count && layout->fields[field].width == 1 &&
           layout->fields[field].cuts.count == 1;
}

/* A store takes as long for one byte as for two, so the bytes of a scale are joined first. */
static void scatter_tile(const kernel_table *kernels, const record_layout *layout,
                         field_routes *routes, uint8_t *dst, const uint8_t *const *planes,
                         size_t row, size_t rows)
{
    for (size_t field = 0; field < layout->count; dst += layout->fields[field++].width) {
        if (is_lone_byte(layout, field) && is_lone_byte(layout, field + 1)) {
            uint8_t pairs[TILE_SIZE / LEAST_FIELDED * 2];
            const uint8_t *const both[] = {planes[field] + row, planes[field + 1] + row};
            kernels->join_planes(pairs, both, 2, rows);
            kernels->steps->scatter_field(dst++, pairs, rows,
                                          &(field_route){.record = layout->size, .width = 2});
            field++;
        } else {
            kernels->steps->scatter_field(
                dst, planes[field], rows,
                route_from(routes, layout, field, planes[layout->key], row));
        }
    }
}

void huff_fields_undo(const kernel_table *kernels, const record_split *split, uint8_t *dst,
                      size_t size, const uint8_t *const *planes, const class_sizes *sizes)
{
    const record_layout *const layout = &split->layout;
    const uint8_t *loose = dst + size - loose_size(split, size);
    field_routes routes;
    plan_routes(&routes, layout, sizes);
    size_t row = 0;
    for (const record_run *run = split->runs; run < split->runs + split->run_count; run++) {
        memmove(dst, loose, run->gap);
        dst += run->gap;
        loose += run->gap;
        for (const size_t end = row + run->rows; row < end;) {
            const size_t rows = min_size(end - row, tile_rows(layout));
            scatter_tile(kernels, layout, &routes, dst, planes, row, rows);
            dst += rows * layout->size;
            row += rows;
        }
    }
}
