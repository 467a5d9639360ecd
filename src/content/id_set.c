#include "content/id_set.h"

#include <stdlib.h>

#include "frame/reference.h"

static size_t place_of(const id_set *set, huff_part_id id)
{
    size_t low = 0;
    for (size_t high = set->count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        const huff_part_id other = set->ids[middle];
        if (other.size != id.size ? other.size < id.size : other.crc32 < id.crc32) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

bool huff_id_set_has(const id_set *set, huff_part_id id)
{
    const size_t place = place_of(set, id);
    return place < set->count && is_same_id(set->ids[place], id);
}

huff_status huff_id_set_add(id_set *set, huff_part_id id)
{
    if (huff_id_set_has(set, id)) {
        return HUFF_OK;
    }
    if (set->count == HUFF_MAX_PARTS) {
        return HUFF_ERROR_CAPACITY;
    }
    if (is_time_to_double(set->count)) {
        huff_part_id *const ids = realloc(set->ids, (2 * set->count + 1) * sizeof *ids);
        if (ids == NULL) {
            return HUFF_ERROR_MEMORY;
        }
        set->ids = ids;
    }
    const size_t place = place_of(set, id);
    memmove(set->ids + place + 1, set->ids + place, (set->count++ - place) * sizeof id);
    set->ids[place] = id;
    return HUFF_OK;
}
