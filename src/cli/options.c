#include "cli/options.h"

#include "cli/names.h"
#include "console/numbers.h"

#include <stdio.h>
#include <string.h>

void print_help(void)
{
    fputs("Usage: huff [OPTION]... [FILE]...      With no FILE, or -, stdin goes to stdout.\n"
          "\n"
          "  huff -c data                     write data.huf, and keep data\n"
          "  huff -d data.huf                 restore data; with -dc, send it to stdout\n"
          "  huff --stdout data > copy.huf    what gzip does with -c\n"
          "-c, -z, --compress  compress (default)   -o, --output=FILE  write to FILE\n"
          "-d, --decompress    expand               --stdout           write to stdout\n"
          "-t, --test          verify               --output-dir=DIR   mirror under DIR\n"
          "-l, --list          show sizes and CRC   -r, --recursive    go into folders\n"
          "--json              list as JSON         -f, --force        replace outputs\n"
          "-1, --fast          readable by 1.0.0    -k, --keep         keep FILE (default)\n"
          "-9, --best          smallest output      --rm               remove FILE after\n"
          "--format=NAME       huf, gzip or algs4   --no-sparse        leave no holes\n"
          "--train             build a table        -T, --threads=N    default: the CPUs\n"
          "--table=FILE        use a trained table  -q, --quiet        print only errors\n"
          "--range=POS[:N]     expand only N bytes  -v, --verbose      print more\n"
          "--salvage           expand past damage   --progress, --no-progress  show a bar\n"
          "--files-from=FILE   names, one a line    --null             ...or ended by NUL\n"
          "--skip-existing     resume a run         --long             find far repeats\n"
          "-h, --help          show this help       -V, --version      show version and CPU\n"
          "--base=PATH, --patch-from=PATH  store only the difference; -d needs PATH too\n"
          "--filter=NAME  auto, none, bf16, s16x2, rgbrow640...  -n, --no-name  ignored\n"
          "Exit status: 0 success, 1 failure, 2 misuse. The manual is 'man huff'.\n",
          stdout);
}

enum {
    OPTION_BASE = UCHAR_MAX + 1,
    OPTION_FILES_FROM,
    OPTION_FILTER,
    OPTION_FORMAT,
    OPTION_JSON,
    OPTION_LONG,
    OPTION_NO_PROGRESS,
    OPTION_NO_SPARSE,
    OPTION_NULL,
    OPTION_OUTPUT_DIR,
    OPTION_PROGRESS,
    OPTION_RANGE,
    OPTION_RM,
    OPTION_SALVAGE,
    OPTION_SKIP_EXISTING,
    OPTION_STDOUT,
    OPTION_TABLE,
    OPTION_TRAIN
};

static const char short_options[] = ":123456789cdfhklno:qrtT:vVz";

/* A short form that an earlier release took, and that a newer option would make ambiguous. */
#define ABBREVIATION(name, argument, value)                                                        \
    {                                                                                              \
        name, argument, NULL, value                                                                \
    }

