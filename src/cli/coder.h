/* The library's contexts and the trained table, made once and used for every file. */
#ifndef HUFF_CLI_CODER_H
#define HUFF_CLI_CODER_H

#include "file_set.h"
#include "input.h"
#include "names.h"

typedef struct coder {
    const options *chosen;
    int32_t threads;
    huff_table *table;
    file_set table_file; /* Without it the outputs are useless: never removed or written to. */
    huff_encoder *encoder;
    huff_decoder *decoders[FORMAT_COUNT]; /* Each made when its format is first met. */
    uint64_t content_size;                /* After HUFF_ERROR_RANGE. */
} coder;

/* Returns an exit status. Call coder_free whatever it is. */
int coder_start(coder *coding, const options *chosen);
void coder_free(coder *coding);

huff_status coder_compress(coder *coding, input *in, const huff_sink *sink);

/* Expands the input, or the chosen range of it. A NULL sink only verifies. */
huff_status coder_expand(coder *coding, huff_format format, input *in, const huff_sink *sink);

/* Explains any error but HUFF_ERROR_WRITE, and returns false. */
bool coder_fail(const coder *coding, const input *in, huff_status status);

#endif
