/* Why the library does not take a filter's name. */
#ifndef HUFF_CLI_SHOW_BAD_FILTER_H
#define HUFF_CLI_SHOW_BAD_FILTER_H

/* Prints the name that was probably meant, or else the part that is wrong. */
void explain_bad_filter(const char *name);

#endif
