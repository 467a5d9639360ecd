/* Symbols and weights from counting. Each function prints a message if it fails. */
#ifndef HUFF_EXPLAIN_COUNT_H
#define HUFF_EXPLAIN_COUNT_H

#include "code.h"
#include "message.h"

bool count_file(codebook *code, const char *path); /* "-" is standard input. */
bool count_text(codebook *code, const argument *given);

#endif
