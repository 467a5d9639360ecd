#include "fuzz/seed_files.h"

#include <errno.h>
#include <stdio.h>
#include <sys/stat.h>

#include "frame/records.h"
#include "fuzz/ways.h"

void save(const char *target, const fuzz_choices *choices, const uint8_t *data, size_t size)
{
    static unsigned number;
    assert_true(mkdir(target, 0777) == 0 || errno == EEXIST);
    char path[64];
    snprintf(path, sizeof path, "%s/%u", target, number++);
    FILE *const file = fopen(path, "wb");
    assert_non_null(file);
    assert_int_equal(fwrite(choices, sizeof *choices, 1, file), 1);
    assert_true(size == 0 || fwrite(data, size, 1, file) == 1);
    assert_int_equal(fclose(file), 0);
}

fuzz_choices random_way(uint64_t *seed)
{
    fuzz_choices choices;
    for (size_t i = 0; i < sizeof choices; i++) {
        ((uint8_t *)&choices)[i] = (uint8_t)random_next(seed);
    }
    choices.table = choices.format = choices.level = choices.filter = 0;
    choices.flush = choices.stretch = choices.base = 0;
    return choices;
}

void save_payload(fuzz_choices choices, const uint8_t *payload, size_t payload_size,
                  size_t content_size)
{
    store_le(choices.length, content_size - 1, 3);
    save("payload", &choices, payload, payload_size);
}

static void save_first_payload(const fuzz_choices *choices, const byte_array *file)
{
    field_cursor cursor = {file->data, file->size, HUFF_OK};
    huff_frame_header_take(&cursor);
    const frame_record chunk = huff_record_take(&cursor);
    if (chunk.tag == TAG_CODED_CHUNK) {
        save_payload(*choices, take_bytes(&cursor, chunk.payload_size), chunk.payload_size,
                     chunk.size);
    }
}

void save_content(fuzz_choices choices, byte_array content)
{
    static const char *const READERS[] = {"decode", "gzip", "algs4"};
    if (content.size < TEST_CHUNK) {
        save("round_trip", &choices, content.data, content.size);
    }
    const job_result file = encode_as_chosen(&choices, &content);
    assert_int_equal(file.status, HUFF_OK);
    save(READERS[choices.format], &choices, file.output.data, file.output.size);
    if (choices.format == HUFF_FORMAT_HUF) {
        save_first_payload(&choices, &file.output);
        save("salvage", &choices, file.output.data, file.output.size);
    }
    free(file.output.data);
    free(content.data);
}
