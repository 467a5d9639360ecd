/* What `ls` prints. */
#ifndef HUFF_STORE_COMMAND_SHOW_H
#define HUFF_STORE_COMMAND_SHOW_H

#include "store/command/options.h"

bool show_listing(store_options *chosen);

#endif
