/* The library's contexts, the trained table and the base, made once and used for every file. */
#ifndef HUFF_CLI_JOB_CODER_H
#define HUFF_CLI_JOB_CODER_H

#include "cli/job/input.h"
#include "cli/job/lineage.h"
#include "cli/job/turn.h"
#include "cli/names.h"
#include "cli/show/losses.h"
#include "files/file_set.h"

typedef struct coder {
    const options *chosen;
    int32_t threads;
    huff_table *table;
    file_set table_file; /* Without it the outputs are useless: never removed or written to. */
    base_set bases;      /* Never written to, and removed only if their content survives. */
    base_turn turn;
    lineage *family; /* Made for the first input that may not use every part. */
    huff_encoder *encoder;
    huff_decoder *decoders[FORMAT_COUNT]; /* Each made when its format is first met. */
    uint64_t content_size;                /* After HUFF_ERROR_RANGE. */
} coder;

/* Returns an exit status. Call coder_free whatever it is. */
int coder_start(coder *coding, const options *chosen);
void coder_free(coder *coding);

/* It sets the uses of the bases. */
huff_status coder_compress(coder *coding, input *in, const huff_sink *sink);

/* Expands the input, or the chosen range of it. A NULL sink only verifies. */
huff_status coder_expand(coder *coding, huff_format format, input *in, const huff_sink *sink);

/* Expands whatever verifies in .huf data, and notes the rest in `lost`. */
huff_status coder_salvage(coder *coding, input *in, const huff_sink *sink, losses *lost);

/* Explains any error but HUFF_ERROR_WRITE, and returns false. */
bool coder_fail(const coder *coding, const input *in, huff_status status);

/* The same, for .huf data that was being read: it says where damage is, and what can be done. */
bool coder_fail_reading(const coder *coding, const input *in, huff_status status);

#endif
