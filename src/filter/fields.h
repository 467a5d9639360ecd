/*
 * Fields: adjacent bytes of a record share a plane. The records come in runs, since other data may
 * lie between them. What is in no record is loose.
 */
#ifndef HUFF_FILTER_FIELDS_H
#define HUFF_FILTER_FIELDS_H

#include "filter/classes.h"

/* The least record keeps every place in a plane below 2^16. */
enum { LEAST_FIELDED = 5, MOST_FIELDED = 4096, MAX_FIELDS = 16, MAX_RUNS = 32 };

typedef struct record_field {
    uint16_t width;
    uint8_t key_mask; /* Its classes go by these bits of the record's key. */
    class_cuts cuts;
} record_field;

typedef struct record_layout {
    uint16_t size;
    uint8_t count; /* Of fields. */
    uint8_t key;   /* The field that is the key. If any has classes, it is one byte and has none. */
    record_field fields[MAX_FIELDS];
} record_layout;

typedef struct record_run {
    uint32_t gap; /* The loose bytes before it. */
    uint32_t rows;
} record_run;

typedef struct record_split {
    record_layout layout;
    size_t run_count;
    size_t rows; /* In all. */
    record_run runs[MAX_RUNS];
} record_split;

static inline size_t loose_size(const record_split *split, size_t size)
{
    return size - split->rows * split->layout.size;
}

static inline bool has_classes(const record_layout *layout)
{
    bool has_any = false;
    for (size_t field = 0; field < layout->count; field++) {
        has_any |= layout->fields[field].cuts.count > 1;
    }
    return has_any;
}

/* How many records each class of each field has. */
typedef struct class_sizes {
    uint32_t of[MAX_FIELDS][MAX_CLASSES];
} class_sizes;

/* `keys` is the key's plane. */
void huff_fields_count(class_sizes *sizes, const kernel_table *kernels, const record_split *split,
                       const uint8_t *keys);

void huff_fields_gather_loose(uint8_t *dst, const record_split *split, const uint8_t *src,
                              size_t size);

/* Fills the planes, each with its classes one after another, and gives the sizes of those. */
void huff_fields_apply(const kernel_table *kernels, const record_split *split,
                       uint8_t *const *planes, class_sizes *sizes, const uint8_t *src);

/* The loose bytes must be at the end of dst, and the sizes those that the keys give. */
void huff_fields_undo(const kernel_table *kernels, const record_split *split, uint8_t *dst,
                      size_t size, const uint8_t *const *planes, const class_sizes *sizes);

#endif
