/* A filter's fields, as docs/format.md lays them out. */
#include "filter/filter.h"

static bool is_width(size_t value)
{
    return value == 1 || value == 2 || value == 4 || value == 8;
}

bool huff_filter_is_classic(const chunk_filter *filter)
{
    return is_width(filter->how.width) && is_width(filter->planes) && filter->how.order <= 2 &&
           filter->how.distance <= CLASSIC_DISTANCE && filter->predictor == PREDICTOR_NONE &&
           !filter->has_differenced && filter->how.rotate <= 1;
}

static bool has_reach(const chunk_filter *filter)
{
    return filter->predictor != PREDICTOR_NONE && filter->predictor != PREDICTOR_BASE;
}

uint8_t *huff_filter_put(uint8_t *dst, const chunk_filter *filter)
{
    if (is_plain(filter)) {
        return put_le(dst, KIND_NONE, 1);
    }
    const element_transform how = filter->how;
    const bool is_classic = huff_filter_is_classic(filter);
    const int kind = !is_classic     ? KIND_SHAPED
                     : how.order > 0 ? KIND_ROTATE + how.order
                                     : KIND_PLANES + how.rotate;
    const uint8_t distance = how.rotate > 1 ? how.rotate - 1 : how.distance;
    const uint8_t fields[] = {(uint8_t)kind, how.width,         (uint8_t)filter->planes,
                              distance,      filter->offset,    how.big_endian,
                              how.order,     filter->predictor, filter->has_differenced};
    dst = put_bytes(dst, fields, is_classic ? 6 : sizeof fields);
    if (has_reach(filter)) {
        dst = put_varint(dst, filter->reach);
    }
    return put_bytes(dst, filter->differenced,
                     filter->has_differenced ? bytes_for_bits(filter->planes) : 0);
}

static bool is_known_classic(const chunk_filter *filter, uint64_t kind)
{
    const element_transform how = filter->how;
    return huff_filter_is_classic(filter) && (how.order > 0) == (how.distance > 0) &&
           (kind != KIND_PLANES || (how.width == 1 && filter->planes > 1));
}

static bool is_known_shaped(const chunk_filter *filter)
{
    const element_transform how = filter->how;
    const bool is_smooth = filter->predictor == PREDICTOR_SMOOTH;
    return (is_width(how.width) || (how.width == 3 && predicts(filter) && !is_smooth)) &&
           how.order <= MAX_ORDER && filter->predictor <= PREDICTOR_BASE &&
           (how.order > 0 || is_smooth) == (how.distance > 0) &&
           how.distance * how.width <= NEAR_STRIDE;
}

chunk_filter huff_filter_take(field_cursor *cursor, uint64_t kind)
{
    const bool is_shaped = kind == KIND_SHAPED;
    const uint8_t *const fields = kind == KIND_NONE ? NULL : take_bytes(cursor, is_shaped ? 8 : 5);
    if (fields == NULL) {
        return planes_filter(1);
    }
    chunk_filter filter = {.how = {fields[0], 0, fields[2], fields[4] == 1, kind == KIND_ROTATE},
                           .offset = fields[3],
                           .planes = fields[1] == 0 ? MAX_RECORD : fields[1]};
    if (is_shaped) {
        filter.how.order = fields[5];
        filter.predictor = fields[6];
        filter.has_differenced = fields[7] == 1;
        if (!predicts(&filter) && filter.how.width > 1 && fields[2] < MAX_ROTATION) {
            filter.how.rotate = fields[2] + 1;
            filter.how.distance = 0;
        }
    } else if (kind > KIND_ROTATE) {
        filter.how.order = (uint8_t)(kind - KIND_ROTATE);
    }
    const bool known =
        is_shaped ? is_known_shaped(&filter) && fields[7] <= 1 : is_known_classic(&filter, kind);
    if (!known || filter.planes % filter.how.width != 0 || filter.offset >= filter.how.width ||
        fields[4] > 1) {
        cursor_fail(cursor, HUFF_ERROR_NEWER);
    }
    if (has_reach(&filter)) {
        const uint64_t least = filter.predictor == PREDICTOR_SMOOTH ? filter.how.distance + 1U : 1;
        filter.reach = (uint32_t)take_varint(cursor, least, CHUNK_MAX_SIZE);
    }
    const uint8_t *const differenced =
        take_bytes(cursor, filter.has_differenced ? bytes_for_bits(filter.planes) : 0);
    if (differenced == NULL) {
        return planes_filter(1);
    }
    memcpy(filter.differenced, differenced, (size_t)(cursor->next - differenced));
    return filter;
}

bool huff_filter_is_sound(const chunk_filter *filter)
{
    uint8_t fields[FILTER_MAX_SIZE];
    const uint8_t *const end = huff_filter_put(fields, filter);
    field_cursor cursor = {fields + 1, (size_t)(end - fields) - 1, HUFF_OK};
    huff_filter_take(&cursor, fields[0]);
    return cursor.status == HUFF_OK && cursor.left == 0;
}
