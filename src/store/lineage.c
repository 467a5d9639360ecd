/* Learning an object's bases, and what it costs to read through them. */
#include "store/catalog.h"

#include "store/held.h"

#include <string.h>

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

static bool read_headers(catalog *all, object *one, lineage *from, held_object *held)
{
    base_list list = {.all = all};
    huff_summary summary;
    const huff_source source = held_source(held);
    const huff_status status = huff_inspect_parts(&summary, &source, NULL, note_base, &list);
    if (status == HUFF_ERROR_READ) {
        return file_content_fail(&held->file, all->store, object_path(all, one).text);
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
    held_object held;
    bool is_done = held_open(&held, all, one);
    if (is_done) {
        one->stored = held.file.size;
        is_done = !can_have_base(one) || read_headers(all, one, from, &held);
    }
    close_quietly(held.file.fd);
    one->is_studied = is_done;
    return is_done;
}

bool catalog_study(catalog *all, uint32_t index)
{
    return all->objects[index].is_studied ||
           object_study(all, &all->objects[index], &all->lineages[index]);
}

void lineage_settle(const catalog *all, lineage *lineages, uint32_t index)
{
    lineage *const own = &lineages[index];
    bool is_sound = !all->objects[index].is_garbled;
    uint32_t depth = 0;
    for (uint32_t i = 0; i < own->base_count; i++) {
        is_sound &= own->bases[i] < index && lineages[own->bases[i]].depth > 0;
        if (is_sound) {
            lineage *const base = &lineages[own->bases[i]];
            base->children++;
            depth = base->depth > depth ? base->depth : depth;
        }
    }
    own->depth = is_sound ? depth + 1 : 0;
}

double lineage_load_beneath(const lineage *lineages, const lineage *from)
{
    double load = 0;
    for (uint32_t i = 0; i < from->base_count; i++) {
        const double next = lineages[from->bases[i]].cost.load;
        load = next > load ? next : load;
    }
    return load;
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

/* Lists all that is beneath an object. False if one is missing, or there are too many. */
static bool list_chain(const lineage *lineages, const lineage *from, uint32_t chain[MOST_CHAINED],
                       size_t *count)
{
    *count = 0;
    for (size_t next = 0;; from = &lineages[chain[next++]]) {
        for (uint32_t i = 0; i < from->base_count; i++) {
            if (!chain_add(chain, count, MOST_CHAINED, from->bases[i])) {
                return false;
            }
        }
        if (next == *count) {
            return true;
        }
    }
}

uint32_t lineage_seal(const catalog *all, uint32_t index)
{
    uint32_t chain[1 + MOST_CHAINED] = {index};
    size_t count = 0;
    list_chain(all->lineages, &all->lineages[index], chain + 1, &count);
    uint32_t seal = 0;
    for (size_t i = 0; i <= count; i++) {
        const file_name name = name_of(&all->objects[chain[i]].name);
        seal = huff_checksum(seal, name.text, strlen(name.text));
    }
    return seal;
}

bool lineage_is_within_limits(const lineage *lineages, const lineage *from)
{
    uint32_t chain[MOST_CHAINED];
    size_t count = 0;
    bool is_within = from->cost.load <= MOST_LOAD && list_chain(lineages, from, chain, &count);
    for (uint32_t i = 0; is_within && i < from->base_count; i++) {
        is_within = lineages[from->bases[i]].depth < MOST_DEPTH;
    }
    return is_within;
}
