#include "match/survey.h"

#include <stdlib.h>

#include "content/view.h"
#include "frame/checksum.h"

enum { FEW_SITES = 256, NEAR_ENOUGH = 32 * 1024, SITES_FOR_ONE = 16384, SITES_FOR_MANY = 49152 };

/* A part that is being sampled. */
typedef struct sampled_part {
    uint32_t number;
    uint32_t depth;
    uint64_t size;
    uint64_t next; /* The offset of its next site. */
    uint32_t sample_crc;
    uint32_t whole_crc; /* Only where the sample does not tell it from another. */
} sampled_part;

typedef struct surveyor {
    view_scratch scratch;
    content_view view;
    base_survey *survey;
    size_t count;
    sampled_part parts[];
} surveyor;

static bool is_searched(const surveyor *work, const sampled_part *part)
{
    return part->size >= LEAST_SITE_SIZE &&
           (work->survey->base->parts[part->number]->flags & HUFF_PART_ALIGNED) == 0;
}

/* Sets each part's stride to at least `least`. Returns how many sites that makes. */
static uint64_t lay_out_sites(const surveyor *work, uint64_t least)
{
    uint64_t sites = 0;
    for (const sampled_part *part = work->parts; part < work->parts + work->count; part++) {
        landmark_run *const run = &work->survey->runs[part->number];
        run->first = (size_t)sites * LANDMARKS_A_SITE;
        run->stride = max_u64(min_u64(part->size / FEW_SITES + SITE_SIZE, NEAR_ENOUGH), least);
        sites += is_searched(work, part) ? (part->size - LEAST_SITE_SIZE) / run->stride + 1 : 0;
        sites = min_u64(sites, UINT32_MAX);
    }
    return sites;
}

/* Every part gets a site, however many there are. */
static size_t choose_strides(const surveyor *work)
{
    const uint64_t most = work->count == 1 ? SITES_FOR_ONE : SITES_FOR_MANY + work->count;
    uint64_t least = SITE_SIZE;
    while (lay_out_sites(work, least) > most) {
        least += least / 16;
    }
    return (size_t)lay_out_sites(work, least);
}

static huff_status sample_up_to(surveyor *work, sampled_part *part, uint64_t end)
{
    base_survey *const survey = work->survey;
    part_link *const link = &survey->links[part->number];
    landmark_run *const run = &survey->runs[part->number];
    const content from = huff_part_content(survey->base->parts[part->number], link->info.is_packed);
    for (; part->next < end && part->next + LEAST_SITE_SIZE <= part->size;
         part->next += run->stride) {
        /* Most chunks start at a multiple of their size, and a site in two would expand both. */
        const uint64_t over = (part->next + SITE_SIZE) % CHUNK_MAX_SIZE;
        const uint64_t offset = part->next - (over < SITE_SIZE ? over : 0);
        const size_t size = (size_t)min_u64(part->size - offset, SITE_SIZE);
        const uint8_t *bytes = NULL;
        const huff_status status = huff_view_read(&work->view, &from, offset, size, &bytes);
        if (status != HUFF_OK) {
            link->info.status = status;
            link->fault = work->view.fault;
            part->next = part->size;
            return status == HUFF_ERROR_MEMORY ? status : HUFF_OK;
        }
        huff_landmarks_add(survey->table, run, work->view.kernels, bytes, size, offset);
        part->sample_crc =
            huff_crc32_join(part->sample_crc, work->view.kernels->crc32(bytes, size), size);
    }
    return HUFF_OK;
}

static int compare(uint64_t a, uint64_t b)
{
    return (a > b) - (a < b);
}

static int by_depth(const void *a, const void *b)
{
    const sampled_part *const first = a;
    const sampled_part *const second = b;
    return first->depth != second->depth ? compare(first->depth, second->depth)
                                         : compare(first->number, second->number);
}

/*
 * The links of a chain are read side by side, shallowest first, so that each finds the chunk
 * beneath it still expanded. Other parts are read from end to end, which suits a disk.
 */
static huff_status sample_parts(surveyor *work)
{
    qsort(work->parts, work->count, sizeof *work->parts, by_depth);
    huff_status status = HUFF_OK;
    for (uint64_t offset = 0; status == HUFF_OK && offset < UINT64_MAX;) {
        const uint64_t end = offset - offset % CHUNK_MAX_SIZE + CHUNK_MAX_SIZE;
        offset = UINT64_MAX;
        for (size_t i = 0; status == HUFF_OK && i < work->count; i++) {
            sampled_part *const part = &work->parts[i];
            const bool is_packed = work->survey->links[part->number].info.is_packed;
            if (is_searched(work, part)) {
                status = sample_up_to(work, part, is_packed ? end : UINT64_MAX);
                offset = part->next + LEAST_SITE_SIZE <= part->size ? min_u64(offset, part->next)
                                                                    : offset;
            }
        }
    }
    return status;
}

static int by_content(const void *a, const void *b)
{
    const sampled_part *const first = a;
    const sampled_part *const second = b;
    if (first->size != second->size) {
        return compare(second->size, first->size);
    }
    const int order = compare((uint64_t)first->sample_crc << 32 | first->whole_crc,
                              (uint64_t)second->sample_crc << 32 | second->whole_crc);
    return order != 0 ? order : by_depth(a, b);
}

