/* What the files that write and read the kinds of payload share. */
#ifndef HUFF_CHUNK_PARTS_H
#define HUFF_CHUNK_PARTS_H

#include "chunk/payload.h"

/* Writing. Each function returns the end of what it wrote, or NULL once the room has run out. */

static inline uint8_t *put_within(const payload_writer *writer, uint8_t *dst, const uint8_t *src,
                                  size_t size)
{
    return dst == NULL || (ptrdiff_t)size > writer->coder.output_end - dst
               ? NULL
               : put_bytes(dst, src, size);
}

/* The fields of a step, and then the bytes on either side of its rows. */
static inline uint8_t *put_opening(const payload_writer *writer, uint8_t *dst,
                                   const uint8_t *fields, const uint8_t *fields_end,
                                   const uint8_t *src, size_t size, array_shape shape)
{
    dst = put_within(writer, dst, fields, (size_t)(fields_end - fields));
    dst = put_within(writer, dst, src, shape.head);
    return put_within(writer, dst, src + size - shape.tail, shape.tail);
}

uint8_t *huff_put_plane(payload_writer *writer, bool splits_blocks, uint8_t *dst,
                        const uint8_t *plane, size_t size);

/* The last class has what the others leave, so it does not give its size. */
static inline uint8_t *put_class_size(const payload_writer *writer, uint8_t *dst, bool is_last,
                                      size_t members)
{
    uint8_t size[VARINT_MAX_SIZE];
    return put_within(writer, dst, size, is_last ? 0 : (size_t)(put_varint(size, members) - size));
}

/* A payload, from its kind on. The first takes any plan, and each other one that starts with its
 * step. */
typedef uint8_t *payload_putter(payload_writer *writer, const chunk_plan *plan, uint8_t *dst,
                                const uint8_t *src, size_t size);
payload_putter huff_put_payload, huff_put_mask, huff_put_multiples, huff_put_fields,
    huff_put_classes;

/* Reading. One walk through a payload serves both to decode it and to outline it. */

typedef struct payload_walk {
    field_cursor cursor;
    payload_reader *reader; /* NULL to step over the planes, and count their blocks into `info`. */
    huff_chunk_info *info;
    const uint8_t *base;
    bool uses_base;
    payload_outline outline;
} payload_walk;

static inline bool is_decoding(const payload_walk *walk)
{
    return walk->reader != NULL && walk->cursor.status == HUFF_OK;
}

/* Here and below, dst is NULL if there is no reader. */
static inline uint8_t *moved_on(uint8_t *dst, size_t size)
{
    return dst == NULL ? NULL : dst + size;
}

/* The planes that come next are decoded while dst, where they will end up, is fetched. */
static inline void expect_output(payload_walk *walk, const uint8_t *dst, size_t size)
{
    if (walk->reader != NULL) {
        walk->reader->coder.output = (byte_span){dst, size};
    }
}

static inline void take_plane(payload_walk *walk, uint8_t *dst, size_t size, size_t room)
{
    if (walk->reader != NULL) {
        huff_plane_read(&walk->reader->coder, &walk->cursor, dst, size, room);
    } else {
        huff_plane_count(walk->info, &walk->cursor, size);
    }
}

/* A plane that is stored whole may be used where it lies. dst has room for whole batches. */
static inline const uint8_t *take_or_borrow(payload_walk *walk, bool may_borrow, uint8_t *dst,
                                            size_t size)
{
    const uint8_t *const stored =
        may_borrow && walk->reader != NULL ? huff_plane_borrow(&walk->cursor, size) : NULL;
    if (stored == NULL) {
        take_plane(walk, dst, size, size + KERNEL_BATCH);
    }
    return stored != NULL ? stored : dst;
}

static inline size_t take_class_size(payload_walk *walk, bool is_last, size_t *left)
{
    const size_t size = is_last ? *left : (size_t)take_varint(&walk->cursor, 0, *left);
    *left -= size;
    return size;
}

static inline void take_loose_bytes(payload_walk *walk, uint8_t *dst, size_t size,
                                    array_shape shape)
{
    const uint8_t *const loose = take_bytes(&walk->cursor, shape.head + shape.tail);
    if (loose != NULL && dst != NULL) {
        memcpy(dst, loose, shape.head);
        memcpy(dst + size - shape.tail, loose + shape.head, shape.tail);
    }
}

/* A payload of a kind up to `most`. */
void huff_take_payload(payload_walk *walk, payload_kind most, uint8_t *dst, size_t size);

/* Each starts after its kind. */
typedef void payload_taker(payload_walk *walk, uint8_t *dst, size_t size);
payload_taker huff_take_mask, huff_take_multiples, huff_take_fields, huff_take_classes;

#endif
