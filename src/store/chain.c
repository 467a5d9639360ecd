#include "store/chain.h"

#include "common/bytes.h"
#include "store/rehearsal.h"
#include "store/words.h"

#include <stdio.h>
#include <stdlib.h>

/* One that is missing is left out: the decoder says so if it comes to need it. */
static bool gather(catalog *all, uint32_t *members, size_t *count)
{
    for (size_t next = 0; next < *count; next++) {
        if (!catalog_study(all, members[next])) {
            return false;
        }
        const lineage *const from = &all->lineages[members[next]];
        for (uint32_t i = 0; i < from->base_count; i++) {
            chain_add(members, count, MOST_HELD, from->bases[i]);
        }
    }
    return true;
}

bool chain_open(chain *beneath, catalog *all, const uint32_t *bases, size_t count, uint32_t flags)
{
    *beneath = (chain){0};
    uint32_t members[MOST_HELD];
    size_t total = 0;
    for (size_t i = 0; i < count; i++) {
        chain_add(members, &total, MOST_HELD, bases[i]);
    }
    const size_t direct = total;
    if (total == 0 || !gather(all, members, &total)) {
        return total == 0;
    }
    beneath->held = malloc(total * sizeof *beneath->held);
    if (beneath->held == NULL || huff_base_create(&beneath->base) != HUFF_OK) {
        return fail_memory(all->store);
    }
    for (size_t i = 0; i < total; i++) {
        held_object *const held = &beneath->held[beneath->count++];
        if (!held_open(held, all, &all->objects[members[i]])) {
            return false;
        }
        const huff_source source = held_source(held);
        const huff_status status =
            huff_base_add_source(beneath->base, &source, i < direct ? flags : HUFF_PART_SUPPORT);
        if (status != HUFF_OK) {
            return fail_data(all->store, status, held_path(all->store, held).text, NULL);
        }
    }
    return true;
}

void chain_close(chain *beneath)
{
    huff_base_free(beneath->base);
    for (size_t i = 0; i < beneath->count; i++) {
        close_quietly(beneath->held[i].file.fd);
    }
    free(beneath->held);
    *beneath = (chain){0};
}

bool chain_fail(const chain *beneath, session *store, huff_status status, huff_base_fault fault,
                const char *subject)
{
    for (size_t i = 0; i < beneath->count; i++) {
        const held_object *const held = &beneath->held[i];
        if (held->file.error != 0) {
            return held_fail(store, held);
        }
    }
    if (status == HUFF_ERROR_BASE_UNUSABLE && fault.part < beneath->count) {
        return fail_data(store, status, held_path(store, &beneath->held[fault.part]).text,
                         "damaged");
    }
    if (status < HUFF_ERROR_BASE_MISSING || fault.sought.size == 0) {
        return fail_data(store, status, subject, NULL);
    }
    char text[128];
    snprintf(text, sizeof text, "needs the object " ID_FORMAT ", which is missing or damaged",
             fault.sought.size, fault.sought.crc32);
    return fail_data(store, status, subject, text);
}

static bool make_decoder(object_reader *reader, reader_use use, bool needs_one_thread)
{
    session *const store = reader->store;
    reader->has_own_decoder = reader->beneath.base != NULL || needs_one_thread || use == FOR_RANGES;
    huff_decoder **const decoder = reader->has_own_decoder ? &reader->decoder : &store->decoder;
    huff_options options = HUFF_OPTIONS_INIT;
    options.threads = needs_one_thread ? 1 : store->call->threads;
    options.base = reader->beneath.base;
    huff_status status = *decoder == NULL ? huff_decoder_create(decoder, &options) : HUFF_OK;
    reader->decoder = *decoder;
    if (status == HUFF_OK && use == FOR_RANGES) {
        status = huff_map_create(&reader->map);
        huff_decoder_set_map(reader->decoder, reader->map);
    }
    return status == HUFF_OK || fail_data(store, status, store->call->path, NULL);
}

bool reader_open_made(object_reader *reader, catalog *all, const object *one, lineage from,
                      reader_use use)
{
    *reader = (object_reader){.store = all->store};
    return held_open(&reader->own, all, one) &&
           chain_open(&reader->beneath, all, from.bases, from.base_count, 0) &&
           make_decoder(reader, use, from.cost.needs_one_thread);
}

bool reader_open(object_reader *reader, catalog *all, huff_part_id id, reader_use use)
{
    *reader = (object_reader){.store = all->store, .own.file.fd = -1};
    const uint32_t index = catalog_find(all, id);
    if (index == NO_OBJECT) {
        char text[128];
        snprintf(text, sizeof text, "the object " ID_FORMAT " is missing", id.size, id.crc32);
        return fail_data(all->store, HUFF_ERROR_BASE_MISSING, all->store->call->path, text);
    }
    if (!catalog_study(all, index)) {
        return false;
    }
    /* Reading will come to whatever stops a rehearsal, and can say more about it. */
    lineage *const from = &all->lineages[index];
    if (!from->cost.is_known && !rehearse(&from->cost, all, all->objects, &all->objects[index])) {
        excuse_failure(all->store, NULL);
    }
    return reader_open_made(reader, all, &all->objects[index], *from, use);
}

