#include "transcribe.h"

#include "tree.h"

#include <string.h>

static bool is_spaced(const codebook *code)
{
    bool has_word = false;
    for (const symbol *each = code->symbols; each < code->symbols + code->size; each++) {
        if (wmemchr(each->name.at, ' ', each->name.size) != NULL) {
            return false;
        }
        has_word |= each->name.size > 1;
    }
    return has_word;
}

static const symbol *longest_symbol(const codebook *code, span text)
{
    const symbol *best = NULL;
    for (const symbol *each = code->symbols; each < code->symbols + code->size; each++) {
        if (starts_with(text, each->name) && (best == NULL || each->name.size > best->name.size)) {
            best = each;
        }
    }
    return best;
}

bool encode_message(transcript *result, const codebook *code, const argument *message)
{
    const span text = message->text;
    const bool spaced = is_spaced(code);
    reading symbols = {allocate(text.size, sizeof(const symbol *)), 0};
    for (size_t at = 0; at < text.size;) {
        if (spaced && text.at[at] == ' ') {
            at++;
            continue;
        }
        const symbol *const next = longest_symbol(code, slice(text, at, text.size));
        if (next == NULL) {
            const size_t end = at + (spaced ? wcscspn(text.at + at, L" ") : 1);
            return fail_at(message, at, end,
                           format("'%s' is not in the code", visible(slice(text, at, end))));
        }
        if (next->codeword == NULL) {
            return fail_at(message, at, at + next->name.size,
                           format("'%s' has no codeword, as its weight is 0", next->label));
        }
        symbols.symbols[symbols.size++] = next;
        at += next->name.size;
    }
    *result = (transcript){1, 1, {symbols}};
    return true;
}

bool check_bits(const argument *bits)
{
    const size_t good = wcsspn(bits->text.at, L"01" BLANKS);
    return good == bits->text.size || fail_at(bits, good, good + 1, "expected 0 or 1");
}

typedef struct decoder {
    const tree_node *root;
    uint8_t *bits;
    size_t *place; /* Of each bit in the argument. */
    size_t size;
    uint64_t *ways; /* ways[i] is how many readings the bits from i on have, up to COUNTLESS. */
} decoder;

/* Walks down from the root with the bits from `from` on. path[k] is the node after k+1 of them. */
static size_t walk(const decoder *in, size_t from, const tree_node *path[MAX_CODEWORD_BITS])
{
    size_t steps = 0;
    for (const tree_node *node = in->root; node != NULL && from + steps < in->size;) {
        node = node->child[in->bits[from + steps]];
        if (node != NULL) {
            path[steps++] = node;
        }
    }
    return steps;
}

static void count_ways(decoder *in)
{
    const tree_node *path[MAX_CODEWORD_BITS];
    in->ways[in->size] = 1;
    for (size_t from = in->size; from-- > 0;) {
        uint64_t ways = 0;
        for (size_t steps = walk(in, from, path); steps > 0; steps--) {
            for (const tree_symbol *end = path[steps - 1]->symbols; end != NULL; end = end->next) {
                ways += in->ways[from + steps];
                ways = ways < COUNTLESS ? ways : COUNTLESS;
            }
        }
        in->ways[from] = ways;
    }
}

/* The first symbol of reading number *rank of the bits from `from` on. Ranks the rest likewise. */
static const symbol *first_symbol(const decoder *in, size_t from, uint64_t *rank)
{
    const tree_node *path[MAX_CODEWORD_BITS];
    for (size_t steps = walk(in, from, path); steps > 0; steps--) {
        for (const tree_symbol *end = path[steps - 1]->symbols; end != NULL; end = end->next) {
            if (*rank < in->ways[from + steps]) {
                return end->owner;
            }
            *rank -= in->ways[from + steps];
        }
    }
    return NULL;
}

static reading reading_of_rank(const decoder *in, uint64_t rank)
{
    reading found = {allocate(in->size, sizeof(const symbol *)), 0};
    size_t from = 0;
    for (const symbol *next; (next = first_symbol(in, from, &rank)) != NULL; from += next->length) {
        found.symbols[found.size++] = next;
    }
    return found;
}

/* Points at what is left after the most bits that whole codewords can cover. */
static bool fail_to_read(const decoder *in, const argument *given)
{
    const tree_node *path[MAX_CODEWORD_BITS];
    bool *const reached = allocate(in->size + 1, sizeof *reached);
    size_t last = 0;
    reached[0] = true;
    for (size_t from = 0; from < in->size; from++) {
        for (size_t steps = reached[from] ? walk(in, from, path) : 0; steps > 0; steps--) {
            reached[from + steps] |= path[steps - 1]->symbols != NULL;
        }
        last = reached[from] ? from : last;
    }

    const size_t stop = last + walk(in, last, path);
    const size_t end = stop < in->size ? stop + 1 : stop;
    builder rest = {0};
    for (size_t i = last; i < end; i++) {
        append(&rest, in->bits[i] ? "1" : "0");
    }
    return fail_at(given, in->place[last], in->place[end - 1] + 1,
                   stop < in->size
                       ? format("no codeword begins with %s", built(&rest))
                       : format("the bits end inside a codeword, after %s", built(&rest)));
}

bool decode_bits(transcript *result, const codebook *code, const argument *bits)
{
    const span text = bits->text;
    decoder in = {grow_tree(code), allocate(text.size, 1), allocate(text.size, sizeof(size_t)), 0,
                  allocate(text.size + 1, sizeof(uint64_t))};
    if (in.root != NULL && is_leaf(in.root)) {
        notice("cannot decode: '%s' is the only symbol, so its codeword is empty, and bits cannot "
               "say how often it occurs",
               in.root->symbols->owner->label);
        return false;
    }
    for (size_t i = 0; i < text.size; i++) {
        if (wcschr(BLANKS, text.at[i]) == NULL) {
            in.bits[in.size] = text.at[i] == '1';
            in.place[in.size++] = i;
        }
    }
    count_ways(&in);
    *result = (transcript){.total = in.ways[0]};
    for (; result->size < result->total && result->size < MAX_READINGS; result->size++) {
        result->readings[result->size] = reading_of_rank(&in, result->size);
    }
    return result->total > 0 || fail_to_read(&in, bits);
}

const char *bits_of(reading message, const char *between)
{
    builder bits = {0};
    for (size_t i = 0; i < message.size; i++) {
        append(&bits, i > 0 ? between : "");
        append(&bits, message.symbols[i]->codeword);
    }
    return built(&bits);
}

span text_of(reading message, const codebook *code)
{
    const bool spaced = is_spaced(code);
    size_t room = 0;
    for (size_t i = 0; i < message.size; i++) {
        room += message.symbols[i]->name.size + 1;
    }
    wchar_t *const values = allocate(room, sizeof *values);
    size_t size = 0;
    for (size_t i = 0; i < message.size; i++) {
        const span name = message.symbols[i]->name;
        if (spaced && i > 0) {
            values[size++] = ' ';
        }
        wmemcpy(values + size, name.at, name.size);
        size += name.size;
    }
    return (span){values, size, code->source == FROM_FILE};
}
