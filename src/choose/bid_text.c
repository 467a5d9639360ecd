/* Text is coded as plain bytes, unless its lines all have one length, which makes them records. */
#include "choose/auction.h"
#include "common/sample.h"

/* Text has no control bytes but white space, and it has lines or words. */
bool huff_is_text(const uint8_t *src, size_t size)
{
    enum { LOOKS = 16, LOOK_SIZE = 64, LONGEST_WORD = 32, WORDS_A_LINE = 16 };
    const size_t looks = min_size(LOOKS, size / LOOK_SIZE);
    size_t words = 0;
    for (size_t look = 0; look < looks; look++) {
        const uint8_t *const bytes = src + sample_position(look, size / looks, LOOK_SIZE);
        uint8_t controls = 0;
        uint8_t newlines = 0;
        uint8_t spaces = 0;
        for (size_t i = 0; i < LOOK_SIZE; i++) {
            const uint8_t byte = bytes[i];
            controls |= (byte < ' ') & (byte != '\t') & (byte != '\n') & (byte != '\r');
            newlines = (uint8_t)(newlines + (byte == '\n'));
            spaces = (uint8_t)(spaces + (byte == ' '));
        }
        if (controls != 0) {
            return false;
        }
        words += (size_t)newlines * WORDS_A_LINE + spaces;
    }
    return words >= looks * LOOK_SIZE / LONGEST_WORD;
}

/* With its end; or 0 unless several lines in the middle of the text are alike. */
static size_t line_length(const uint8_t *src, size_t size)
{
    enum { LINES = 8 };
    const uint8_t *const first =
        size < 2 * (LINES + 1) * MAX_RECORD ? NULL : memchr(src + size / 2, '\n', MAX_RECORD);
    const uint8_t *const second = first == NULL ? NULL : memchr(first + 1, '\n', MAX_RECORD);
    size_t length = second == NULL ? 0 : (size_t)(second - first);
    for (size_t line = 2; line <= LINES && length > 0; line++) {
        length = first[line * length] == '\n' ? length : 0;
    }
    return length;
}

void huff_bid_text(auction *sale)
{
    if (huff_is_text(sale->sample.src, sale->sample.size)) {
        sale->is_text = true;
        sale->bidders &= ~(uint32_t)(BID_NUMBERS | BID_STRIDES | BID_ROWS);
        sale->numbers = huff_offer(sale, planes_filter(1));
        const size_t line = line_length(sale->sample.src, sale->sample.size);
        if (line > 1) {
            /* A code wastes much on a few letters and a rare newline, which no entropy shows. */
            const chunk_filter lines = planes_filter(line);
            const uint32_t bits = huff_estimate(&sale->sample, &lines, NULL);
            huff_offer_at(sale, lines, bits - bits / 16);
        }
    }
}
