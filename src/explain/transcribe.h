/* From a message to bits and back, under any code. A function that fails prints a message. */
#ifndef HUFF_EXPLAIN_TRANSCRIBE_H
#define HUFF_EXPLAIN_TRANSCRIBE_H

#include "code.h"
#include "message.h"

enum { MAX_READINGS = 20 };

#define COUNTLESS UINT64_C(1000000000000000000)

typedef struct transcript {
    uint64_t total; /* How many readings the bits have, or COUNTLESS for that many or more. */
    size_t size;
    reading readings[MAX_READINGS]; /* The first of them, longer codewords first. */
} transcript;

/* Takes the longest symbol at each place. The transcript has that one reading. */
bool encode_message(transcript *result, const codebook *code, const argument *message);

/* Fails unless the text has only 0, 1 and white space. */
bool check_bits(const argument *bits);

/* Fails if the bits have no reading. They must have passed check_bits. */
bool decode_bits(transcript *result, const codebook *code, const argument *bits);

const char *bits_of(reading message, const char *between);

/* Spaces go between the symbols if any in the code is a word and none has a space of its own. */
span text_of(reading message, const codebook *code);

#endif
