#include "store/command/options.h"

#include "console/arguments.h"
#include "console/environment.h"

#include <stdio.h>
#include <string.h>

void print_store_help(void)
{
    fputs("Usage: huff-store COMMAND STORE [OPTION]... [NAME]...\n"
          "Keeps files and folders in STORE, and stores what they have in common once.\n"
          "\n"
          "  add STORE PATH...         each becomes an entry; makes STORE if need be\n"
          "  ls STORE [NAME]           show sizes, and what removing each would free\n"
          "  get STORE NAME[/PATH]     restore an entry, or a part of one\n"
          "  rm STORE NAME[/PATH]...   remove any entry, or a part of one\n"
          "  check STORE               verify every byte\n"
          "\n"
          "--as=NAME         add: name the entry    -f, --force      replace an entry or OUT\n"
          "--rm              add: then remove PATH  -1, --fast       add, rm: fastest\n"
          "--share           add: private files to  -9, --best       add, rm: smallest\n"
          "                  a store others read    -T, --threads=N  default: the CPUs\n"
          "-o, --output=OUT  get: as OUT, or to -   -q, --quiet      print only errors\n"
          "--json            ls: as JSON            --progress, --no-progress  show a bar\n"
          "-h, --help        show this help         -V, --version    show the version\n"
          "Exit status: 0 success, 1 failure, 2 misuse. The manual is 'man huff-store'.\n",
          stdout);
}

enum {
    OPTION_AS = UCHAR_MAX + 1,
    OPTION_JSON,
    OPTION_NO_PROGRESS,
    OPTION_PROGRESS,
    OPTION_RM,
    OPTION_SHARE
};

static const struct option long_options[] = {
    {"as", required_argument, NULL, OPTION_AS},
    {"best", no_argument, NULL, '9'},
    {"fast", no_argument, NULL, '1'},
    {"force", no_argument, NULL, 'f'},
    {"help", no_argument, NULL, 'h'},
    {"json", no_argument, NULL, OPTION_JSON},
    {"no-progress", no_argument, NULL, OPTION_NO_PROGRESS},
    {"output", required_argument, NULL, 'o'},
    {"progress", no_argument, NULL, OPTION_PROGRESS},
    {"quiet", no_argument, NULL, 'q'},
    {"rm", no_argument, NULL, OPTION_RM},
    {"share", no_argument, NULL, OPTION_SHARE},
    {"threads", required_argument, NULL, 'T'},
    {"version", no_argument, NULL, 'V'},
    {NULL, 0, NULL, 0},
};

static const struct {
    const char *name;
    size_t least; /* Words after the store. */
    size_t most;
    const char *usage;
} VERBS[] = {
    [VERB_ADD] = {"add", 1, SIZE_MAX, "STORE PATH..."},
    [VERB_LS] = {"ls", 0, 1, "STORE [NAME]"},
    [VERB_GET] = {"get", 1, 1, "STORE NAME[/PATH]"},
    [VERB_RM] = {"rm", 1, SIZE_MAX, "STORE NAME[/PATH]..."},
    [VERB_CHECK] = {"check", 0, 0, "STORE"},
};

static bool take_option(store_options *chosen, int option, const char *word)
{
    switch (option) {
    case OPTION_AS:
        return take_name(&chosen->name, "--as", optarg);
    case 'o':
        return take_name(&chosen->out, "-o", optarg);
    case 'T':
        return take_threads(&chosen->call.threads, optarg);
    case 'f':
        chosen->call.force = true;
        return true;
    case OPTION_RM:
        chosen->call.remove_source = true;
        return true;
    case OPTION_SHARE:
        chosen->call.share = true;
        return true;
    case OPTION_JSON:
        chosen->json = true;
        return true;
    case 'q':
        chosen->verbosity = VERBOSITY_QUIET;
        return true;
    case OPTION_PROGRESS:
    case OPTION_NO_PROGRESS:
        chosen->progress = option == OPTION_PROGRESS ? PROGRESS_ALWAYS : PROGRESS_NEVER;
        return true;
    case 'h':
    case 'V':
        chosen->verb = option == 'h' ? VERB_HELP : VERB_VERSION;
        return true;
    case ':':
        return fail(NULL, "%s needs a value", word);
    case '?':
        return refuse_option(long_options, word);
    default:
        chosen->call.level = option - '0';
        return true;
    }
}

static bool only_for(const store_options *chosen, bool is_given, const char *option, verb owner)
{
    return !is_given || chosen->verb == owner ||
           fail(NULL, "%s is for %s, not %s", option, VERBS[owner].name, VERBS[chosen->verb].name);
}

static bool check_options(const store_options *chosen)
{
    if (chosen->name != NULL && chosen->verb == VERB_ADD && chosen->word_count > 1) {
        return fail(NULL, "--as names one entry, and there are %zu paths", chosen->word_count);
    }
    if (chosen->name != NULL && !is_plain_name(chosen->name, strlen(chosen->name))) {
        return fail(NULL, "--as takes a name with no '/', other than . and ..");
    }
    if (chosen->call.force && chosen->verb != VERB_ADD && chosen->verb != VERB_GET) {
        return fail(NULL, "-f is for add and get, not %s", VERBS[chosen->verb].name);
    }
    return only_for(chosen, chosen->name != NULL, "--as", VERB_ADD) &&
           only_for(chosen, chosen->call.remove_source, "--rm", VERB_ADD) &&
           only_for(chosen, chosen->call.share, "--share", VERB_ADD) &&
           only_for(chosen, chosen->out != NULL, "-o", VERB_GET) &&
           only_for(chosen, chosen->json, "--json", VERB_LS);
}

static bool take_words(store_options *chosen, char **words, size_t count)
{
    if (count == 0) {
        return fail(NULL, "give a command: add, ls, get, rm or check");
    }
    for (verb next = VERB_ADD; next <= VERB_CHECK; next++) {
        if (strcmp(words[0], VERBS[next].name) == 0) {
            if (count < 2 || count - 2 < VERBS[next].least || count - 2 > VERBS[next].most) {
                return fail(NULL, "usage: huff-store %s %s", words[0], VERBS[next].usage);
            }
            chosen->verb = next;
            chosen->words = words + 2;
            chosen->word_count = count - 2;
            return take_name(&chosen->call.path, "the store", words[1]) && check_options(chosen);
        }
    }
    return fail(NULL, "unknown command '%s'; they are add, ls, get, rm and check", words[0]);
}

/* The leading '-' has words handed over in order, so options may follow them on any system. */
bool store_options_parse(store_options *chosen, int argc, char *argv[])
{
    *chosen = (store_options){.call.threads = THREADS_UNSET, .verbosity = VERBOSITY_NORMAL};
    opterr = 0;
    size_t count = 0;
    char **const words = argv + 1; /* Each is put where getopt has been already. */
    for (int option;
         (option = getopt_long(argc, argv, "-:123456789fho:qT:V", long_options, NULL)) != -1;) {
        if (option == 1) {
            words[count++] = optarg;
        } else if (!take_option(chosen, option, argv[optind - 1])) {
            return false;
        }
    }
    while (optind < argc) {
        words[count++] = argv[optind++];
    }
    return chosen->verb >= VERB_HELP || take_words(chosen, words, count);
}
