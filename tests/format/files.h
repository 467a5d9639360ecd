#ifndef HUFF_TESTS_FILES_H
#define HUFF_TESTS_FILES_H

#include "support/support.h"

/* Its data is NULL if the file cannot be opened. */
byte_array read_whole_file(const char *folder, const char *name);

#endif
