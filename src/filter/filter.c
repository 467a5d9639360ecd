/* Elements to lanes to residuals to planes, and back, in tiles that stay in the first-level cache.
 */
#include "filter/filter.h"

#include <stdalign.h>

enum { TILE_SIZE = 6144, MAX_LANE_PLANES = MAX_RECORD / 3 * 4 + 4 };

/* The kernels look back before their input, so the first elements go through here, after zeros. */
typedef struct lead_in {
    uint8_t zeros[TRANSFORM_HISTORY];
    uint8_t bytes[TRANSFORM_HISTORY];
} lead_in;

static void to_residuals_at(const kernel_table *kernels, element_transform how, uint8_t *dst,
                            const uint8_t *src, size_t position, size_t size)
{
    size_t done = 0;
    if (position == 0 && how.order > 0) {
        lead_in first = {{0}, {0}};
        done = min_size(size, sizeof first.bytes);
        memcpy(first.bytes, src, done);
        kernels->to_residuals(dst, (uint8_t *)&first + sizeof first.zeros, done, how);
    }
    if (done < size) {
        kernels->to_residuals(dst + done, src + position + done, size - done, how);
    }
}

static void from_residuals_at(const kernel_table *kernels, element_transform how, uint8_t *dst,
                              const uint8_t *src, size_t position, size_t size)
{
    size_t done = 0;
    if (position == 0 && how.order > 0) {
        lead_in first = {{0}, {0}};
        done = min_size(size, sizeof first.bytes);
        kernels->from_residuals((uint8_t *)&first + sizeof first.zeros, src, done, how);
        memcpy(dst, first.bytes, done);
    }
    if (done < size) {
        kernels->from_residuals(dst + position + done, src + done, size - done, how);
    }
}

void huff_plane_to_differences(const kernel_table *kernels, uint8_t *dst, const uint8_t *src,
                               size_t size)
{
    to_residuals_at(kernels, delta_filter(1, 1, 1).how, dst, src, 0, size);
}

void huff_plane_from_differences(const kernel_table *kernels, uint8_t *dst, const uint8_t *src,
                                 size_t size)
{
    from_residuals_at(kernels, delta_filter(1, 1, 1).how, dst, src, 0, size);
}

/* A run of elements that are all predicted in the same way. */
typedef struct predicted_run {
    predictor_rule rule;
    const uint8_t *predictor;
    size_t count;
} predicted_run;

/* Near the start, where a predictor would lie before the array, a simpler one serves. */
static predicted_run run_from(const chunk_filter *filter, filter_input input, size_t first,
                              size_t end)
{
    const size_t width = filter->how.width;
    const size_t span =
        filter->predictor == PREDICTOR_SMOOTH ? filter->how.distance : filter->reach;
    predicted_run run = {{filter->predictor, filter->how.width, filter->how.big_endian,
                          filter->how.order == 0, (uint32_t)(span * width)},
                         input.rows + first * width,
                         end - first};
    if (filter->predictor == PREDICTOR_BASE) {
        run.rule.kind = PREDICTOR_LEVEL;
        run.predictor = input.base + first * width;
    } else if (first < filter->reach) {
        run.rule.kind = PREDICTOR_NONE;
        run.count = min_size(end, filter->reach) - first;
    } else {
        run.predictor -= filter->reach * width;
        if (first < filter->reach + span) {
            run.rule.kind = PREDICTOR_LEVEL;
            run.count = min_size(end, filter->reach + span) - first;
        }
    }
    return run;
}

void huff_filter_lanes(const kernel_table *kernels, const chunk_filter *filter, uint8_t *lanes,
                       filter_input input, size_t first, size_t count)
{
    const size_t width = filter->how.width;
    for (const size_t end = first + count; first < end;) {
        const predicted_run run = run_from(filter, input, first, end);
        kernels->subtract_predictor(lanes, input.rows + first * width, run.predictor, run.count,
                                    run.rule);
        lanes += run.count * lane_width(width);
        first += run.count;
    }
}

static void restore_elements(const kernel_table *kernels, const chunk_filter *filter, uint8_t *dst,
                             const uint8_t *base, const uint8_t *lanes, size_t first, size_t count)
{
    const size_t width = filter->how.width;
    for (const size_t end = first + count; first < end;) {
        const predicted_run run = run_from(filter, (filter_input){dst, base}, first, end);
        kernels->add_predictor(dst + first * width, lanes, run.predictor, run.count, run.rule);
        lanes += run.count * lane_width(width);
        first += run.count;
    }
}

typedef struct tiling {
    bool has_lanes;  /* Otherwise the elements serve as they are. */
    size_t elements; /* In a row. */
    size_t planes;   /* With one that is not coded for each element of three bytes. */
    size_t rows;
} tiling;

static tiling tiling_of(const chunk_filter *filter)
{
    const size_t elements = filter->planes / filter->how.width;
    const size_t planes = elements * lane_width(filter->how.width);
    const size_t batch = planes <= MAX_PLANES ? KERNEL_BATCH : planes <= TILE_SIZE / 32 ? 32 : 16;
    return (tiling){filter->predictor != PREDICTOR_NONE || filter->how.width == 3, elements, planes,
                    TILE_SIZE / planes / batch * batch};
}

static bool has_own_kernel(size_t planes)
{
    return planes == 2 || planes == 4 || planes == 8;
}

static void split(const kernel_table *kernels, uint8_t *const *planes, size_t count,
                  const uint8_t *src, size_t rows)
{
    if (count == 1) {
        memcpy(planes[0], src, rows);
    } else {
        (has_own_kernel(count) ? kernels->split_planes : kernels->split_records)(planes, count, src,
                                                                                 rows);
    }
}

