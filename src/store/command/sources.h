/* The paths of one `add`, which must not harm each other. */
#ifndef HUFF_STORE_COMMAND_SOURCES_H
#define HUFF_STORE_COMMAND_SOURCES_H

#include "store/command/options.h"

/* May put the words in another order. A false result has been explained. */
bool arrange_sources(store_options *chosen);

#endif
