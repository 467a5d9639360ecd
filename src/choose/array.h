/* Picks an array's filter from a survey of it. */
#ifndef HUFF_CHOOSE_ARRAY_H
#define HUFF_CHOOSE_ARRAY_H

#include "choose/survey.h"
#include "filter/names.h"

enum {
    SHORTLIST_SIZE = 3,
    /* A shorter chunk would spend more time on a search than on being coded. */
    LEAST_SEARCHED = 24 * 1024
};

typedef struct candidate {
    chunk_filter filter;
    uint32_t bits;
} candidate;

typedef struct array_choice {
    candidate best[SHORTLIST_SIZE]; /* Best first. Unused places cost UINT32_MAX. */
    chunk_filter elements;          /* The best of those that take it as numbers. */
    size_t period;                  /* Of its grain, as are the next. */
    size_t integer_top[2];
    uint32_t planes_bits; /* For that many plain planes. */
    bool are_weights;     /* Floats that their neighbours hardly predict. */
} array_choice;

/* Then no search could repay its time. */
static inline bool is_next_to_nothing(const array_choice *choice, size_t size)
{
    return choice->best[0].bits < size / 128;
}

void huff_choose_array(array_choice *choice, const chunk_survey *survey);

/* Text is plain, unless its lines are records. */
void huff_choose_text(array_choice *choice, const chunk_survey *survey);

/* Settles what a name leaves open. Given `only_classic`, a name that release 1.0.0 knows gives a
 * classic filter. */
chunk_filter huff_choose_details(const chunk_survey *survey, const filter_name *named,
                                 bool only_classic);

/* The best way to subtract the survey's base. */
candidate huff_choose_against_base(const chunk_survey *survey);

#endif
