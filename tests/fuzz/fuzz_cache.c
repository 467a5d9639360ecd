/*
 * Any bytes as the cache of a sound store, with the CRC of each record put right or not. Whatever
 * it says, the choice of bases keeps to its limits, the listing counts each file, a file is read
 * rightly or not at all, and a compacted cache says what the catalog did.
 */
#include "common/bytes.h"
#include "fuzz/choices.h"
#include "fuzz/small_store.h"
#include "store/cache.h"
#include "store/chain.h"
#include "store/choose.h"
#include "store/tidy.h"

static void seal_records(const byte_array *log)
{
    for (size_t at = 0, size = 0; log->size - at >= 8; at += size) {
        size = (size_t)load_le(log->data + at, 4);
        if (size < 8 || size > log->size - at) {
            return;
        }
        store_le(log->data + at + 4, huff_checksum(0, log->data + at + 8, size - 8), 4);
    }
}

static void check_sketch(const sketch *known)
{
    bool is_taken[MOST_SPOTS] = {0};
    for (size_t i = 0; i < known->count; i++) {
        assert_true(known->spots[i].order < known->count && !is_taken[known->spots[i].order]);
        is_taken[known->spots[i].order] = true;
    }
}

static void check_choices(const catalog *all)
{
    spot_index index = {0};
    for (uint32_t i = 0; i < all->count; i++) {
        check_sketch(&all->objects[i].sketch);
        const base_request request = {all, all->objects, all->lineages, &all->objects[i],
                                      .before = i};
        base_choice choice;
        assert_true(choose_bases(&choice, &index, &request));
        assert_true(choice.cost >= 0 && choice.cost <= 1);
        for (uint32_t j = 0; j < choice.count; j++) {
            assert_true(choice.bases[j] < i && can_have_base(&all->objects[choice.bases[j]]));
            assert_in_range(all->lineages[choice.bases[j]].depth, 1, MOST_DEPTH - 1);
        }
    }
    spot_index_free(&index);
}

static int gather(void *content, const void *data, size_t size)
{
    bytes_append(content, data, size);
    return 0;
}

static void check_reading(catalog *all, const byte_array *file)
{
    const huff_part_id id = {file->size, huff_checksum(0, file->data, file->size), 0};
    byte_array content = {0};
    object_reader reader;
    if (reader_open(&reader, all, id, FOR_STREAM) &&
        reader_expand(&reader, &(huff_sink){&content, gather}, ONLY_PASS)) {
        assert_bytes_equal(&content, file);
    } else {
        assert_true(can_have_base(&all->objects[catalog_find(all, id)]));
        assert_true(failed_on_damage(all->store));
        excuse_failure(all->store, NULL);
    }
    reader_close(&reader);
    free(content.data);
}

static void check_compaction(cache *notes)
{
    catalog *const all = notes->all;
    for (uint32_t i = 0; i < all->count; i++) {
        all->objects[i].is_named = true;
    }
    mark_needed(all);
    cache_compact(notes);
    catalog again;
    cache compacted;
    assert_true(catalog_load(&again, all->store));
    cache_open(&compacted, &again, false);
    for (uint32_t i = 0; i < all->count; i++) {
        assert_int_equal(again.objects[i].sketch.count, all->objects[i].sketch.count);
        if (again.objects[i].is_studied) {
            const lineage *const from = &all->lineages[i];
            assert_int_equal(again.lineages[i].base_count, from->base_count);
            assert_memory_equal(again.lineages[i].bases, from->bases,
                                from->base_count * sizeof *from->bases);
        }
    }
    cache_close(&compacted);
    catalog_free(&again);
}

static void ignore_row(void *context, const store_row *row)
{
    (void)context;
    (void)row;
}

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size)
{
    const small_store *const small = the_small_store();
    fuzz_choices choices;
    const byte_array records = split_input(&choices, input, size);
    if (choices.flush != 1) {
        seal_records(&records);
    }
    /* To make missing sketches again is slow, so most inputs follow the sound records. */
    byte_array log = {0};
    bytes_append(&log, small->cache.data, choices.stretch == STRETCH ? 0 : small->cache.size);
    bytes_append(&log, records.data, records.size);
    write_whole_file(small->cache_path, &log);
    free(records.data);
    free(log.data);

    store_call call = {.path = small->path, .threads = 1};
    store_row total;
    assert_true(store_list(&call, NULL, ignore_row, NULL, &total));
    assert_int_equal(total.files, STORE_FILES);

    session store;
    catalog all;
    cache notes;
    assert_true(session_open(&store, &call, ROLE_WRITER) && catalog_load(&all, &store));
    cache_open(&notes, &all, true);
    assert_true(cache_complete_lineages(&notes) && cache_complete_sketches(&notes));
    check_choices(&all);
    check_reading(&all, &small->files[choices.way % STORE_FILES]);
    check_compaction(&notes);
    cache_close(&notes);
    catalog_free(&all);
    session_close(&store);
    return 0;
}
