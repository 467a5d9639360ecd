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
    {"s24", {.width = 3, .order = 1, .distance = 1}, 3, true},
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

/* If *rest starts with the word and a number from 2 up, takes them and returns it. Otherwise 1. */
static size_t take_count(const char **rest, const char *word)
{
    const size_t length = strlen(word);
    if (strncmp(*rest, word, length) != 0 || (*rest)[length] == '0') {
        return 1;
    }
    size_t count = 0;
    const char *next = *rest + length;
    for (; *next >= '0' && *next <= '9' && count <= CHUNK_MAX_SIZE; next++) {
        count = 10 * count + (size_t)(*next - '0');
    }
    *rest = count >= 2 ? next : *rest;
    return count >= 2 ? count : 1;
}

static bool set_shape(chunk_filter *filter, size_t channels, size_t row)
{
    const size_t stride = channels * filter->how.width;
    if ((uint64_t)stride * row > CHUNK_MAX_SIZE / 2) {
        return false;
    }
    if (channels != 3 && stride <= MAX_PLANES && MAX_PLANES % stride == 0) {
        filter->planes = (uint16_t)stride;
    }
    const bool is_near = stride <= NEAR_STRIDE || (channels <= CLASSIC_DISTANCE && row == 1);
    filter->how.order = is_near;
    filter->how.distance = (uint8_t)(is_near ? channels : 0);
    if (row > 1 || !is_near) {
        filter->predictor = PREDICTOR_LEVEL;
        filter->reach = (uint32_t)(channels * row);
    }
    return true;
}

static bool read_suffixes(filter_name *named, const char *rest)
{
    chunk_filter *const filter = &named->filter;
    if (!changes_elements(filter)) {
        return rest[0] == '\0';
    }
    if (filter->how.width > 1 && strncmp(rest, "be", 2) == 0) {
        filter->how.big_endian = true;
        rest += 2;
    }
    const size_t channels =
        filter->how.distance > 1 ? filter->how.distance : take_count(&rest, "x");
    const size_t row = take_count(&rest, "row");
    array_layout *const layout = &named->layout;
    *layout = (array_layout){filter->how.width,
                             filter->how.rotate ? HUFF_ELEMENT_FLOAT : HUFF_ELEMENT_INTEGER,
                             filter->how.big_endian,
                             {0}};
    layout->strides[0] = channels > 1 ? (uint32_t)channels * layout->width : 0;
    layout->strides[channels > 1] = row > 1 ? (uint32_t)(channels * row) * layout->width : 0;

    /* Floats that have a shape are predicted as integers are. */
    filter->how.rotate &= channels == 1 && row == 1;
    return rest[0] == '\0' && (filter->how.rotate || set_shape(filter, channels, row));
}

bool huff_filter_from_name(filter_name *named, const char *name)
{
    const char *after_record = name;
    const size_t record = take_count(&after_record, "record");
    if (record > 1) {
        *named = (filter_name){planes_filter(record), true, {0}};
        return record <= MAX_RECORD && after_record[0] == '\0';
    }
    for (size_t type = 0; type < TYPE_COUNT; type++) {
        const char *const rest = after_type(name, type);
        *named = (filter_name){{.how = TYPES[type].how, .planes = TYPES[type].planes}, false, {0}};
        if (rest != NULL && read_suffixes(named, rest)) {
            return true;
        }
    }
    return false;
}

static bool is_of_type(const chunk_filter *filter, size_t channels, size_t type)
{
    const element_transform how = TYPES[type].how;
    if (predicts(filter)) {
        return how.order > 0 && how.width == filter->how.width &&
               (TYPES[type].takes_channels || how.distance == channels);
    }
    if (filter->how.rotate && filter->how.width > 1) {
        return how.rotate && how.width == filter->how.width;
    }
    return how.order == 0 && !how.rotate && TYPES[type].planes == filter->planes &&
           !filter->has_differenced;
}

static void append_count(char name[FILTER_NAME_SIZE], const char *word, size_t count)
{
    const size_t used = strlen(name);
    if (count > 1) {
        snprintf(name + used, FILTER_NAME_SIZE - used, "%s%zu", word, count);
    }
}

void huff_filter_name(char name[FILTER_NAME_SIZE], const chunk_filter *filter)
{
    /* Without differences, a predictor could as well be a channel's last sample as the row above.
     */
    const size_t reach =
        filter->reach * filter->how.width <= CHUNK_MAX_SIZE / 2 ? filter->reach : 0;
    const size_t channels = filter->how.distance > 0 ? filter->how.distance : reach;
    size_t type = 0;
    while (type < TYPE_COUNT && !is_of_type(filter, channels, type)) {
        type++;
    }
    if (type == TYPE_COUNT) {
        snprintf(name, FILTER_NAME_SIZE, "%s", filter->planes == 1 ? "s8" : "");
        append_count(name, "record", filter->planes);
        return;
    }
    snprintf(name, FILTER_NAME_SIZE, "%s%s", TYPES[type].name,
             filter->how.big_endian && filter->how.width > 1 ? "be" : "");
    append_count(name, "x", TYPES[type].takes_channels ? channels : 1);
    append_count(name, "row", channels > 0 ? reach / channels : 1);
}
