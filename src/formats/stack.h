/* Every call must fit a small thread's stack, and a huff_trie alone takes half of that. */
#ifndef HUFF_FORMATS_STACK_H
#define HUFF_FORMATS_STACK_H

/* For a step with large locals. Inlined, they would stay on the stack through the other steps. */
#define OWN_FRAME __attribute__((noinline))

#endif
