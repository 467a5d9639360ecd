/* A filter's fields, as docs/format.md lays them out. */
#include "filter/filter.h"

static bool is_width(size_t value)
{
    return value == 1 || value == 2 || value == 4 || value == 8;
}

bool huff_filter_is_classic(const chunk_filter *filter)
{
    return is_width(filter->how.width) && is_width(filter->planes) && filter->how.order <= 2 &&
           filter->how.distance <= CLASSIC_DISTANCE && filter->guide == GUIDE_NONE &&
           !filter->has_stepped;
}

static bool has_reach(const chunk_filter *filter)
{
    return filter->guide != GUIDE_NONE && filter->guide != GUIDE_BASE;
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
    const uint8_t fields[] = {(uint8_t)kind, how.width,      (uint8_t)filter->planes,
                              how.distance,  filter->offset, how.big_endian,
                              how.order,     filter->guide,  filter->has_stepped};
    dst = put_bytes(dst, fields, is_classic ? 6 : sizeof fields);
    if (has_reach(filter)) {
        dst = put_varint(dst, filter->reach);
    }
    return put_bytes(dst, filter->stepped,
                     filter->has_stepped ? bytes_for_bits(filter->planes) : 0);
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
    const bool is_smooth = filter->guide == GUIDE_SMOOTH;
    return (is_width(how.width) || (how.width == 3 && predicts(filter) && !is_smooth)) &&
           how.order <= MAX_ORDER && filter->guide <= GUIDE_BASE &&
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
        filter.guide = fields[6];
        filter.has_stepped = fields[7] == 1;
        filter.how.rotate = !predicts(&filter) && filter.how.width > 1;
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
        const uint64_t least = filter.guide == GUIDE_SMOOTH ? filter.how.distance + 1U : 1;
        filter.reach = (uint32_t)take_varint(cursor, least, CHUNK_MAX_SIZE);
    }
    const uint8_t *const stepped =
        take_bytes(cursor, filter.has_stepped ? bytes_for_bits(filter.planes) : 0);
    if (stepped == NULL) {
        return planes_filter(1);
    }
    memcpy(filter.stepped, stepped, (size_t)(cursor->next - stepped));
    return filter;
}
