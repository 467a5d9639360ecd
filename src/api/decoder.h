#ifndef HUFF_API_DECODER_H
#define HUFF_API_DECODER_H

#include "huff.h"

/* As huff_decode_range, but straight into `length` bytes of memory. */
huff_status huff_decode_range_into(huff_decoder *decoder, const huff_source *source, uint8_t *dst,
                                   uint64_t offset, size_t length);

#endif
