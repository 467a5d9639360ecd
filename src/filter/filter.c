#include "filter/filter.h"

#include <stdalign.h>

enum { KIND_NONE, KIND_PLANES, KIND_ROTATE, KIND_DELTA, KIND_DELTA_TWICE };

uint8_t *huff_filter_put(uint8_t *dst, chunk_filter filter)
{
    if (is_plain(filter)) {
        return put_le(dst, KIND_NONE, 1);
    }
    const element_transform how = filter.how;
    const int kind = how.order > 0 ? KIND_ROTATE + how.order : KIND_PLANES + how.rotate;
    const uint8_t fields[FILTER_MAX_SIZE] = {(uint8_t)kind, how.width,     filter.planes,
                                             how.distance,  filter.offset, how.big_endian};
    return put_bytes(dst, fields, sizeof fields);
}

static bool is_width(uint8_t value)
{
    return value == 1 || value == 2 || value == 4 || value == 8;
}

chunk_filter huff_filter_take(field_cursor *cursor)
{
    const uint64_t kind = take_le(cursor, 1);
    if (kind > KIND_DELTA_TWICE) {
        cursor_fail(cursor, HUFF_ERROR_NEWER);
    }
    const uint8_t *const fields =
        kind == KIND_NONE ? NULL : take_bytes(cursor, FILTER_MAX_SIZE - 1);
    if (fields == NULL) {
        return planes_filter(1);
    }
    const uint8_t order = (uint8_t)(kind > KIND_ROTATE ? kind - KIND_ROTATE : 0);
    const chunk_filter filter = {
        {fields[0], order, fields[2], fields[4] == 1, kind == KIND_ROTATE}, fields[1], fields[3]};
    const element_transform how = filter.how;
    const bool known =
        is_width(how.width) && is_width(filter.planes) && filter.planes >= how.width &&
        filter.offset < how.width && fields[4] <= 1 &&
        (order > 0 ? how.distance >= 1 && how.distance <= MAX_DISTANCE : how.distance == 0) &&
        (kind != KIND_PLANES || (how.width == 1 && filter.planes > 1));
    if (!known) {
        cursor_fail(cursor, HUFF_ERROR_NEWER);
        return planes_filter(1);
    }
    return filter;
}

/* Residuals pass between the two steps of a filter in tiles that stay in the first-level cache. */
enum { TILE_SIZE = 8192 };

/* The kernels look back before their input, so the first elements go through here, after zeros. */
typedef struct lead_in {
    uint8_t zeros[TRANSFORM_HISTORY];
    uint8_t bytes[TRANSFORM_HISTORY];
} lead_in;

static void to_residuals_at(const kernel_table *kernels, element_transform how, uint8_t *dst,
                            const uint8_t *src, size_t position, size_t size)
{
    size_t done = 0;
    if (position == 0) {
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
    if (position == 0) {
        lead_in first = {{0}, {0}};
        done = min_size(size, sizeof first.bytes);
        kernels->from_residuals((uint8_t *)&first + sizeof first.zeros, src, done, how);
        memcpy(dst, first.bytes, done);
    }
    if (done < size) {
        kernels->from_residuals(dst + position + done, src + done, size - done, how);
    }
}

void huff_filter_apply(const kernel_table *kernels, chunk_filter filter, uint8_t *const *planes,
                       const uint8_t *src, size_t rows)
{
    const size_t count = filter.planes;
    if (!changes_elements(filter)) {
        kernels->split_planes(planes, count, src, rows);
        return;
    }
    if (count == 1) {
        to_residuals_at(kernels, filter.how, planes[0], src, 0, rows);
        return;
    }
    for (size_t row = 0; row < rows; row += TILE_SIZE / count) {
        alignas(KERNEL_STEP) uint8_t tile[TILE_SIZE];
        const size_t tile_rows = min_size(rows - row, TILE_SIZE / count);
        uint8_t *parts[MAX_PLANES];
        for (size_t plane = 0; plane < count; plane++) {
            parts[plane] = planes[plane] + row;
        }
        to_residuals_at(kernels, filter.how, tile, src, row * count, tile_rows * count);
        kernels->split_planes(parts, count, tile, tile_rows);
    }
}

void huff_filter_undo(const kernel_table *kernels, chunk_filter filter, uint8_t *dst,
                      const uint8_t *const *planes, size_t rows)
{
    const size_t count = filter.planes;
    if (!changes_elements(filter)) {
        kernels->join_planes(dst, planes, count, rows);
        return;
    }
    if (count == 1) {
        from_residuals_at(kernels, filter.how, dst, planes[0], 0, rows);
        return;
    }
    for (size_t row = 0; row < rows; row += TILE_SIZE / count) {
        alignas(KERNEL_STEP) uint8_t tile[TILE_SIZE];
        const size_t tile_rows = min_size(rows - row, TILE_SIZE / count);
        const uint8_t *parts[MAX_PLANES];
        for (size_t plane = 0; plane < count; plane++) {
            parts[plane] = planes[plane] + row;
        }
        kernels->join_planes(tile, parts, count, tile_rows);
        from_residuals_at(kernels, filter.how, dst, tile, row * count, tile_rows * count);
    }
}
