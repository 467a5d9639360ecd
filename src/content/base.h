/* A base: a list of parts, and what compression has worked out about them. */
#ifndef HUFF_CONTENT_BASE_H
#define HUFF_CONTENT_BASE_H

#include "content/part.h"

/* Callers share a base as const, so what is made later lies behind a pointer. */
typedef struct base_preparation {
    pthread_mutex_t lock; /* Held while the survey is made. It never changes afterwards. */
    _Atomic(struct base_survey *) survey;
} base_preparation;

struct huff_base {
    size_t count;
    base_part **parts;
    base_preparation *prepared;
};

#endif
