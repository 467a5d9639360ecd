/* --train: one table from the byte counts of all the samples. */
#include "cli/job/output.h"
#include "cli/tasks.h"
#include "console/progress.h"
#include "console/text.h"

#include <inttypes.h>

typedef struct training {
    const options *chosen;
    uint64_t counts[256];
    uint64_t total;
    file_set samples;
} training;

static int count_bytes(void *context, const void *data, size_t size)
{
    training *const state = context;
    huff_count_bytes(state->counts, data, size);
    state->total += size;
    return 0;
}

static visit_result read_sample(void *context, const entry *file)
{
    training *const state = context;
    input in;
    if (!input_open(&in, file)) {
        return VISIT_FAILED;
    }
    progress_start(in.name, in.size, state->chosen->to_stdout);
    const huff_status status = input_copy(&in, &(huff_sink){state, count_bytes});
    progress_stop();
    const bool ok = (status == HUFF_OK || input_fail(&in)) &&
                    (file_set_add(&state->samples, &in.stat) ||
                     fail(in.name, "%s", huff_status_message(HUFF_ERROR_MEMORY)));
    input_close(&in);
    return ok ? VISIT_DONE : VISIT_FAILED;
}

static bool save(const training *state, const huff_table *table, file_set *written)
{
    const output_plan plan = {
        .path = state->chosen->output,
        .named = true,
        .force = state->chosen->force,
        .compressed = true,
        .durable = true, /* Every file made with the table will depend on it. */
        .reading = &state->samples,
        .written = written,
    };
    output out;
    if (!output_open(&out, &plan)) {
        return false;
    }
    uint8_t bytes[HUFF_TABLE_SIZE];
    size_t size = 0;
    huff_table_save(bytes, sizeof bytes, &size, table);
    const huff_sink sink = output_sink(&out);
    if (sink.write(sink.context, bytes, size) != 0) {
        output_abandon(&out);
        return output_fail(&out);
    }
    if (!output_commit(&out)) {
        return false;
    }
    inform(out.kind == OUTPUT_FILE ? VERBOSITY_NORMAL : VERBOSITY_VERBOSE, out.name,
           "table %08" PRIx32 ", trained on %s", huff_table_id(table),
           size_text(state->total).text);
    return true;
}

static bool build_and_save(const training *state)
{
    if (state->total == 0) {
        return fail(NULL, "nothing to train on: the samples are empty");
    }
    huff_table *table;
    const huff_status status = huff_table_train(&table, state->counts);
    if (status != HUFF_OK) {
        return fail(NULL, "%s", huff_status_message(status));
    }
    file_set written = {0};
    const bool saved = save(state, table, &written);
    file_set_free(&written);
    huff_table_free(table);
    return saved;
}

bool train_table(const options *chosen)
{
    training state = {.chosen = chosen};
    const bool ok = walk(chosen, read_sample, &state)
                        ? build_and_save(&state)
                        : fail(NULL, "no table was written, since a sample could not be read");
    file_set_free(&state.samples);
    return ok;
}
