/* The inner loops of masks, classes, fields and multiples. Each kernel_table points to its level's.
 */
#ifndef HUFF_KERNELS_STEP_KERNELS_H
#define HUFF_KERNELS_STEP_KERNELS_H

#include <stddef.h>
#include <stdint.h>

enum { MAX_CLASSES = 4 };

/* A key belongs to the last class whose least key is not above it. */
typedef struct class_cuts {
    uint8_t count;              /* Of classes: 1 to MAX_CLASSES. */
    uint8_t least[MAX_CLASSES]; /* They rise, from 0. */
} class_cuts;

/* One field of a run of records, and where each record's share lies in the field's plane. */
typedef struct field_route {
    size_t record; /* In bytes, as is the width. */
    size_t width;
    const uint8_t *keys; /* One for each record; or NULL, to put them all in class 0. */
    /* For each key, 16 times its class. */
    const uint8_t *class_shifts;
    /* 16 bits for each class, lowest first: its next record's place in the plane, in widths. */
    uint64_t places;
} field_route;

typedef enum multiple_operation {
    MULTIPLE_WHOLE, /* Integers: n * unit + offset, wrapped. */
    MULTIPLE_TIMES, /* Floats: n * unit + offset, in binary64. */
    MULTIPLE_OVER   /* Floats: n / unit + offset. */
} multiple_operation;

/* See "Multiples" in docs/format.md. For floats, the unit and the offset are binary64 values. */
typedef struct multiple_rule {
    uint8_t width; /* 4 or 8. */
    uint8_t operation;
    uint64_t unit;
    uint64_t offset;
    uint64_t origin; /* n, less the quotient that is stored. */
    /* Only to find n: the binary64 value by which to multiply an element less the offset. */
    uint64_t inverse;
} multiple_rule;

/* Elements are lowest byte first. A kernel touches only what it is given, unless it says more. */
typedef struct step_kernels {
    /*
     * For elements of 2, 4 or 8 bytes: sets bit i if element i is not `common`, appends those to
     * `rest`, and returns how many they are. Spare bits are 0. It may write KERNEL_BATCH bytes more
     * of `rest`.
     */
    size_t (*sift_elements)(uint8_t *bits, uint8_t *rest, const uint8_t *src, size_t count,
                            size_t width, uint64_t common);
    /* The inverse, which returns as much. `rest` may be the end of dst. */
    size_t (*spread_elements)(uint8_t *dst, const uint8_t *bits, const uint8_t *rest, size_t count,
                              size_t width, uint64_t common);

    /* keys[i] is the low byte of element i >> shift, for elements of 2, 4 or 8 bytes. */
    void (*take_keys)(uint8_t *keys, const uint8_t *src, size_t count, size_t width, size_t shift);
    /*
     * Appends each src[i] to the class of keys[i], among 2 or more, and moves next[c] past what it
     * puts there. It may write KERNEL_BATCH bytes more of each class.
     */
    void (*deal_classes)(uint8_t *next[MAX_CLASSES], const uint8_t *src, const uint8_t *keys,
                         size_t size, class_cuts cuts);
    /* The inverse. It may read KERNEL_BATCH bytes on either side of each class. */
    void (*merge_classes)(uint8_t *dst, const uint8_t *keys, size_t size, class_cuts cuts,
                          const uint8_t *next[MAX_CLASSES]);

    /* From the field of `rows` records, the first at src, to its plane. It moves the places on. */
    void (*gather_field)(uint8_t *plane, const uint8_t *src, size_t rows, field_route *route);
    void (*scatter_field)(uint8_t *dst, const uint8_t *plane, size_t rows, field_route *route);

    /* An element's quotient is 0 if it has none. No floating-point mode of the caller's matters. */
    void (*to_multiples)(uint8_t *quotients, uint8_t *corrections, const uint8_t *src, size_t count,
                         const multiple_rule *rule);
    /* Turns quotients into elements, in place. NULL stands for corrections of 0. */
    void (*from_multiples)(uint8_t *elements, const uint8_t *corrections, size_t count,
                           const multiple_rule *rule);
} step_kernels;

#endif
