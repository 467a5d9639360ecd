/* Where to look in order to judge a run of bytes without reading all of it. */
#ifndef HUFF_COMMON_SAMPLE_H
#define HUFF_COMMON_SAMPLE_H

#include <stddef.h>

/*
 * The start of piece `index`, when each stretch of `stride` bytes gives one piece of `length`. The
 * place within the stretch moves by the golden ratio, so as not to keep step with rows or records.
 */
static inline size_t sample_position(size_t index, size_t stride, size_t length)
{
    const size_t fraction = (index + 1) * 2531 % 4096;
    return index * stride + (stride - length) * fraction / 4096;
}

#endif
