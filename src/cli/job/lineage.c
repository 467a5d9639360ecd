/*
 * A graph of what needs what. It errs on the safe side: a need leads to every part with that
 * content, and a plain file counts as needing what its compressed twin does, since it may be
 * deleted.
 */
#include "cli/job/lineage.h"

#include "cli/names.h"
#include "files/folder.h"
#include "files/system.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>

/* One link is left for files that are no part of the base. */
enum { LONGEST_CHAIN = HUFF_MAX_DEPTH - 1, TOO_LONG = HUFF_MAX_DEPTH + 1 };

typedef struct need {
    size_t from;
    size_t to;
    uint32_t links; /* 0 between files with the same content. */
} need;

typedef struct member {
    bool lacks_base;       /* It needs something that is not here, and so may need any input. */
    bool has_unnamed_base; /* That may be any part. */
    uint32_t scatter;      /* How many more links each of its own counts as. */
    /* For the input in hand: */
    bool needs_input;
    uint32_t below; /* The longest chain from here down, and the longest from above to here. */
    uint32_t above;
} member;

struct lineage {
    const base_set *set;
    bool knows_outputs;
    size_t need_count;
    size_t capacity;
    need *needs;
    uint8_t *allowed;
    member members[];
};

static bool add_need(lineage *family, need added)
{
    if (family->need_count == family->capacity) {
        const size_t capacity = 2 * family->capacity + 16;
        need *const needs = realloc(family->needs, capacity * sizeof *needs);
        if (needs == NULL) {
            return false;
        }
        family->needs = needs;
        family->capacity = capacity;
    }
    family->needs[family->need_count++] = added;
    return true;
}

static const huff_part_info *info_of(const lineage *family, size_t part)
{
    return huff_base_part(family->set->base, part);
}

/* A file that cannot be read just now may have it. */
static bool has_id(const lineage *family, size_t part, huff_part_id id)
{
    huff_part_id found;
    return id.size > 0 && info_of(family, part)->content_size == id.size &&
           (huff_base_identify(family->set->base, part, &found) != HUFF_OK ||
            found.crc32 == id.crc32);
}

static bool add_needs_of_id(lineage *family, size_t part, huff_part_id id)
{
    const size_t before = family->need_count;
    const uint32_t links = !has_id(family, part, id);
    for (size_t i = 0; i < family->set->count; i++) {
        if (i != part && has_id(family, i, id) && !add_need(family, (need){part, i, links})) {
            return false;
        }
    }
    family->members[part].has_unnamed_base |= id.size == 0;
    family->members[part].lacks_base |= id.size > 0 && family->need_count == before;
    return true;
}

static ptrdiff_t read_at(void *context, void *buffer, size_t size, uint64_t offset)
{
    return read_some_at(*(const int *)context, buffer, size, offset);
}

static bool inspect(huff_summary *summary, const char *path, huff_part_visitor *visit,
                    void *context)
{
    int fd = open(path, O_RDONLY | O_NOCTTY | O_NONBLOCK);
    struct stat file;
    const bool ok = fd >= 0 && fstat(fd, &file) == 0 &&
                    huff_inspect_parts(
                        summary, &(huff_source){&fd, NULL, read_at, (uint64_t)file.st_size, NULL},
                        NULL, visit, context) == HUFF_OK;
    close_quietly(fd);
    return ok;
}

/*
 * Where a file is pieced together from all over its base, each piece takes whole chunks of that to
 * expand, so the work can double with each link. Such a link counts as many.
 */
void lineage_weigh(lineage *family, size_t part, const char *path)
{
    enum { CHUNK_SIZE = 256 * 1024, HARMLESS_CUTS = 2, MOST_SCATTER = 12 };
    huff_summary summary;
    uint64_t scatter = MOST_SCATTER;
    if (inspect(&summary, path, NULL, NULL)) {
        const uint64_t whole = summary.content_size / CHUNK_SIZE + 1;
        const uint64_t cuts =
            summary.chunks > whole + HARMLESS_CUTS ? summary.chunks - whole - HARMLESS_CUTS : 0;
        scatter = cuts < whole ? (MOST_SCATTER * cuts + whole / 2) / whole : MOST_SCATTER;
    }
    family->members[part].scatter = (uint32_t)scatter;
}

static bool add_packed(lineage *family, size_t part)
{
    const huff_part_info *const info = info_of(family, part);
    lineage_weigh(family, part, part_files_at(family->set->files, part)->path);
    huff_part_id own;
    bool ok = true;
    for (size_t i = 0; ok && i < info->need_count; i++) {
        ok = add_needs_of_id(family, part, info->needs[i]);
    }
    if (huff_base_identify(family->set->base, part, &own) != HUFF_OK) {
        return ok;
    }
    for (size_t i = 0; ok && i < family->set->count; i++) {
        ok = info_of(family, i)->is_packed || !has_id(family, i, own) ||
             add_need(family, (need){i, part, 0});
    }
    return ok;
}

