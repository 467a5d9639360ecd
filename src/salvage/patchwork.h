/* The output of a salvage: verified content, with zeros for the gaps, and word of each loss. */
#ifndef HUFF_SALVAGE_PATCHWORK_H
#define HUFF_SALVAGE_PATCHWORK_H

#include <stdbool.h>

#include "huff.h"

/* Start one with the first three fields, and zero in the rest. */
typedef struct patchwork {
    const huff_sink *sink;
    huff_loss_visitor *visit;
    void *context;
    huff_status status;       /* After the sink fails, nothing more is written or reported. */
    uint64_t size;            /* With the gap. */
    uint64_t gap;             /* Held back, so that neighbouring losses are reported as one. */
    bool is_cut;              /* A loss of unknown extent has been reported at `size`. */
    uint64_t recovered;       /* Bytes of content... */
    uint64_t recovered_input; /* ...and of the chunks that held them. */
} patchwork;

void huff_patchwork_write(patchwork *out, const uint8_t *content, size_t size, size_t input_size);

void huff_patchwork_lose(patchwork *out, uint64_t length);

/* A loss whose extent is unknown. */
void huff_patchwork_cut(patchwork *out);

/* Loses what the offset of the record at `position` implies, or cuts if that is past belief. */
void huff_patchwork_leap(patchwork *out, uint64_t length, uint64_t position);

/* Writes and reports what is held back. */
void huff_patchwork_flush(patchwork *out);

#endif
