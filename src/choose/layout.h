/* What a caller knows of an array. It only suggests filters, so a wrong one does no harm. */
#ifndef HUFF_CHOOSE_LAYOUT_H
#define HUFF_CHOOSE_LAYOUT_H

#include "filter/names.h"

/* Returns false, and changes nothing, if the caller's layout is invalid. NULL means none. */
bool huff_layout_import(array_layout *layout, const huff_layout *given);

#endif