static const struct option long_options[] = {
    {"base", required_argument, NULL, OPTION_BASE},
    {"best", no_argument, NULL, '9'},
    {"compress", no_argument, NULL, 'c'},
    {"decompress", no_argument, NULL, 'd'},
    {"fast", no_argument, NULL, '1'},
    {"files-from", required_argument, NULL, OPTION_FILES_FROM},
    {"filter", required_argument, NULL, OPTION_FILTER},
    {"force", no_argument, NULL, 'f'},
    {"format", required_argument, NULL, OPTION_FORMAT},
    {"help", no_argument, NULL, 'h'},
    {"json", no_argument, NULL, OPTION_JSON},
    {"keep", no_argument, NULL, 'k'},
    {"list", no_argument, NULL, 'l'},
    {"long", no_argument, NULL, OPTION_LONG},
    {"no-name", no_argument, NULL, 'n'},
    {"no-progress", no_argument, NULL, OPTION_NO_PROGRESS},
    {"no-sparse", no_argument, NULL, OPTION_NO_SPARSE},
    {"null", no_argument, NULL, OPTION_NULL},
    {"output", required_argument, NULL, 'o'},
    {"output-dir", required_argument, NULL, OPTION_OUTPUT_DIR},
    {"patch-from", required_argument, NULL, OPTION_BASE},
    {"progress", no_argument, NULL, OPTION_PROGRESS},
    {"quiet", no_argument, NULL, 'q'},
    {"range", required_argument, NULL, OPTION_RANGE},
    {"recursive", no_argument, NULL, 'r'},
    {"rm", no_argument, NULL, OPTION_RM},
    {"salvage", no_argument, NULL, OPTION_SALVAGE},
    {"skip-existing", no_argument, NULL, OPTION_SKIP_EXISTING},
    {"stdout", no_argument, NULL, OPTION_STDOUT},
    {"table", required_argument, NULL, OPTION_TABLE},
    {"test", no_argument, NULL, 't'},
    {"threads", required_argument, NULL, 'T'},
    {"train", no_argument, NULL, OPTION_TRAIN},
    {"verbose", no_argument, NULL, 'v'},
    {"version", no_argument, NULL, 'V'},
    ABBREVIATION("b", no_argument, '9'),
    ABBREVIATION("fi", required_argument, OPTION_FILTER),
    ABBREVIATION("fil", required_argument, OPTION_FILTER),
    ABBREVIATION("l", no_argument, 'l'),
    ABBREVIATION("n", no_argument, OPTION_NO_PROGRESS),
    ABBREVIATION("no", no_argument, OPTION_NO_PROGRESS),
    ABBREVIATION("no-", no_argument, OPTION_NO_PROGRESS),
    ABBREVIATION("p", no_argument, OPTION_PROGRESS),
    ABBREVIATION("s", no_argument, OPTION_STDOUT),
    {NULL, 0, NULL, 0},
};

static bool take_range(options *chosen, const char *text)
{
    chosen->has_range = true;
    chosen->range_length = HUFF_TO_END;
    const char *rest = parse_size(text, &chosen->range_offset);
    if (rest != NULL && *rest == ':') {
        rest = parse_size(rest + 1, &chosen->range_length);
    }
    return (rest != NULL && *rest == '\0') ||
           fail(NULL, "--range takes OFFSET or OFFSET:LENGTH, such as 1G:4K, not '%s'", text);
}

static bool take_format(options *chosen, const char *name)
{
    for (huff_format format = HUFF_FORMAT_HUF; format < FORMAT_COUNT; format++) {
        if (strcmp(name, format_name(format)) == 0) {
            chosen->format = format;
            chosen->has_format = true;
            return true;
        }
    }
    return fail(NULL, "--format takes huf, gzip or algs4, not '%s'", name);
}

static bool take_base(options *chosen, const char *path)
{
    static const char *bases[HUFF_MAX_PARTS];
    if (chosen->base_count == HUFF_MAX_PARTS) {
        return fail(NULL, "--base can be given at most %d times", HUFF_MAX_PARTS);
    }
    chosen->bases = bases;
    return take_name(&bases[chosen->base_count++], "--base", path);
}

static bool take_task(options *chosen, task wanted)
{
    const task earlier = chosen->task;
    if (earlier == TASK_COMPRESS || earlier == wanted) {
        chosen->task = wanted;
        return true;
    }
    /* As in gzip, -d may stand beside -t or -l, and gives way to them. */
    if (earlier != TASK_TRAIN && wanted != TASK_TRAIN &&
        (earlier == TASK_EXPAND || wanted == TASK_EXPAND)) {
        chosen->task = earlier == TASK_EXPAND ? wanted : earlier;
        return true;
    }
    return fail(NULL, "choose one of -z, -d, -t, -l and --train");
}

