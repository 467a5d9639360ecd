/* The kernels for fields. They only move bytes, so each level compiles them with its widest moves.
 */
#ifndef HUFF_KERNELS_FIELD_MOVES_H
#define HUFF_KERNELS_FIELD_MOVES_H

#include "kernels/levels.h"

enum { WIDEST_MOVE = 32 };

/* Exactly `width` bytes, which are at least `move`: the last move overlaps the one before. */
static ALWAYS_INLINE void move_field(uint8_t *dst, const uint8_t *src, size_t width, size_t move)
{
    for (size_t done = 0; done + move < width; done += move) {
        memcpy(dst + done, src + done, move);
        __asm__(""); /* Keeps a short loop from becoming a call of memcpy. */
    }
    memcpy(dst + width - move, src + width - move, move);
}

static ALWAYS_INLINE void move_placed(uint8_t *dst, const uint8_t *src, size_t in_plane,
                                      size_t in_records, bool gathers, size_t width, size_t move)
{
    move_field(dst + (gathers ? in_plane : in_records), src + (gathers ? in_records : in_plane),
               width, move);
}

#if defined(PLACES_AT_ONCE)
/* A level may find the places of that many records at once. Returns `places`, moved on. */
static uint64_t find_places(uint16_t *found, const uint8_t *keys, size_t count,
                            const uint8_t *class_shifts, uint64_t places);
#endif

/* The places of all classes stay in one register, so that no record waits on memory for its own. */
static ALWAYS_INLINE void move_fields(uint8_t *dst, const uint8_t *src, size_t rows,
                                      field_route *route, bool gathers, size_t width, size_t move)
{
    const field_route way = *route;
    uint64_t places = way.places;
    if (way.keys == NULL) {
        const size_t dst_stride = gathers ? width : way.record;
        const size_t src_stride = gathers ? way.record : width;
        dst += gathers ? (uint16_t)places * width : 0;
        src += gathers ? 0 : (uint16_t)places * width;
#pragma GCC unroll 4
        for (size_t row = 0; row < rows; row++, dst += dst_stride, src += src_stride) {
            move_field(dst, src, width, move);
        }
        route->places += rows;
        return;
    }
    size_t row = 0;
#if defined(PLACES_AT_ONCE)
    while (row + PLACES_AT_ONCE <= rows) {
        uint16_t found[8 * PLACES_AT_ONCE];
        const size_t count = min_size((rows - row) / PLACES_AT_ONCE, 8) * PLACES_AT_ONCE;
        places = find_places(found, way.keys + row, count, way.class_shifts, places);
#pragma GCC unroll 4
        for (size_t i = 0; i < count; i++, row++) {
            move_placed(dst, src, found[i] * width, row * way.record, gathers, width, move);
        }
    }
#endif
#pragma GCC unroll 4
    for (; row < rows; row++) {
        const uint32_t shift = way.class_shifts[way.keys[row]];
        const size_t in_plane = (uint16_t)(places >> shift) * width;
        places += (uint64_t)1 << shift;
        move_placed(dst, src, in_plane, row * way.record, gathers, width, move);
    }
    route->places = places;
}

static ALWAYS_INLINE void move_any_fields(uint8_t *dst, const uint8_t *src, size_t rows,
                                          field_route *route, bool gathers)
{
    const size_t width = route->width;
    if (width == 1) {
        move_fields(dst, src, rows, route, gathers, 1, 1);
    } else if (width == 2) {
        move_fields(dst, src, rows, route, gathers, 2, 2);
    } else if (width < 4) {
        move_fields(dst, src, rows, route, gathers, width, 2);
    } else if (width < 16) {
        move_fields(dst, src, rows, route, gathers, width, 4);
    } else if (width == 16) {
        move_fields(dst, src, rows, route, gathers, 16, 16);
    } else if (width < WIDEST_MOVE) {
        move_fields(dst, src, rows, route, gathers, width, 16);
    } else if (width == WIDEST_MOVE) {
        move_fields(dst, src, rows, route, gathers, WIDEST_MOVE, WIDEST_MOVE);
    } else {
        move_fields(dst, src, rows, route, gathers, width, WIDEST_MOVE);
    }
}

static void gather_field(uint8_t *plane, const uint8_t *src, size_t rows, field_route *route)
{
    move_any_fields(plane, src, rows, route, true);
}

static void scatter_field(uint8_t *dst, const uint8_t *plane, size_t rows, field_route *route)
{
    move_any_fields(dst, plane, rows, route, false);
}

#endif
