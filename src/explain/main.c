/* huff-explain: read the symbols, build or take their code, and show one view of it. */
#include "count.h"
#include "list.h"
#include "options.h"
#include "show.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

typedef enum exit_status { SUCCESS = 0, FAILURE = 1, MISUSE = 2 } exit_status;

static bool read_input(codebook *code, const options *chosen)
{
    argument given;
    switch (chosen->source) {
    case FROM_TEXT:
        return read_argument(&given, "--text", chosen->input) && count_text(code, &given);
    case FROM_WEIGHTS:
        return read_argument(&given, "--weights", chosen->input) && read_weights(code, &given);
    case FROM_CODEWORDS:
        return read_argument(&given, "--code", chosen->input) && read_codewords(code, &given);
    default:
        return count_file(code, chosen->input);
    }
}

static bool read_message(argument *message, const options *chosen)
{
    if (chosen->shown == VIEW_DECODE) {
        return read_argument(message, "--decode", chosen->message) && check_bits(message);
    }
    if (chosen->source == FROM_FILE) {
        *message = (argument){"--encode", span_of_bytes(chosen->message)};
        return true;
    }
    return read_argument(message, "--encode", chosen->message);
}

static void report_ambiguity(const transcript *result)
{
    notice("the bits are ambiguous: they have %s%" PRIu64 " readings%s",
           result->total == COUNTLESS ? "at least " : "", result->total,
           result->total > result->size ? format(", of which %zu are shown", result->size) : "");
}

static exit_status transcribe(const codebook *code, const options *chosen, const argument *message)
{
    const bool encoding = chosen->shown == VIEW_ENCODE;
    transcript result;
    if (!(encoding ? encode_message : decode_bits)(&result, code, message)) {
        return FAILURE;
    }
    for (size_t i = 0; i < result.size && chosen->steps && !chosen->json; i++) {
        show_walks(code, result.readings[i]);
    }
    if (chosen->json) {
        show_transcript_json(code, &result);
    } else if (encoding) {
        puts(bits_of(result.readings[0], ""));
    } else if (result.total == 1) {
        show_text(code, result.readings[0]);
    } else {
        show_readings(code, result.readings, result.size, "");
    }

    if (result.total > 1) {
        report_ambiguity(&result);
        return FAILURE;
    }
    if (code->trie.leaves == 1) {
        notice("a code of one symbol needs no bits: only the message's length must be stored");
    }
    return SUCCESS;
}

static void explain_built(const codebook *code, const options *chosen)
{
    if (chosen->json) {
        show_built_json(code, chosen->steps);
        return;
    }
    if (chosen->steps) {
        show_merges(code);
    }
    (chosen->shown == VIEW_TREE ? show_tree : show_summary)(code);
}

static void explain_given(const codebook *code, const options *chosen)
{
    const ambiguity test = find_ambiguity(code);
    if (chosen->json) {
        show_given_json(code, &test, chosen->steps);
        return;
    }
    if (chosen->steps) {
        show_suffixes(&test);
    }
    if (chosen->shown == VIEW_TREE) {
        show_tree(code);
    } else {
        show_verdict(code, &test);
    }
}

static exit_status explain(const options *chosen)
{
    const bool has_message = chosen->shown == VIEW_ENCODE || chosen->shown == VIEW_DECODE;
    argument message;
    if (has_message && !read_message(&message, chosen)) {
        return MISUSE;
    }
    codebook *const code = allocate(1, sizeof *code);
    code->source = chosen->source;
    code->unit = (weight_unit){1, NOTATION_DECIMAL};
    if (!read_input(code, chosen)) {
        return chosen->source == FROM_FILE ? FAILURE : MISUSE;
    }
    if (is_built(code)) {
        build_code(code);
    }

    if (has_message) {
        return transcribe(code, chosen, &message);
    }
    if (chosen->shown == VIEW_DOT) {
        show_dot(code);
    } else if (chosen->shown == VIEW_SVG) {
        show_svg(code);
    } else if (is_built(code)) {
        explain_built(code, chosen);
    } else {
        explain_given(code, chosen);
    }
    return SUCCESS;
}

int main(int argc, char *argv[])
{
    options chosen;
    exit_status status = SUCCESS;
    if (!use_utf8()) {
        notice("no UTF-8 locale is installed; add one, such as C.UTF-8");
        status = FAILURE;
    } else if (!parse_options(&chosen, argc, argv)) {
        status = MISUSE;
    } else if (chosen.shown == VIEW_HELP) {
        print_help();
    } else if (chosen.shown == VIEW_VERSION) {
        printf("huff-explain %s\n", huff_version());
    } else {
        status = explain(&chosen);
    }
    if (fflush(stdout) != 0 || ferror(stdout)) {
        notice("cannot write: %s", strerror(errno));
        status = FAILURE;
    }
    free_all();
    return (int)status;
}
