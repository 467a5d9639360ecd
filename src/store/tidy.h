/* Freeing the space of what no entry needs, after a removal or after a command that was cut off. */
#ifndef HUFF_STORE_TIDY_H
#define HUFF_STORE_TIDY_H

#include "store/catalog.h"

/* Sets the marks, before an entry is removed or replaced. */
void tidy_expect(session *store);

/*
 * Sweeps, and recodes where that frees more. `removed` has all the items that have gone since the
 * store was last tidy, or is NULL if that is not known. What fails is left marked.
 */
bool tidy(session *store, const entry *removed);

/* Does what the marks ask, if anything. A failure is only noted, and an earlier one is kept. */
void tidy_after(session *store, const entry *removed);

/* Closes a reader's session. Then it sweeps, if that is asked for and it need not wait. */
void close_and_sweep(session *store);

/* Sets is_needed from is_named. */
void mark_needed(catalog *all);

#endif
