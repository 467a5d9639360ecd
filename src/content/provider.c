#include "content/provider.h"

static bool learn(provider_search *search, base_part *part, part_fact fact)
{
    const huff_status status = huff_part_learn(part, fact);
    if (status == HUFF_ERROR_MEMORY ||
        (status == HUFF_ERROR_BASE_READ && search->unreadable == 0)) {
        search->unreadable = part->number + 1;
        search->status = status;
    }
    return status == HUFF_OK;
}

/* Once as much has been read of plain bytes in vain as it takes to name them, they are named. */
static bool may_be_it_as_it_lies(provider_search *search, base_part *part)
{
    if (part->source.size != search->wanted->part.size || part->source.size == 0) {
        return false;
    }
    if (!knows(part, KNOWS_ID) && part->missed <= part->source.size / 1024) {
        return true;
    }
    return !learn(search, part, KNOWS_ID) || part->is_packed ||
           is_same_id(part->id, search->wanted->part);
}

static bool has_id(provider_search *search, base_part *part)
{
    return search->wanted->part.size > 0 && learn(search, part, KNOWS_FORM) && part->is_packed &&
           learn(search, part, KNOWS_ID) && is_same_id(part->id, search->wanted->part);
}

/* To tell takes a read of all its headers, which is worth it only if there is a choice. */
static bool is_twin(provider_search *search, base_part *part)
{
    bool has_choice = knows(part, KNOWS_NEEDS);
    for (size_t i = 0; i < search->base->count && !has_choice; i++) {
        has_choice = i != part->number && has_id(search, search->base->parts[i]);
    }
    return has_choice && learn(search, part, KNOWS_NEEDS) &&
           huff_id_set_has(&part->needs, part->id);
}

static bool is_last_resort(provider_search *search, base_part *part)
{
    const chunk_reference *const wanted = search->wanted;
    const uint64_t end = wanted->position + wanted->size;
    if (!learn(search, part, KNOWS_FORM)) {
        return false;
    }
    if (!part->is_packed) {
        return end <= part->source.size;
    }
    if (!learn(search, part, KNOWS_ID)) {
        return true;
    }
    if (end > part->id.size || has_id(search, part)) {
        return false;
    }
    if (!search->is_for_part) {
        return wanted->part.size == 0 || search->base->count == 1;
    }
    /* A chain of bases with no names would have to be tried in every order. */
    return wanted->part.size == 0 && learn(search, part, KNOWS_NEEDS) &&
           !huff_id_set_has(&part->needs, wanted->part);
}

static bool is_candidate(provider_search *search, base_part *part)
{
    switch (search->round) {
    case ROUND_SAME_SIZE:
        return may_be_it_as_it_lies(search, part);
    case ROUND_SAME_ID:
        return has_id(search, part) && !is_twin(search, part);
    case ROUND_TWINS:
        return has_id(search, part) && is_twin(search, part);
    default:
        return is_last_resort(search, part);
    }
}

bool huff_provider_next(provider_search *search, content *found)
{
    for (; search->round < ROUND_NONE; search->round++, search->next = 0) {
        while (search->next < search->base->count) {
            base_part *const part = search->base->parts[search->next++];
            if (is_candidate(search, part)) {
                *found =
                    huff_part_content(part, search->round != ROUND_SAME_SIZE && part->is_packed);
                return true;
            }
        }
    }
    return false;
}

bool huff_provider_reaches(const provider_search *search, const content *known)
{
    const base_part *const part = search->base->parts[known->part];
    const uint64_t end = search->wanted->position + search->wanted->size;
    if (known->map == NULL) {
        return end <= part->source.size;
    }
    return !knows(part, KNOWS_ID) || part->id_status != HUFF_OK || end <= part->id.size;
}

void huff_provider_missed(const provider_search *search, const content *tried)
{
    enum { KIB_TO_OPEN = 16 };
    search->base->parts[tried->part]->missed += KIB_TO_OPEN + search->wanted->size / 1024;
}
