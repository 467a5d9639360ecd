#include "decoder.h"

static bool is_1_2_4_or_8(size_t value)
{
    return value == 1 || value == 2 || value == 4 || value == 8;
}

static void require_plain_fields(const input *payload, const filter_fields *f)
{
    const bool predicts = f->kind >= LEVEL;
    require(payload, is_1_2_4_or_8(f->width), NEWER);
    require(payload, is_1_2_4_or_8(f->planes) && f->planes >= f->width, NEWER);
    require(payload, f->kind != AS_IT_IS || (f->width == 1 && f->planes >= 2), NEWER);
    require(payload, predicts ? f->distance >= 1 && f->distance <= 4 : f->distance == 0, NEWER);
}

static void require_shaped_fields(const input *payload, const filter_fields *f)
{
    const bool has_distance = f->order > 0 || f->predictor == SMOOTH_PREDICTOR;
    const bool may_have_width_3 =
        f->predictor != SMOOTH_PREDICTOR && (f->order > 0 || f->predictor > 0);
    require(payload, is_1_2_4_or_8(f->width) || (f->width == 3 && may_have_width_3), NEWER);
    require(payload, f->planes % f->width == 0, NEWER);
    if (f->order == 0 && f->predictor == NO_PREDICTOR && f->width > 1) {
        require(payload, f->distance <= 6, NEWER);
    } else {
        require(payload, has_distance == (f->distance > 0) && f->distance * f->width <= 16, NEWER);
    }
    require(payload, f->order <= 3 && f->predictor < PREDICTORS && f->has_differenced <= 1, NEWER);
}

filter_fields read_filter(input *payload, uint8_t kind)
{
    if (kind == UNFILTERED) {
        return (filter_fields){.kind = UNFILTERED, .width = 1, .planes = 1};
    }
    const uint8_t *const field = read_bytes(payload, kind == SHAPED ? 8 : 5);
    filter_fields f = {.kind = kind,
                       .width = field[0],
                       .planes = field[1],
                       .distance = field[2],
                       .skip = field[3],
                       .big_endian = field[4]};
    require(payload, f.skip < f.width, NEWER);
    require(payload, f.big_endian <= 1, NEWER);
    if (kind != SHAPED) {
        require_plain_fields(payload, &f);
        return f;
    }
    f.planes = f.planes == 0 ? 256 : f.planes;
    f.order = field[5];
    f.predictor = field[6];
    f.has_differenced = field[7];
    require_shaped_fields(payload, &f);
    if (f.predictor >= LEVEL_PREDICTOR && f.predictor <= SMOOTH_PREDICTOR) {
        f.reach = (uint32_t)read_size(payload, MAX_CHUNK);
        require(payload, f.predictor != SMOOTH_PREDICTOR || f.reach > f.distance, DAMAGED);
    }
    const size_t flag_bytes = f.has_differenced == 1 ? (f.planes + 7U) / 8 : 0;
    memcpy(f.differenced, read_bytes(payload, flag_bytes), flag_bytes);
    return f;
}