lineage *lineage_trace(const base_set *set)
{
    lineage *const family = calloc(1, sizeof *family + set->count * sizeof(member));
    if (family == NULL) {
        return NULL;
    }
    family->set = set;
    family->allowed = malloc(set->count + 1);
    bool ok = family->allowed != NULL;
    for (size_t i = 0; ok && i < set->count; i++) {
        ok = info_of(family, i)->need_count == 0 || add_packed(family, i);
    }
    if (!ok) {
        lineage_free(family);
    }
    return ok ? family : NULL;
}

/* A plain part, while the needs of an output that holds its content are read. */
typedef struct twin {
    lineage *family;
    size_t part;
    bool has_memory;
} twin;

static void add_need_of_twin(void *context, const huff_part_id *id)
{
    twin *const plain = context;
    plain->has_memory = plain->has_memory && add_needs_of_id(plain->family, plain->part, *id);
}

static bool add_output(void *context, const char *path, const struct stat *file)
{
    lineage *const family = context;
    const suffix *const ending = suffix_of(path);
    huff_summary summary;
    if (!S_ISREG(file->st_mode) || ending == NULL || ending->format != HUFF_FORMAT_HUF ||
        bases_find(family->set, file) != HUFF_NO_PART || !inspect(&summary, path, NULL, NULL) ||
        summary.base_chunks == 0) {
        return true;
    }
    const huff_part_id id = {.size = summary.content_size, .crc32 = summary.crc32};
    twin plain = {family, 0, true};
    for (; plain.has_memory && plain.part < family->set->count; plain.part++) {
        if (!info_of(family, plain.part)->is_packed && has_id(family, plain.part, id)) {
            lineage_weigh(family, plain.part, path);
            family->members[plain.part].lacks_base |=
                !inspect(&summary, path, add_need_of_twin, &plain);
        }
    }
    return plain.has_memory;
}

bool lineage_find_outputs(lineage *family, const char *folder)
{
    if (family->knows_outputs) {
        return true;
    }
    bool ok = folder == NULL || folder_search(folder, add_output, family) || errno != ENOMEM;
    for (size_t i = 0; ok && i < family->set->count; i++) {
        char path[PATH_MAX] = "";
        struct stat file;
        ok = !path_append(path, part_files_at(family->set->files, i)->path) ||
             !path_append(path, format_suffix(HUFF_FORMAT_HUF)) || lstat(path, &file) != 0 ||
             add_output(family, path, &file);
    }
    family->knows_outputs = ok;
    return ok;
}

void lineage_free(lineage *family)
{
    if (family != NULL) {
        free(family->needs);
        free(family->allowed);
        free(family);
    }
}

static bool lengthen(uint32_t *chain, uint32_t length)
{
    const bool is_longer = length > *chain && *chain < TOO_LONG;
    *chain = is_longer ? length : *chain;
    return is_longer;
}

const uint8_t *lineage_allowed(lineage *family, size_t input)
{
    member *const members = family->members;
    for (size_t i = 0; i < family->set->count; i++) {
        const huff_part_info *const info = info_of(family, i);
        members[i].needs_input = i == input || members[i].lacks_base ||
                                 (members[i].has_unnamed_base && input != HUFF_NO_PART);
        members[i].below = info->status == HUFF_OK ? info->depth : 0;
        members[i].above = 0;
    }
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        for (size_t i = 0; i < family->need_count; i++) {
            member *const from = &members[family->needs[i].from];
            member *const to = &members[family->needs[i].to];
            const uint32_t links = family->needs[i].links * (1 + from->scatter);
            has_changed |= to->needs_input && !from->needs_input;
            from->needs_input |= to->needs_input;
            has_changed |= lengthen(&from->below, to->below + links);
            has_changed |= lengthen(&to->above, from->above + links);
        }
    }
    for (size_t i = 0; i < family->set->count; i++) {
        family->allowed[i] =
            !members[i].needs_input &&
            (input == HUFF_NO_PART || members[input].above + 1 + members[i].below <= LONGEST_CHAIN);
    }
    return family->allowed;
}

bool lineage_note(lineage *family, size_t input)
{
    bool ok = true;
    for (size_t i = 0; ok && i < family->set->count; i++) {
        ok = family->set->uses[i] != HUFF_USE_DIRECT || add_need(family, (need){input, i, 1});
    }
    return ok;
}
