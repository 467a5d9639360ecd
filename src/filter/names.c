#include "filter/names.h"

#include <stdio.h>

/* Where two names mean one filter, the first is the one reported. */
static const struct {
    const char *name;
    element_transform how;
    uint8_t planes;
    bool takes_channels;
} TYPES[] = {
    {"none", {.width = 1}, 1, false},
    {"planes2", {.width = 1}, 2, false},
    {"planes4", {.width = 1}, 4, false},
    {"planes8", {.width = 1}, 8, false},
    {"rgb", {.width = 1, .order = 1, .distance = 3}, 1, false},
    {"rgba", {.width = 1, .order = 1, .distance = 4}, 4, false},
    {"bf16", {.width = 2, .rotate = true}, 2, false},
    {"f16", {.width = 2, .rotate = true}, 2, false},
    {"f32", {.width = 4, .rotate = true}, 4, false},
    {"f64", {.width = 8, .rotate = true}, 8, false},
    {"s8", {.width = 1, .order = 1, .distance = 1}, 1, true},
    {"s16", {.width = 2, .order = 1, .distance = 1}, 2, true},
    {"s32", {.width = 4, .order = 1, .distance = 1}, 4, true},
    {"s64", {.width = 8, .order = 1, .distance = 1}, 8, true},
};

enum { TYPE_COUNT = sizeof TYPES / sizeof TYPES[0] };

/* Differences wrap around, so "u16" is the same filter as "s16". */
static const char *after_type(const char *name, size_t type)
{
    const char *const known = TYPES[type].name;
    const size_t skip = TYPES[type].takes_channels && name[0] == 'u';
    const size_t length = strlen(known);
    return strncmp(name + skip, known + skip, length - skip) == 0 ? name + length : NULL;
}

static bool read_suffixes(chunk_filter *filter, const char *rest, bool takes_channels)
{
    if (filter->how.width > 1 && strncmp(rest, "be", 2) == 0) {
        filter->how.big_endian = true;
        rest += 2;
    }
    if (takes_channels && rest[0] == 'x' && rest[1] >= '2' && rest[1] <= '0' + MAX_DISTANCE) {
        filter->how.distance = (uint8_t)(rest[1] - '0');
        const size_t stride = filter->how.distance * filter->how.width;
        if (filter->how.distance != 3 && stride <= MAX_PLANES) {
            filter->planes = (uint8_t)stride;
        }
        rest += 2;
    }
    return rest[0] == '\0';
}

bool huff_filter_from_name(chunk_filter *filter, const char *name)
{
    for (size_t type = 0; type < TYPE_COUNT; type++) {
        const char *const rest = after_type(name, type);
        *filter = (chunk_filter){TYPES[type].how, TYPES[type].planes, 0};
        if (rest != NULL && read_suffixes(filter, rest, TYPES[type].takes_channels)) {
            return true;
        }
    }
    return false;
}

static bool is_of_type(chunk_filter filter, size_t type)
{
    const element_transform how = TYPES[type].how;
    if (filter.how.order > 0) {
        return how.order > 0 && how.width == filter.how.width &&
               (TYPES[type].takes_channels || how.distance == filter.how.distance);
    }
    if (filter.how.rotate && filter.how.width > 1) {
        return how.rotate && how.width == filter.how.width;
    }
    return how.order == 0 && !how.rotate && TYPES[type].planes == filter.planes;
}

void huff_filter_name(char name[FILTER_NAME_SIZE], chunk_filter filter)
{
    static const char *const CHANNELS[MAX_DISTANCE + 1] = {"", "", "x2", "x3", "x4"};
    size_t type = 0;
    while (type + 1 < TYPE_COUNT && !is_of_type(filter, type)) {
        type++;
    }
    snprintf(name, FILTER_NAME_SIZE, "%s%s%s", TYPES[type].name,
             filter.how.big_endian && filter.how.width > 1 ? "be" : "",
             TYPES[type].takes_channels ? CHANNELS[filter.how.distance] : "");
}
