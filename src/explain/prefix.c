#include "prefix.h"

#include "memory.h"

#include <string.h>

bool find_prefix_pair(const codebook *code, const symbol *pair[2])
{
    const symbol *const end = code->symbols + code->size;
    for (pair[0] = code->symbols; pair[0] < end; pair[0]++) {
        for (pair[1] = code->symbols; pair[1] < end; pair[1]++) {
            if (pair[0] != pair[1] &&
                strncmp(pair[0]->codeword, pair[1]->codeword, pair[0]->length) == 0) {
                return true;
            }
        }
    }
    return false;
}

kraft_sum add_up_kraft(const codebook *code)
{
    kraft_sum sum = {.decimal = NULL};
    for (size_t i = 0; i < code->size; i++) {
        sum.of_length[code->symbols[i].length]++;
    }

    /* From the longest length to the shortest: add its count, and halve by long division. */
    size_t whole = 0;
    char decimals[MAX_CODEWORD_BITS + 1] = {0};
    for (size_t length = MAX_CODEWORD_BITS; length > 0; length--) {
        whole += sum.of_length[length];
        int carry = (int)(whole % 2);
        whole /= 2;
        for (char *digit = decimals; *digit != '\0' || carry > 0; digit++) {
            const int value = 10 * carry + (*digit != '\0' ? *digit - '0' : 0);
            *digit = (char)('0' + value / 2);
            carry = value % 2;
        }
    }
    const bool has_decimals = decimals[0] != '\0';
    sum.decimal = format("%zu%s%s", whole, has_decimals ? "." : "", decimals);
    sum.versus_one = whole == 0 ? -1 : whole > 1 || has_decimals;
    return sum;
}
