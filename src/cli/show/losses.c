#include "cli/show/losses.h"

#include "console/progress.h"
#include "console/text.h"
#include "huff.h"

#include <inttypes.h>

void note_loss(void *context, uint64_t offset, uint64_t length)
{
    losses *const lost = context;
    lost->count++;
    progress_erase();
    if (length == HUFF_TO_END) {
        lost->perhaps_more = true;
        fail(lost->name,
             "lost an unknown number of bytes at offset %" PRIu64
             "; any later offsets are uncertain",
             offset);
    } else {
        lost->bytes += length;
        fail(lost->name, "lost %" PRIu64 " byte%s at offset %" PRIu64, length,
             length == 1 ? "" : "s", offset);
    }
}

bool check_nothing_lost(const losses *lost)
{
    if (lost->count == 0) {
        return true;
    }
    if (lost->bytes == 0) {
        return fail(lost->name, "damaged: content may be missing");
    }
    return fail(lost->name, "damaged: zeros stand for %s of lost content%s",
                size_text(lost->bytes).text, lost->perhaps_more ? ", and more may be missing" : "");
}
