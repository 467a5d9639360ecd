/* Symbolic links that --rm breaks, by removing the files that they lead to. */
#ifndef HUFF_CLI_JOB_LINKS_H
#define HUFF_CLI_JOB_LINKS_H

#include "cli/options.h"

typedef struct working_links {
    struct link_path *latest;
} working_links;

/* Notes the links among the operands, and in their folders under -r, that lead somewhere now. */
void note_working_links(working_links *links, const options *chosen);

/* Warns of those that no longer do, and frees the notes. */
void warn_of_broken_links(working_links *links);

#endif
