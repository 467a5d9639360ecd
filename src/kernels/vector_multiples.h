/* The kernels for multiples, for any level that provides vector.h. Every element gets 64 bits. */
#ifndef HUFF_KERNELS_VECTOR_MULTIPLES_H
#define HUFF_KERNELS_VECTOR_MULTIPLES_H

#include "kernels/binary64.h"
#include "kernels/step_levels.h"
#include "kernels/vector.h"

enum { REALS = VECTOR_SIZE / 8 };

typedef double reals __attribute__((vector_size(VECTOR_SIZE)));
typedef int64_t signed64 __attribute__((vector_size(VECTOR_SIZE)));
typedef float singles __attribute__((vector_size(VECTOR_SIZE / 2)));
typedef int32_t signed32 __attribute__((vector_size(VECTOR_SIZE / 2)));

/* The caller may round another way, flush subnormals or trap; and keeps its own flags. */
#if defined(__x86_64__)
#define REAL_REGISTER "+v"
typedef uint32_t float_mode;

static ALWAYS_INLINE void set_float_mode(float_mode mode)
{
    __asm__ volatile("ldmxcsr %0" : : "m"(mode) : "memory");
}

static ALWAYS_INLINE float_mode enter_standard_mode(void)
{
    float_mode callers;
    __asm__ volatile("stmxcsr %0" : "=m"(callers));
    set_float_mode(0x1F80);
    return callers;
}
#else
#define REAL_REGISTER "+w"
typedef struct float_mode {
    uint64_t control;
    uint64_t status;
} float_mode;

static ALWAYS_INLINE void set_float_mode(float_mode mode)
{
    __asm__ volatile("msr fpcr, %0\n\tmsr fpsr, %1"
                     :
                     : "r"(mode.control), "r"(mode.status)
                     : "memory");
}

static ALWAYS_INLINE float_mode enter_standard_mode(void)
{
    float_mode callers;
    __asm__ volatile("mrs %0, fpcr\n\tmrs %1, fpsr" : "=r"(callers.control), "=r"(callers.status));
    set_float_mode((float_mode){0, 0});
    return callers;
}
#endif

/* Hides a result from the compiler, so that no option of its own can fuse or reorder operations. */
static ALWAYS_INLINE reals as_rounded(reals value)
{
    __asm__("" : REAL_REGISTER(value));
    return value;
}

static ALWAYS_INLINE reals reals_of(uint64_t bits)
{
    return as_rounded((reals)((vector64){0} + bits));
}

static ALWAYS_INLINE signed32 low_halves(vector64 value)
{
    return __builtin_convertvector((signed64)value, signed32);
}

/* Reads the low `width` bytes of each lane as a signed number. */
static ALWAYS_INLINE vector64 sign_extended(vector64 value, size_t width)
{
    return width == 4 ? ((value & UINT32_MAX) ^ 0x80000000U) - 0x80000000U : value;
}

static ALWAYS_INLINE signed32 load_halves(const uint8_t *src)
{
    signed32 halves;
    memcpy(&halves, src, sizeof halves);
    return halves;
}

/* Signed elements. */
static ALWAYS_INLINE vector64 load_widened(const uint8_t *src, size_t width)
{
    return width == 4 ? (vector64) __builtin_convertvector(load_halves(src), signed64)
                      : (vector64)vector_load(src);
}

static ALWAYS_INLINE void store_narrowed(uint8_t *dst, vector64 value, size_t width)
{
    if (width == 4) {
        const signed32 halves = low_halves(value);
        memcpy(dst, &halves, sizeof halves);
    } else {
        vector_store(dst, (vector)value);
    }
}

/* The quotients must be sign-extended. Only the low `width` bytes of a result have meaning. */
static ALWAYS_INLINE vector64 multiples_of(vector64 quotients, multiple_rule rule, size_t operation,
                                           size_t width)
{
    const vector64 n = quotients + rule.origin;
    if (operation == MULTIPLE_WHOLE) {
        return n * rule.unit + rule.offset;
    }
    /* The low 52 bits become a float by way of the rounder's fraction. */
    const reals raised = (reals)((n & (((uint64_t)1 << 52) - 1)) ^ BINARY64_ROUNDER);
    const reals real = as_rounded(raised - reals_of(BINARY64_ROUNDER));
    const reals unit = reals_of(rule.unit);
    const reals sum =
        as_rounded(operation == MULTIPLE_TIMES ? real * unit : real / unit) + reals_of(rule.offset);
    return width == 4 ? (vector64) __builtin_convertvector(
                            (signed32) __builtin_convertvector(as_rounded(sum), singles), signed64)
                      : (vector64)sum;
}