/* Returns false if the option is not a plain switch. */
static bool take_switch(options *chosen, int option)
{
    switch (option) {
    case 'c':
        chosen->said_compress = true;
        break;
    case 'f':
        chosen->force = true;
        break;
    case 'n': /* No name or time is ever stored. */
        break;
    case OPTION_LONG:
        chosen->long_mode = true;
        break;
    case OPTION_NO_SPARSE:
        chosen->no_sparse = true;
        break;
    case OPTION_NULL:
        chosen->null_separated = true;
        break;
    case OPTION_SKIP_EXISTING:
        chosen->skip_existing = true;
        break;
    case 'r':
        chosen->recursive = true;
        break;
    case 'k':
    case OPTION_RM:
        chosen->remove_source = option == OPTION_RM;
        break;
    case 'q':
    case 'v':
        chosen->verbosity = option == 'q' ? VERBOSITY_QUIET : VERBOSITY_VERBOSE;
        break;
    case OPTION_PROGRESS:
    case OPTION_NO_PROGRESS:
        chosen->progress = option == OPTION_PROGRESS ? PROGRESS_ALWAYS : PROGRESS_NEVER;
        break;
    case OPTION_SALVAGE:
        chosen->salvage = true;
        break;
    case OPTION_JSON:
        chosen->json = true;
        break;
    case OPTION_STDOUT:
        chosen->to_stdout = true;
        break;
    default:
        if (option < '1' || option > '9') {
            return false;
        }
        chosen->level = option - '0';
    }
    return true;
}

static bool take_option(options *chosen, int option, const char *word)
{
    switch (option) {
    case 'z':
        chosen->said_z = true;
        return take_task(chosen, TASK_COMPRESS);
    case 'd':
        return take_task(chosen, TASK_EXPAND);
    case 't':
        return take_task(chosen, TASK_TEST);
    case 'l':
        return take_task(chosen, TASK_LIST);
    case OPTION_TRAIN:
        return take_task(chosen, TASK_TRAIN);
    case 'o':
        return take_name(&chosen->output, "-o", optarg);
    case OPTION_OUTPUT_DIR:
        return take_name(&chosen->output_dir, "--output-dir", optarg);
    case OPTION_FILES_FROM:
        return chosen->files_from == NULL ? take_name(&chosen->files_from, "--files-from", optarg)
                                          : fail(NULL, "--files-from takes one list");
    case OPTION_FILTER:
        return take_name(&chosen->filter, "--filter", optarg);
    case OPTION_TABLE:
        return take_name(&chosen->table, "--table", optarg);
    case OPTION_BASE:
        return take_base(chosen, optarg);
    case 'T':
        return take_threads(&chosen->threads, optarg);
    case OPTION_FORMAT:
        return take_format(chosen, optarg);
    case OPTION_RANGE:
        return take_range(chosen, optarg);
    case ':':
        return fail(NULL, "%s needs a value", word);
    default:
        return take_switch(chosen, option) || refuse_option(long_options, word);
    }
}

static void fill_in(options *chosen)
{
    static char dash[] = "-";
    static char *const only_stdin[] = {dash};
    if (chosen->file_count == 0 && chosen->files_from == NULL) {
        chosen->files = only_stdin;
        chosen->file_count = 1;
    }
    chosen->several = chosen->file_count > 1 || chosen->recursive || chosen->files_from != NULL;
    if (chosen->output != NULL && strcmp(chosen->output, "-") == 0) {
        chosen->output = NULL;
        chosen->to_stdout = true;
    }
    if (chosen->task == TASK_EXPAND) {
        chosen->to_stdout |= chosen->said_compress || (chosen->has_range && chosen->output == NULL);
    }
    /* Beside -z, as beside -d, -c can only be meant as it is in xz. */
    if (chosen->task == TASK_COMPRESS && chosen->said_z) {
        chosen->to_stdout |= chosen->said_compress;
    }
}

