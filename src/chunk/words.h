/* A payload's steps in plain words, for listings. */
#ifndef HUFF_CHUNK_WORDS_H
#define HUFF_CHUNK_WORDS_H

#include "chunk/payload.h"

enum { WORDS_SIZE = 201 };

/* They leave out what changes from chunk to chunk of one array, so that like chunks read alike. */
void huff_outline_words(char words[WORDS_SIZE], const payload_outline *outline);

#endif