static ALWAYS_INLINE vector64 quotients_of(const uint8_t *src, multiple_rule rule, size_t operation,
                                           size_t width)
{
    reals from_offset;
    if (operation == MULTIPLE_WHOLE) {
        const vector64 whole = sign_extended(load_widened(src, width) - rule.offset, width);
        from_offset = __builtin_convertvector((signed64)whole, reals);
    } else {
        from_offset =
            (width == 4 ? as_rounded(__builtin_convertvector((singles)load_halves(src), reals))
                        : (reals)vector_load(src)) -
            reals_of(rule.offset);
    }
    const reals units = as_rounded(as_rounded(from_offset) * reals_of(rule.inverse));
    const vector64 sum = (vector64)(units + reals_of(BINARY64_ROUNDER));
    const vector64 is_in_range = (vector64)(sum >> 52 == BINARY64_ROUNDER >> 52);
    return sign_extended((sum - BINARY64_ROUNDER - rule.origin) & is_in_range, width);
}

static ALWAYS_INLINE void to_multiples_of(uint8_t *quotients, uint8_t *corrections,
                                          const uint8_t *src, size_t count, multiple_rule rule,
                                          size_t operation, size_t width)
{
    for (size_t at = 0; at < count * width; at += REALS * width) {
        const vector64 found = quotients_of(src + at, rule, operation, width);
        const vector64 miss =
            load_widened(src + at, width) - multiples_of(found, rule, operation, width);
        store_narrowed(quotients + at, found, width);
        store_narrowed(corrections + at, (vector64)zigzag((vector)miss, width), width);
    }
}

static ALWAYS_INLINE void from_multiples_of(uint8_t *elements, const uint8_t *corrections,
                                            size_t count, multiple_rule rule, size_t operation,
                                            size_t width)
{
    for (size_t at = 0; at < count * width; at += REALS * width) {
        vector64 value = multiples_of(load_widened(elements + at, width), rule, operation, width);
        if (corrections != NULL) {
            value += (vector64)unzigzag((vector)load_widened(corrections + at, width), width);
        }
        store_narrowed(elements + at, value, width);
    }
}

/* As FOR_WIDTH, for each operation and then each width. */
#define FOR_MULTIPLE_WIDTH(width, loop, ...)                                                       \
    ((width) == 4 ? loop(__VA_ARGS__, 4) : loop(__VA_ARGS__, 8))
#define FOR_MULTIPLES(rule, loop, ...)                                                             \
    ((rule).operation == MULTIPLE_WHOLE                                                            \
         ? FOR_MULTIPLE_WIDTH((rule).width, loop, __VA_ARGS__, rule, MULTIPLE_WHOLE)               \
     : (rule).operation == MULTIPLE_TIMES                                                          \
         ? FOR_MULTIPLE_WIDTH((rule).width, loop, __VA_ARGS__, rule, MULTIPLE_TIMES)               \
         : FOR_MULTIPLE_WIDTH((rule).width, loop, __VA_ARGS__, rule, MULTIPLE_OVER))

static void to_multiples(uint8_t *quotients, uint8_t *corrections, const uint8_t *src, size_t count,
                         const multiple_rule *rule)
{
    const size_t whole = count - count % REALS;
    const size_t done = whole * rule->width;
    const float_mode callers = enter_standard_mode();
    FOR_MULTIPLES(*rule, to_multiples_of, quotients, corrections, src, whole);
    set_float_mode(callers);
    huff_portable_to_multiples(quotients + done, corrections + done, src + done, count - whole,
                               rule);
}

static void from_multiples(uint8_t *elements, const uint8_t *corrections, size_t count,
                           const multiple_rule *rule)
{
    const size_t whole = count - count % REALS;
    const size_t done = whole * rule->width;
    const float_mode callers = enter_standard_mode();
    FOR_MULTIPLES(*rule, from_multiples_of, elements, corrections, whole);
    set_float_mode(callers);
    huff_portable_from_multiples(elements + done, corrections == NULL ? NULL : corrections + done,
                                 count - whole, rule);
}

#endif
