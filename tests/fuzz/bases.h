/* The base of a job: none, one that never changes, or the last bytes of the fuzzer's input. */
#ifndef HUFF_TESTS_FUZZ_BASES_H
#define HUFF_TESTS_FUZZ_BASES_H

#include "fuzz/choices.h"

enum { NO_BASE, FIXED_BASE, PACKED_FIXED_BASE, OWN_BASE, BASE_CHOICES };

const byte_array *fixed_base_content(void);

/* Swaps the two forms of the fixed base, and leaves any other choice as it is. */
uint8_t other_form_of_base(uint8_t choice);

/* Takes the input's own base off the end of `data`. It is empty unless that is the choice. */
byte_array split_off_base(const fuzz_choices *choices, byte_array *data);

/* These bytes are OWN_BASE until it is closed, which frees them. */
void open_own_base(byte_array bytes);
void close_own_base(void);

/* NULL also for an own base that is not open, or that the library has refused. */
const huff_base *chosen_base(const fuzz_choices *choices);

#endif
