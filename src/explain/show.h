/* The views. Each writes to standard output. */
#ifndef HUFF_EXPLAIN_SHOW_H
#define HUFF_EXPLAIN_SHOW_H

#include "ambiguity.h"
#include "transcribe.h"

#define NO_SYMBOLS "There are no symbols, so there is nothing to code."

/* Of a built code. */
void show_merges(const codebook *code);
void show_summary(const codebook *code);
void show_built_json(const codebook *code, bool with_steps);

/* Of a given code. */
void show_suffixes(const ambiguity *test);
void show_verdict(const codebook *code, const ambiguity *test);
void show_given_json(const codebook *code, const ambiguity *test, bool with_steps);

/* Of either. */
void show_tree(const codebook *code);
void show_dot(const codebook *code);
void show_svg(const codebook *code);

/* Of a message. */
void show_walks(const codebook *code, reading message);
void show_text(const codebook *code, reading message);
void show_readings(const codebook *code, const reading *readings, size_t count, const char *indent);
void show_transcript_json(const codebook *code, const transcript *result);

#endif
