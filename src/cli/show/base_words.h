/* What is said about bases. */
#ifndef HUFF_CLI_SHOW_BASE_WORDS_H
#define HUFF_CLI_SHOW_BASE_WORDS_H

#include "cli/job/bases.h"
#include "files/path.h"

#define BASE_CHANGED "the base changed while it was in use"

typedef struct part_text {
    char text[64];
} part_text;

part_text name_of_part(huff_part_id id); /* "1024 bytes with CRC-32 0badcafe" */

bool is_about_base(huff_status status);

/* `name` is the file in hand, or NULL. Returns false. */
bool explain_base_fault(const base_set *set, const char *name, huff_status status,
                        huff_base_fault fault);

void warn_of_part_left_out(const part_file *file, huff_status cause);

/* The end of the line about an output: which parts it needs. */
void say_parts_in_use(char words[2 * PATH_MAX], const base_set *set);

#endif