void reader_close(object_reader *reader)
{
    if (reader->has_own_decoder) {
        huff_decoder_free(reader->decoder);
    }
    huff_map_free(reader->map);
    chain_close(&reader->beneath);
    close_quietly(reader->own.file.fd);
}

bool reader_fail(const object_reader *reader, huff_status status)
{
    const path_text path = held_path(reader->store, &reader->own);
    if (status == HUFF_ERROR_READ) {
        return held_fail(reader->store, &reader->own);
    }
    return chain_fail(&reader->beneath, reader->store, status,
                      huff_decoder_base_fault(reader->decoder), path.text);
}

typedef struct expansion {
    object_reader *reader;
    const huff_sink *sink;
    uint32_t quarters;
    huff_part_id seen;
    bool has_overrun;
} expansion;

static int pass_on(void *context, const void *data, size_t size)
{
    expansion *const job = context;
    job->has_overrun = size > job->reader->own.name.id.size - job->seen.size;
    job->seen.size += size;
    job->seen.crc32 = huff_checksum(job->seen.crc32, data, size);
    if (job->has_overrun || !session_advance(job->reader->store, size * job->quarters / 4)) {
        return -1;
    }
    return job->sink != NULL ? job->sink->write(job->sink->context, data, size) : 0;
}

bool reader_expand(object_reader *reader, const huff_sink *sink, uint32_t quarters)
{
    session *const store = reader->store;
    expansion job = {reader, sink, quarters, {0}, false};
    const huff_source source = held_source(&reader->own);
    const huff_status status =
        huff_decode_stream(reader->decoder, &source, &(huff_sink){&job, pass_on});
    if (job.has_overrun || (status == HUFF_OK && !same_id(job.seen, reader->own.name.id))) {
        return fail_data(store, HUFF_ERROR_CHECKSUM, held_path(store, &reader->own).text,
                         "does not hold the content that its name says");
    }
    if (status == HUFF_ERROR_WRITE) {
        return store->is_stopped && fail_system(store, store->call->path, "go on");
    }
    return status == HUFF_OK || reader_fail(reader, status);
}

huff_status reader_read(object_reader *reader, void *dst, uint64_t offset, size_t size)
{
    const huff_source source = held_source(&reader->own);
    return huff_decode_range_into(reader->decoder, &source, dst, offset, size);
}

typedef struct comparison {
    file_content *file;
    uint64_t offset;
    bool differs;
} comparison;

static int compare_piece(void *context, const void *data, size_t size)
{
    comparison *const job = context;
    uint8_t piece[16 * 1024];
    for (size_t done = 0; done < size && !job->differs; done += sizeof piece) {
        const size_t count = min_size(size - done, sizeof piece);
        const ptrdiff_t got = file_content_read(job->file, piece, count, job->offset + done);
        if (got < 0) {
            return -1;
        }
        job->differs = (size_t)got != count || memcmp(piece, (const char *)data + done, count) != 0;
    }
    job->offset += size;
    return job->differs ? -1 : 0;
}

/* Compares each piece that can still be expanded, up to the first that differs. */
static bool compare_remains(object_reader *reader, comparison *job)
{
    uint8_t *const piece = malloc(BUFFER_SIZE);
    if (piece == NULL) {
        return fail_memory(reader->store);
    }
    const uint64_t size = reader->own.name.id.size;
    for (uint64_t offset = 0; offset < size; offset += BUFFER_SIZE) {
        const size_t count = (size_t)min_u64(size - offset, BUFFER_SIZE);
        job->offset = offset;
        if (reader_read(reader, piece, offset, count) == HUFF_OK &&
            compare_piece(job, piece, count) != 0) {
            break;
        }
    }
    free(piece);
    return true;
}

/* After damage, the rest of the object may yet show that it held other bytes with the same id. */
static void look_past_damage(catalog *all, huff_part_id id, comparison *job)
{
    session *const store = all->store;
    const store_fault damage = store->call->fault;
    excuse_failure(store, NULL);
    object_reader reader;
    if (reader_open(&reader, all, id, FOR_RANGES) && compare_remains(&reader, job) &&
        !job->differs && job->file->error == 0) {
        store->call->fault = damage;
    }
    reader_close(&reader);
}

bool object_compare(catalog *all, huff_part_id id, file_content *file, const char *subject,
                    bool *is_same)
{
    comparison job = {file, 0, false};
    object_reader reader;
    *is_same = reader_open(&reader, all, id, FOR_STREAM) &&
               reader_expand(&reader, &(huff_sink){&job, compare_piece}, 0);
    reader_close(&reader);
    if (failed_on_damage(all->store)) {
        look_past_damage(all, id, &job);
    }
    if (file->error != 0) {
        return file_content_fail(file, all->store, subject);
    }
    return *is_same || (job.differs && !all->store->is_stopped);
}