static bool look_alike(const sampled_part *a, const sampled_part *b)
{
    return a->size == b->size && a->sample_crc == b->sample_crc;
}

/* Largest first. Whatever the parts are called, the same content then gives the same choices. */
static huff_status put_in_order(surveyor *work)
{
    sampled_part *const parts = work->parts;
    qsort(parts, work->count, sizeof *parts, by_content);
    for (size_t i = 0; i < work->count; i++) {
        base_part *const part = work->survey->base->parts[parts[i].number];
        huff_part_info *const info = &work->survey->links[parts[i].number].info;
        if (info->status == HUFF_OK &&
            ((i > 0 && look_alike(&parts[i - 1], &parts[i])) ||
             (i + 1 < work->count && look_alike(&parts[i], &parts[i + 1])))) {
            info->status = huff_part_learn(part, KNOWS_ID);
            parts[i].whole_crc = info->status == HUFF_OK ? part->id.crc32 : 0;
        }
        if (info->status == HUFF_ERROR_MEMORY) {
            return info->status;
        }
    }
    qsort(parts, work->count, sizeof *parts, by_content);
    return HUFF_OK;
}

static void list_usable(const surveyor *work)
{
    base_survey *const survey = work->survey;
    for (size_t i = 0; i < work->count; i++) {
        if (survey->links[work->parts[i].number].info.status == HUFF_OK) {
            survey->usable[survey->usable_count++] = work->parts[i].number;
        }
    }
    /* The last to be entered is the first to be found. */
    for (size_t i = survey->usable_count; survey->table != NULL && i-- > 0;) {
        const landmark_run *const run = &survey->runs[survey->usable[i]];
        huff_landmarks_enter(survey->table, run->first, run->first + run->count, survey->usable[i]);
    }
}

static huff_status find_landmarks(surveyor *work)
{
    base_survey *const survey = work->survey;
    work->count = 0;
    for (uint32_t i = 0; i < survey->base->count; i++) {
        huff_part_info *const info = &survey->links[i].info;
        if (info->status != HUFF_OK || (survey->base->parts[i]->flags & HUFF_PART_SUPPORT) != 0) {
            continue;
        }
        if (info->depth == HUFF_MAX_DEPTH) {
            info->status = HUFF_ERROR_BASE_DEPTH;
        } else if (info->content_size > 0) {
            work->parts[work->count++] = (sampled_part){i, info->depth, .size = info->content_size};
        }
    }
    const size_t sites = choose_strides(work);
    if (sites > 0) {
        survey->table = huff_landmarks_create(sites * LANDMARKS_A_SITE);
    }
    huff_status status =
        sites > 0 && survey->table == NULL ? HUFF_ERROR_MEMORY : sample_parts(work);
    status = status == HUFF_OK ? put_in_order(work) : status;
    if (status == HUFF_OK) {
        list_usable(work);
    }
    return status;
}

static huff_status survey_parts(base_survey *survey)
{
    uint8_t *const bytes =
        malloc(sizeof(surveyor) + survey->base->count * sizeof(sampled_part) + alignof(surveyor));
    if (bytes == NULL) {
        return HUFF_ERROR_MEMORY;
    }
    surveyor *const work = (surveyor *)(bytes + (0 - (uintptr_t)bytes) % alignof(surveyor));
    work->survey = survey;
    huff_view_init(&work->view, huff_kernels_best(), survey->base, &work->scratch);
    const huff_status status = find_landmarks(work);
    huff_view_release(&work->view);
    free(bytes);
    return status;
}

static huff_status first_fault(const base_survey *survey, huff_base_fault *fault)
{
    for (size_t i = 0; i < survey->base->count; i++) {
        const part_link *const link = &survey->links[i];
        const bool is_spare =
            (survey->base->parts[i]->flags & (HUFF_PART_OPTIONAL | HUFF_PART_SUPPORT)) != 0;
        if (link->info.status != HUFF_OK && !is_spare) {
            *fault = link->fault;
            return link->info.status;
        }
    }
    return HUFF_OK;
}

huff_status huff_survey_make(base_survey **made, const huff_base *base, huff_base_fault *fault)
{
    *made = NULL;
    base_survey *const survey = malloc(sizeof *survey);
    if (survey == NULL) {
        return HUFF_ERROR_MEMORY;
    }
    *survey = (base_survey){.base = base,
                            .runs = calloc(base->count + 1, sizeof(landmark_run)),
                            .usable = calloc(base->count + 1, sizeof(uint32_t))};
    huff_status status = survey->runs != NULL && survey->usable != NULL
                             ? huff_chains_trace(&survey->links, base)
                             : HUFF_ERROR_MEMORY;
    status = status == HUFF_OK ? first_fault(survey, fault) : status;
    status = status == HUFF_OK ? survey_parts(survey) : status;
    status = status == HUFF_OK ? first_fault(survey, fault) : status;
    if (status != HUFF_OK) {
        huff_survey_free(survey);
        return status;
    }
    *made = survey;
    return HUFF_OK;
}

void huff_survey_free(base_survey *survey)
{
    if (survey != NULL) {
        huff_chains_free(survey->links, survey->base->count);
        free(survey->runs);
        free(survey->table);
        free(survey->usable);
        free(survey);
    }
}
