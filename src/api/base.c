/* Making a base, and asking about its parts. */
#include <stdlib.h>

#include "match/survey.h"

/* The public half comes first, so that one pointer serves for both. */
typedef struct whole_base {
    huff_base base;
    base_preparation preparation;
} whole_base;

huff_status huff_base_create(huff_base **base)
{
    if (base == NULL) {
        return HUFF_ERROR_ARGUMENT;
    }
    whole_base *const made = malloc(sizeof *made);
    *base = (huff_base *)made;
    if (made == NULL) {
        return HUFF_ERROR_MEMORY;
    }
    *made = (whole_base){{0, NULL, &made->preparation}, {PTHREAD_MUTEX_INITIALIZER, NULL}};
    return HUFF_OK;
}

void huff_base_free(huff_base *base)
{
    if (base != NULL) {
        huff_survey_free(base->prepared->survey);
        pthread_mutex_destroy(&base->prepared->lock);
        for (size_t i = 0; i < base->count; i++) {
            huff_part_free(base->parts[i]);
        }
        free(base->parts);
        free(base);
    }
}

static huff_status add(huff_base *base, const huff_source *source, memory_run memory,
                       uint32_t flags)
{
    if (base == NULL || base->count == HUFF_MAX_PARTS || base->prepared->survey != NULL ||
        flags > (HUFF_PART_OPTIONAL | HUFF_PART_SUPPORT | HUFF_PART_ALIGNED)) {
        return HUFF_ERROR_ARGUMENT;
    }
    if (is_time_to_double(base->count)) {
        base_part **const parts = realloc(base->parts, (2 * base->count + 1) * sizeof(base_part *));
        if (parts == NULL) {
            return HUFF_ERROR_MEMORY;
        }
        base->parts = parts;
    }
    base->parts[base->count] = huff_part_create(base->count, source, memory, flags);
    if (base->parts[base->count] == NULL) {
        return HUFF_ERROR_MEMORY;
    }
    base->count++;
    return HUFF_OK;
}

huff_status huff_base_add_memory(huff_base *base, const void *data, size_t size, uint32_t flags)
{
    return data == NULL && size > 0 ? HUFF_ERROR_ARGUMENT
                                    : add(base, NULL, (memory_run){data, size}, flags);
}

huff_status huff_base_add_source(huff_base *base, const huff_source *source, uint32_t flags)
{
    return source == NULL || source->read_at == NULL || source->size > INT64_MAX
               ? HUFF_ERROR_ARGUMENT
               : add(base, source, (memory_run){0}, flags);
}

/* Given what came of adding the one part. */
static huff_status check_lone_part(huff_base **base, huff_status status)
{
    if (status == HUFF_OK) {
        status = huff_part_learn((*base)->parts[0], KNOWS_NEEDS);
    }
    if (status == HUFF_OK && (*base)->parts[0]->needs.count > 0) {
        status = HUFF_ERROR_BASE_UNUSABLE;
    }
    if (status != HUFF_OK) {
        huff_base_free(*base);
        *base = NULL;
    }
    return status;
}

huff_status huff_base_from_memory(huff_base **base, const void *data, size_t size)
{
    const huff_status status = huff_base_create(base);
    return status != HUFF_OK ? status
                             : check_lone_part(base, huff_base_add_memory(*base, data, size, 0));
}

huff_status huff_base_from_source(huff_base **base, const huff_source *source)
{
    const huff_status status = huff_base_create(base);
    return status != HUFF_OK ? status
                             : check_lone_part(base, huff_base_add_source(*base, source, 0));
}

size_t huff_base_count(const huff_base *base)
{
    return base->count;
}

huff_status huff_base_prepare(const huff_base *base, huff_base_fault *fault)
{
    huff_base_fault found = no_fault();
    huff_status status = base == NULL ? HUFF_ERROR_ARGUMENT : HUFF_OK;
    if (status == HUFF_OK && base->prepared->survey == NULL) {
        pthread_mutex_lock(&base->prepared->lock);
        base_survey *survey = base->prepared->survey;
        if (survey == NULL) {
            status = huff_survey_make(&survey, base, &found);
            base->prepared->survey = survey;
        }
        pthread_mutex_unlock(&base->prepared->lock);
    }
    if (fault != NULL) {
        *fault = found;
    }
    return status;
}

const huff_part_info *huff_base_part(const huff_base *base, size_t part)
{
    const base_survey *const survey = base->prepared->survey;
    return survey != NULL && part < base->count ? &survey->links[part].info : NULL;
}

huff_status huff_base_identify(const huff_base *base, size_t part, huff_part_id *id)
{
    if (base == NULL || part >= base->count || id == NULL) {
        return HUFF_ERROR_ARGUMENT;
    }
    const huff_status status = huff_part_learn(base->parts[part], KNOWS_ID);
    *id = status == HUFF_OK ? base->parts[part]->id : (huff_part_id){0};
    return status;
}
