/* Picks a chunk's filter from a survey of it. Integers only, so every machine picks alike. */
#ifndef HUFF_CHOOSE_CHOOSE_H
#define HUFF_CHOOSE_CHOOSE_H

#include "choose/survey.h"

enum { SHORTLIST_SIZE = 4 };

/* Tries the few filters that suit the chunk's grain. */
chunk_filter huff_choose_quickly(const chunk_survey *survey);

/* Tries every width, byte order and distance, and lists the most promising, best first. */
void huff_choose_shortlist(chunk_filter list[SHORTLIST_SIZE], const chunk_survey *survey);

/* Settles what a filter's name leaves open: its offset, and the order of a delta. */
chunk_filter huff_choose_details(const chunk_survey *survey, chunk_filter named);

#endif
