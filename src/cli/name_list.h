/* The names that --files-from gives. */
#ifndef HUFF_CLI_NAME_LIST_H
#define HUFF_CLI_NAME_LIST_H

#include "cli/options.h"

/* Start from {0}. */
typedef struct name_list {
    char *text;
    size_t size;
    size_t capacity;
    char **names;
} name_list;

/*
 * Reads the whole list, and puts its names after the operands in chosen->files. If it cannot, it
 * says why. Call name_list_free whatever the result.
 */
bool name_list_read(name_list *list, options *chosen);
void name_list_free(name_list *list);

#endif
