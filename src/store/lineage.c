/* Learning an object's bases, and what it costs to read through them. */
#include "store/catalog.h"

#include "store/content.h"

#include <string.h>
#include <unistd.h>

typedef struct base_list {
    const catalog *all;
    uint32_t count;
    bool is_over;
    uint32_t bases[MOST_CHAINED];
} base_list;

static void note_base(void *context, const huff_part_id *id)
{
    base_list *const list = context;
    list->is_over |= list->count == MOST_CHAINED;
    if (!list->is_over) {
        list->bases[list->count++] = catalog_find(list->all, *id);
    }
}

static bool read_headers(catalog *all, object *one, lineage *from, file_content *file)
{
    base_list list = {.all = all};
    huff_summary summary;
    const huff_source source = file_source_of(file);
    const huff_status status = huff_inspect_parts(&summary, &source, NULL, note_base, &list);
    if (status == HUFF_ERROR_READ) {
        return file_content_fail(file, all->store, object_path(all, one).text);
    }
    uint32_t *const bases = arena_take(&all->memory, list.count * sizeof *bases);
    if (bases == NULL || status == HUFF_ERROR_MEMORY) {
        return fail_memory(all->store);
    }
    from->bases = memcpy(bases, list.bases, list.count * sizeof *bases);
    from->base_count = list.count;
    one->is_garbled =
        status != HUFF_OK || list.is_over ||
        !same_id(one->name.id, (huff_part_id){summary.content_size, summary.crc32, 0});
    return true;
}

bool object_study(catalog *all, object *one, lineage *from)
{
    const int fd = object_open(all, one);
    if (fd < 0) {
        return false;
    }
    struct stat found;
    bool is_done =
        fstat(fd, &found) == 0 || fail_system(all->store, object_path(all, one).text, "examine");
    if (is_done) {
        one->stored = (uint64_t)found.st_size;
        file_content file = {.fd = fd, .size = one->stored};
        is_done = one->name.id.size < LEAST_SKETCHED || read_headers(all, one, from, &file);
    }
    close(fd);
    one->is_studied = is_done;
    return is_done;
}

bool catalog_study(catalog *all, uint32_t index)
{
    return all->objects[index].is_studied ||
           object_study(all, &all->objects[index], &all->lineages[index]);
}

/* What repeats within the content is stored once, but read each time. */
double own_load(const object *one, uint64_t stored)
{
    const double distinct = one->is_sketched ? (double)one->sketch.distinct / WHOLE_SHARE : 1;
    const double load = (double)stored / ((double)one->name.id.size * distinct + 1);
    return load < 1 ? load : 1;
}

void lineage_settle(const catalog *all, lineage *lineages, uint32_t index, uint64_t stored)
{
    lineage *const own = &lineages[index];
    bool is_sound = !all->objects[index].is_garbled;
    uint32_t depth = 0;
    double load = 0;
    for (uint32_t i = 0; i < own->base_count; i++) {
        is_sound &= own->bases[i] < index && lineages[own->bases[i]].depth > 0;
        if (is_sound) {
            lineage *const base = &lineages[own->bases[i]];
            base->children++;
            depth = base->depth > depth ? base->depth : depth;
            load = base->load > load ? base->load : load;
        }
    }
    own->depth = is_sound ? depth + 1 : 0;
    own->load = load + own_load(&all->objects[index], stored);
}

bool chain_add(uint32_t *chain, size_t *count, size_t room, uint32_t index)
{
    for (size_t i = 0; i < *count; i++) {
        if (chain[i] == index) {
            return true;
        }
    }
    if (index == NO_OBJECT || *count == room) {
        return false;
    }
    chain[(*count)++] = index;
    return true;
}

static bool fits_chain(const lineage *lineages, const uint32_t *bases, size_t base_count)
{
    uint32_t chain[MOST_CHAINED];
    size_t count = 0;
    bool fits = true;
    for (size_t i = 0; fits && i < base_count; i++) {
        fits = chain_add(chain, &count, MOST_CHAINED, bases[i]);
    }
    for (size_t next = 0; fits && next < count; next++) {
        const lineage *const from = &lineages[chain[next]];
        for (uint32_t i = 0; fits && i < from->base_count; i++) {
            fits = chain_add(chain, &count, MOST_CHAINED, from->bases[i]);
        }
    }
    return fits;
}

bool lineage_is_within_limits(const lineage *lineages, const lineage *from, double load)
{
    for (uint32_t i = 0; i < from->base_count; i++) {
        const lineage *const base = from->bases[i] != NO_OBJECT ? &lineages[from->bases[i]] : NULL;
        if (base == NULL || base->depth >= MOST_DEPTH || base->load + load > MOST_LOAD) {
            return false;
        }
    }
    return fits_chain(lineages, from->bases, from->base_count);
}
