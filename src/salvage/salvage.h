/* Recovers every chunk that verifies from damaged .huf data. docs/library.md gives the method. */
#ifndef HUFF_SALVAGE_SALVAGE_H
#define HUFF_SALVAGE_SALVAGE_H

#include "frame/reader.h"
#include "kernels/kernels.h"

/* The working memory, kept from job to job. */
typedef struct salvager salvager;

/* NULL if memory runs out. It uses the options' table and base. */
salvager *huff_salvager_create(const kernel_table *kernels, const huff_options *options);

/* NULL is allowed. */
void huff_salvager_free(salvager *state);

/* Behind the error of a job that failed for its base. */
huff_base_fault huff_salvager_fault(const salvager *state);

/* As huff_decode_salvage. *place is set to the last record that it came to. */
huff_status huff_salvage(salvager *state, const huff_source *source, const huff_sink *sink,
                         huff_loss_visitor *visit, void *context, record_place *place);

#endif
