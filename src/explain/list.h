/* Lists of SYMBOL=VALUE. Each function prints a message if it fails. */
#ifndef HUFF_EXPLAIN_LIST_H
#define HUFF_EXPLAIN_LIST_H

#include "code.h"
#include "message.h"

bool read_weights(codebook *code, const argument *given);
bool read_codewords(codebook *code, const argument *given);

#endif