static bool reads_stdin_twice(const options *chosen)
{
    bool is_operand = false;
    for (size_t i = 0; i < chosen->file_count; i++) {
        is_operand |= strcmp(chosen->files[i], "-") == 0;
    }
    return is_operand && chosen->files_from != NULL && strcmp(chosen->files_from, "-") == 0;
}

static bool consistent(const options *chosen)
{
    const task job = chosen->task;
    const bool several = chosen->several;
    const bool to_file = chosen->output != NULL;
    const bool to_folder = chosen->output_dir != NULL;
    const bool huf_only = chosen->filter != NULL || chosen->table != NULL ||
                          chosen->base_count > 0 || chosen->long_mode || chosen->has_range ||
                          chosen->salvage;
    const struct {
        bool broken;
        const char *message;
    } rules[] = {
        {chosen->has_range && job != TASK_EXPAND && job != TASK_TEST, "--range needs -d or -t"},
        {chosen->has_range && (several || to_folder),
         "--range reads one file, and writes to standard output or -o"},
        {chosen->salvage && job != TASK_EXPAND && job != TASK_TEST, "--salvage needs -d or -t"},
        {chosen->salvage && chosen->has_range, "choose one of --salvage and --range"},
        {chosen->to_stdout + to_file + to_folder > 1,
         "choose one of -o, --output-dir and --stdout (or -dc)"},
        {(job == TASK_TEST || job == TASK_LIST) && (to_file || to_folder),
         "-t and -l write no file, so they take no -o or --output-dir"},
        {to_file && several && job != TASK_TRAIN,
         "-o takes one input; for several, use --output-dir or --stdout"},
        {chosen->skip_existing && chosen->force, "choose one of -f and --skip-existing"},
        {chosen->skip_existing && job == TASK_TRAIN, "--train takes no --skip-existing"},
        {chosen->null_separated && chosen->files_from == NULL, "--null needs --files-from"},
        {reads_stdin_twice(chosen), "standard input cannot be both the list and a file"},
        {chosen->json && job != TASK_LIST, "--json needs -l"},
        {job == TASK_TRAIN && !to_file && !chosen->to_stdout, "--train needs -o TABLE"},
        {job == TASK_TRAIN && (huf_only || chosen->format != HUFF_FORMAT_HUF),
         "--train takes no --filter, --table, --base, --long or --format"},
        {huf_only && chosen->format != HUFF_FORMAT_HUF,
         "--filter, --table, --base, --long, --range and --salvage are for the huf format alone"},
        {job == TASK_COMPRESS && chosen->format == HUFF_FORMAT_ALGS4 && several &&
             chosen->to_stdout,
         "algs4 files cannot be joined, so --stdout takes one input"},
    };
    for (size_t i = 0; i < sizeof rules / sizeof *rules; i++) {
        if (rules[i].broken) {
            return fail(NULL, "%s", rules[i].message);
        }
    }
    return true;
}

bool options_parse(options *chosen, int argc, char *argv[])
{
    *chosen =
        (options){.task = TASK_COMPRESS, .threads = THREADS_UNSET, .verbosity = VERBOSITY_NORMAL};
    /* Only the last word can lack its value. By then, musl has moved it and optind. */
    const char *const last_word = argc > 0 ? argv[argc - 1] : "";
    for (int option; (option = getopt_long(argc, argv, short_options, long_options, NULL)) != -1;) {
        if (option == 'h' || option == 'V') {
            chosen->task = option == 'h' ? TASK_HELP : TASK_VERSION;
            return true;
        }
        if (!take_option(chosen, option, option == ':' ? last_word : argv[optind - 1])) {
            return false;
        }
    }
    chosen->files = argv + optind;
    chosen->file_count = optind < argc ? (size_t)(argc - optind) : 0;
    fill_in(chosen);
    return consistent(chosen);
}
