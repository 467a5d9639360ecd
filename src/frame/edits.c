#include "frame/edits.h"

void huff_edits_add(edit_list *list, size_t kept, size_t inserted, ptrdiff_t skipped)
{
    const window_edit edit = {(uint32_t)kept, (uint32_t)inserted, (int32_t)skipped, 1};
    window_edit *const last = &list->edits[list->count - (list->count > 0)];
    if (list->count > 0 && last->kept == edit.kept && last->inserted == edit.inserted &&
        last->skipped == edit.skipped) {
        last->times++;
    } else {
        list->edits[list->count++] = edit;
    }
    list->literal_size += inserted;
}

void huff_edits_gather(const edit_list *list, uint8_t *literals, const uint8_t *src)
{
    for (const window_edit *edit = list->edits; edit < list->edits + list->count; edit++) {
        for (uint32_t i = 0; i < edit->times; i++) {
            literals = put_bytes(literals, src + edit->kept, edit->inserted);
            src += edit->kept + edit->inserted;
        }
    }
}

void huff_edits_apply(const edit_list *list, uint8_t *dst, const uint8_t *window,
                      const uint8_t *literals)
{
    for (const window_edit *edit = list->edits; edit < list->edits + list->count; edit++) {
        for (uint32_t i = 0; i < edit->times; i++) {
            dst = put_bytes(put_bytes(dst, window, edit->kept), literals, edit->inserted);
            literals += edit->inserted;
            window += (ptrdiff_t)edit->kept + edit->skipped;
        }
    }
}

/* They are few, so each likely number of planes is simply tried. Returns 0 if none fits. */
static size_t write_literals(payload_writer *writer, uint8_t *dst, size_t room,
                             const uint8_t *literals, size_t size)
{
    chunk_plan best = {.filter = planes_filter(1)};
    size_t least = SIZE_MAX;
    for (size_t planes = 1; planes <= MAX_PLANES; planes *= 2) {
        const chunk_plan plan = {.filter = planes_filter(planes)};
        const size_t taken = huff_payload_write(writer, &plan, dst, room, literals, size);
        if (taken > 0 && taken < least) {
            least = taken;
            best = plan;
        }
    }
    return huff_payload_write(writer, &best, dst, room, literals, size);
}

uint8_t *huff_edits_put(const edit_list *list, payload_writer *writer, uint8_t *dst,
                        const uint8_t *end, const uint8_t *literals)
{
    enum { NUMBER_MAX_SIZE = 3 };
    if ((size_t)(end - dst) < (4 * list->count + 2) * NUMBER_MAX_SIZE) {
        return NULL;
    }
    dst = put_varint(dst, list->count);
    for (const window_edit *edit = list->edits; edit < list->edits + list->count; edit++) {
        dst = put_varint(put_varint(put_varint(dst, edit->times), edit->kept), edit->inserted);
        dst = put_signed_varint(dst, (uint64_t)(int64_t)edit->skipped);
    }
    if (list->literal_size == 0) {
        return dst;
    }
    uint8_t *const payload = dst + NUMBER_MAX_SIZE;
    const size_t size =
        write_literals(writer, payload, (size_t)(end - payload), literals, list->literal_size);
    dst = put_varint(dst, size);
    memmove(dst, payload, size);
    return size == 0 ? NULL : dst + size;
}

/* Each place is checked before it is used, and moves in equal steps, so the ends tell of all. */
static bool stays_within(int64_t *place, const window_edit *edit, int64_t window_size)
{
    const int64_t step = (int64_t)edit->kept + edit->skipped;
    const int64_t first = *place;
    *place += step * edit->times;
    return first + edit->kept <= window_size && *place - step + edit->kept <= window_size &&
           *place >= 0 && *place <= window_size;
}

field_cursor huff_edits_take(edit_list *list, field_cursor *cursor, size_t size, size_t window_size)
{
    list->count = (size_t)take_varint(cursor, 1, MAX_EDITS);
    list->literal_size = 0;
    uint64_t made = 0;
    int64_t place = 0;
    for (size_t i = 0; i < list->count && cursor->status == HUFF_OK; i++) {
        window_edit *const edit = &list->edits[i];
        edit->times = (uint32_t)take_varint(cursor, 1, size);
        edit->kept = (uint32_t)take_varint(cursor, 0, size);
        edit->inserted = (uint32_t)take_varint(cursor, edit->kept == 0 && i > 0, size);
        const int64_t skipped = (int64_t)take_signed_varint(cursor);
        edit->skipped = (int32_t)skipped;
        made += (uint64_t)edit->times * (edit->kept + edit->inserted);
        if (edit->skipped != skipped || made > size ||
            !stays_within(&place, edit, (int64_t)window_size)) {
            cursor_fail(cursor, HUFF_ERROR_DAMAGED);
        }
        list->literal_size += (size_t)edit->times * edit->inserted;
    }
    if (made != size) {
        cursor_fail(cursor, HUFF_ERROR_DAMAGED);
    }
    const size_t payload_size =
        list->literal_size == 0 ? 0 : (size_t)take_varint(cursor, 1, CHUNK_MAX_SIZE);
    const uint8_t *const payload = take_bytes(cursor, payload_size);
    cursor->status = cursor->status == HUFF_ERROR_TRUNCATED ? HUFF_ERROR_DAMAGED : cursor->status;
    return (field_cursor){payload, payload_size, cursor->status};
}
