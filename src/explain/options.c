#include "options.h"

#include "message.h"

#include <getopt.h>
#include <limits.h>
#include <stdio.h>
#include <unistd.h>

void print_help(void)
{
    printf("Usage: huff-explain [OPTION]... [FILE]\n"
           "Show a Huffman code, its tree, and every step that builds it.\n"
           "\n"
           "  huff-explain --text 'duke blue devils' --steps\n"
           "  huff-explain --weights a=45,b=13,c=12,d=16,e=9,f=5 --svg > trie.svg\n"
           "  huff-explain --code a=0,b=101,c=100 --decode '0 101 100'\n"
           "\n"
           "The input is one of these, with up to %d different symbols:\n"
           "  FILE              its bytes; with no input, or -, those of stdin\n"
           "  --text=TEXT       its UTF-8 characters\n"
           "  --weights=LIST    symbols and weights: a=45,b=13 or a=0.5,b=25%%,c=1/4\n"
           "  --code=LIST       a code of your own to check or use: a=0,b=10,c=11\n"
           "In a LIST, write a space as \\s, a comma as \\, and = as \\= (inside quotes).\n"
           "\n"
           "It shows the code as a table, or one of these:\n"
           "  --tree            the trie and its pre-order bits\n"
           "  --dot             the trie for Graphviz\n"
           "  --svg             the trie as a picture\n"
           "  --encode=MESSAGE  the bits for a message\n"
           "  --decode=BITS     the message in some bits\n"
           "\n"
           "  --steps           show the working first: merges, suffixes or walks\n"
           "  --json            write JSON in place of the table, bits or message\n"
           "  -h, --help        show this help\n"
           "  -V, --version     show the version\n"
           "\n"
           "Exit status: 0 success, 1 failure, 2 misuse. The manual is 'man huff-explain'.\n",
           HUFF_MAX_SYMBOLS);
}

/* An option that picks a source or a view has that added to its first code. */
enum { OPTION_STEPS = UCHAR_MAX + 1, OPTION_JSON, FIRST_SOURCE = 0x200, FIRST_VIEW = 0x300 };

static const struct option long_options[] = {
    {"code", required_argument, NULL, FIRST_SOURCE + FROM_CODEWORDS},
    {"decode", required_argument, NULL, FIRST_VIEW + VIEW_DECODE},
    {"dot", no_argument, NULL, FIRST_VIEW + VIEW_DOT},
    {"encode", required_argument, NULL, FIRST_VIEW + VIEW_ENCODE},
    {"help", no_argument, NULL, 'h'},
    {"json", no_argument, NULL, OPTION_JSON},
    {"steps", no_argument, NULL, OPTION_STEPS},
    {"svg", no_argument, NULL, FIRST_VIEW + VIEW_SVG},
    {"text", required_argument, NULL, FIRST_SOURCE + FROM_TEXT},
    {"tree", no_argument, NULL, FIRST_VIEW + VIEW_TREE},
    {"version", no_argument, NULL, 'V'},
    {"weights", required_argument, NULL, FIRST_SOURCE + FROM_WEIGHTS},
    {NULL, 0, NULL, 0},
};

static bool refuse(const char *problem)
{
    notice("%s", problem);
    fputs("Try 'huff-explain --help'.\n", stderr);
    return false;
}

static bool take_input(options *chosen, code_source source, const char *input)
{
    if (chosen->input != NULL) {
        return refuse(source == FROM_FILE && chosen->source != FROM_FILE
                          ? format("'%s' is a second input; put a value with spaces in quotes",
                                   printable_string(input))
                          : "give one input: a FILE, --text, --weights or --code");
    }
    chosen->source = source;
    chosen->input = input;
    return true;
}

/* `word` is the last one that getopt_long finished with. */
static bool take_option(options *chosen, int option, const char *word)
{
    if (option >= FIRST_VIEW) {
        const bool is_first = chosen->shown == VIEW_SUMMARY;
        chosen->shown = (view)(option - FIRST_VIEW);
        chosen->message = optarg;
        return is_first || refuse("choose one of --tree, --dot, --svg, --encode and --decode");
    }
    if (option >= FIRST_SOURCE) {
        return take_input(chosen, (code_source)(option - FIRST_SOURCE), optarg);
    }
    if (option == OPTION_STEPS || option == OPTION_JSON) {
        *(option == OPTION_STEPS ? &chosen->steps : &chosen->json) = true;
        return true;
    }
    if (option == ':') {
        return refuse(format("%s needs a value", printable_string(word)));
    }
    if (optopt > UCHAR_MAX || optopt == 'h' || optopt == 'V') {
        return refuse(format("'%s': this option takes no value", printable_string(word)));
    }
    return refuse(format("unknown or ambiguous option '%s'",
                         printable_string(optopt != 0 ? format("-%c", optopt) : word)));
}

bool parse_options(options *chosen, int argc, char *argv[])
{
    *chosen = (options){.source = FROM_FILE, .shown = VIEW_SUMMARY};
    for (int option; (option = getopt_long(argc, argv, ":hV", long_options, NULL)) != -1;) {
        if (option == 'h' || option == 'V') {
            chosen->shown = option == 'h' ? VIEW_HELP : VIEW_VERSION;
            return true;
        }
        if (!take_option(chosen, option, argv[optind - 1])) {
            return false;
        }
    }
    for (int i = optind; i < argc; i++) {
        if (!take_input(chosen, FROM_FILE, argv[i])) {
            return false;
        }
    }

    const bool is_picture = chosen->shown == VIEW_DOT || chosen->shown == VIEW_SVG;
    if (chosen->json && (is_picture || chosen->shown == VIEW_TREE)) {
        return refuse("--json cannot go with --tree, --dot or --svg");
    }
    if (chosen->steps && is_picture) {
        return refuse("--steps cannot go with --dot or --svg");
    }
    if (chosen->input == NULL && isatty(STDIN_FILENO)) {
        return refuse("give a FILE, --text, --weights or --code, as in: "
                      "huff-explain --text 'duke blue devils'");
    }
    chosen->input = chosen->input != NULL ? chosen->input : "-";
    return true;
}
