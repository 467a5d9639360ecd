#include "choose/level.h"

#include "choose/bid.h"
#include "choose/estimate.h"

enum {
    USUAL_BIDDERS = BID_BASE | BID_LAYOUT | BID_TEXT | BID_NUMBERS | BID_STRIDES | BID_ROWS |
                    BID_PALETTE | BID_REPEATS | BID_CLASSES | BID_FIELDS | BID_MASK | BID_MULTIPLES,
    ALL_BIDDERS = USUAL_BIDDERS | BID_ROTATION | BID_SHORT_REPEATS
};

/* clang-format off */
static const level_rules LEVELS[] = {
    /*                                 least           piece    most        longest  stage         final- pat-   least           writes splits
     * first     bidders               searched        spacing  pieces      row      price  reach  ists   ience  saving carries  maps   blocks */
    {NULL,       BID_NAMED,            LEAST_SEARCHED, 4096,    32,         0,       4,     4,     1,     1,     4,     false,   false, false},
    {NULL,       USUAL_BIDDERS,        LEAST_SEARCHED, 4096,    32,         16384,   4,     4,     1,     1,     4,     true,    true,  false},
    {&LEVELS[1], ALL_BIDDERS,          0,              256,     MAX_PIECES, MAX_ROW, 1,     16,    3,     16,    0,     false,   true,  true},
};
/* clang-format on */

bool huff_settings_init(plan_settings *settings, int32_t level, const char *filter)
{
    const bool is_fast = level == HUFF_LEVEL_FAST;
    *settings = (plan_settings){.level = &LEVELS[is_fast                    ? 0
                                                 : level == HUFF_LEVEL_BEST ? 2
                                                                            : 1],
                                .named.filter = planes_filter(1)};
    const bool is_named = filter != NULL && strcmp(filter, "auto") != 0;
    if (is_named && !huff_filter_from_name(&settings->named, filter)) {
        return false;
    }
    settings->is_forced = is_fast || (is_named && settings->named.layout.width == 0);
    return true;
}