static void join(const kernel_table *kernels, uint8_t *dst, const uint8_t *const *planes,
                 size_t count, size_t rows)
{
    if (count == 1) {
        memcpy(dst, planes[0], rows);
    } else {
        (has_own_kernel(count) ? kernels->join_planes : kernels->join_records)(dst, planes, count,
                                                                               rows);
    }
}

typedef struct tile_pair {
    alignas(KERNEL_BATCH) uint8_t lanes[TRANSFORM_HISTORY + TILE_SIZE];
    uint8_t residuals[TILE_SIZE];
} tile_pair;

/* Differences run on from the last tile's lanes, which are always a whole tile. */
static uint8_t *next_lanes(tile_pair *tiles, const tiling *tile, size_t row)
{
    if (row == 0) {
        memset(tiles->lanes, 0, TRANSFORM_HISTORY);
    } else {
        memcpy(tiles->lanes, tiles->lanes + tile->rows * tile->planes, TRANSFORM_HISTORY);
    }
    return tiles->lanes + TRANSFORM_HISTORY;
}

/* Floats and changes to a base need no tiles, but one pass. This many rows can go that way. */
static size_t one_pass_rows(const chunk_filter *filter, size_t rows)
{
    const element_transform how = filter->how;
    const bool are_changes =
        filter->predictor == PREDICTOR_BASE && how.order == 0 && !how.big_endian;
    const bool fits = how.width == filter->planes && has_own_kernel(filter->planes);
    return fits && (how.rotate == 1 || are_changes) ? rows - rows % KERNEL_BATCH : 0;
}

void huff_filter_apply(const kernel_table *kernels, const chunk_filter *filter,
                       uint8_t *const *planes, filter_input input, size_t rows)
{
    if (!changes_elements(filter)) {
        split(kernels, planes, filter->planes, input.rows, rows);
        return;
    }
    const tiling tile = tiling_of(filter);
    const element_transform how = lane_transform(filter);
    tile_pair tiles;
    uint8_t unwanted[TILE_SIZE / 4];
    const size_t done = one_pass_rows(filter, rows);
    if (done > 0 && filter->predictor == PREDICTOR_BASE) {
        kernels->split_changes(planes, filter->planes, input.rows, input.base, done);
    } else if (done > 0) {
        kernels->split_floats(planes, filter->planes, input.rows, done, how.big_endian);
    }
    for (size_t row = done; row < rows; row += tile.rows) {
        const size_t tile_rows = min_size(rows - row, tile.rows);
        const size_t size = tile_rows * tile.planes;
        uint8_t *residuals = tile.planes == 1 ? planes[0] + row : tiles.residuals;
        if (!tile.has_lanes) {
            to_residuals_at(kernels, how, residuals, input.rows, row * tile.planes, size);
        } else {
            uint8_t *const lanes = how.order > 0 ? next_lanes(&tiles, &tile, row) : residuals;
            huff_filter_lanes(kernels, filter, lanes, input, row * tile.elements,
                              tile_rows * tile.elements);
            if (how.order > 0) {
                kernels->to_residuals(residuals, lanes, size, how);
            }
        }
        if (tile.planes > 1) {
            uint8_t *parts[MAX_LANE_PLANES];
            for (size_t part = 0, plane = 0; part < tile.planes; part++) {
                parts[part] =
                    filter->how.width == 3 && part % 4 == 0 ? unwanted : planes[plane++] + row;
            }
            split(kernels, parts, tile.planes, residuals, tile_rows);
        }
    }
}

void huff_filter_undo(const kernel_table *kernels, const chunk_filter *filter, uint8_t *dst,
                      const uint8_t *const *planes, const uint8_t *base, size_t rows)
{
    static const uint8_t ZEROS[TILE_SIZE / 4] = {0};
    if (!changes_elements(filter)) {
        join(kernels, dst, planes, filter->planes, rows);
        return;
    }
    const tiling tile = tiling_of(filter);
    const element_transform how = lane_transform(filter);
    tile_pair tiles;
    const size_t done = one_pass_rows(filter, rows);
    if (done > 0 && filter->predictor == PREDICTOR_BASE) {
        kernels->join_changes(dst, planes, filter->planes, base, done);
    } else if (done > 0) {
        kernels->join_floats(dst, planes, filter->planes, done, how.big_endian);
    }
    for (size_t row = done; row < rows; row += tile.rows) {
        const size_t tile_rows = min_size(rows - row, tile.rows);
        const size_t size = tile_rows * tile.planes;
        const uint8_t *residuals = planes[0] + row;
        if (tile.planes > 1) {
            const uint8_t *parts[MAX_LANE_PLANES];
            for (size_t part = 0, plane = 0; part < tile.planes; part++) {
                parts[part] =
                    filter->how.width == 3 && part % 4 == 3 ? ZEROS : planes[plane++] + row;
            }
            join(kernels, tiles.residuals, parts, tile.planes, tile_rows);
            residuals = tiles.residuals;
        }
        if (!tile.has_lanes) {
            from_residuals_at(kernels, how, dst, residuals, row * tile.planes, size);
            continue;
        }
        if (how.order > 0) {
            uint8_t *const lanes = next_lanes(&tiles, &tile, row);
            kernels->from_residuals(lanes, residuals, size, how);
            residuals = lanes;
        }
        restore_elements(kernels, filter, dst, base, residuals, row * tile.elements,
                         tile_rows * tile.elements);
    }
}
