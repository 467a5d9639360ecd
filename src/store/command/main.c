/* huff-store: keeps files and folders in a store. */
#include "console/arguments.h"
#include "console/environment.h"
#include "console/standard_output.h"
#include "console/text.h"
#include "files/system.h"
#include "store/command/show.h"
#include "store/command/sources.h"

#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static atomic_int caught;

static void on_signal(int number)
{
    caught = number;
}

/* The first signal stops the work, which clears up after itself. A second one kills at once. */
static void catch_signals(void)
{
    static const int stopping[] = {SIGHUP, SIGINT, SIGTERM};
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = (int)SA_RESETHAND};
    sigemptyset(&action.sa_mask);
    for (size_t i = 0; i < sizeof stopping / sizeof *stopping; i++) {
        struct sigaction inherited;
        if (sigaction(stopping[i], NULL, &inherited) == 0 && inherited.sa_handler != SIG_IGN) {
            sigaction(stopping[i], &action, NULL);
        }
    }
}

static bool is_to_stdout(const store_options *chosen)
{
    return chosen->out != NULL && strcmp(chosen->out, "-") == 0;
}

static void on_start(void *chosen, const char *name, uint64_t total)
{
    progress_stop();
    progress_start(name, total, is_to_stdout(chosen) && !isatty(STDOUT_FILENO));
}

static bool on_advance(void *chosen, uint64_t bytes)
{
    (void)chosen;
    progress_advance(bytes);
    return caught == 0;
}

static void on_note(void *chosen, const char *subject, const char *text)
{
    (void)chosen;
    progress_erase();
    notice(subject, "%s", text);
}

static bool conclude(const store_call *call, bool is_done)
{
    progress_stop();
    if (!is_done && caught == 0) {
        end_if_closed_pipe(call->fault.error);
        fail(call->fault.subject, "%s", call->fault.text);
    }
    return is_done;
}

static bool add_paths(store_options *chosen)
{
    bool is_done = true;
    for (size_t i = 0; i < chosen->word_count && caught == 0; i++) {
        store_growth growth;
        if (!conclude(&chosen->call,
                      store_add(&chosen->call, chosen->words[i], chosen->name, &growth))) {
            is_done = false;
        } else if (growth.is_new) {
            inform(VERBOSITY_NORMAL, growth.name, "%s -> %s (%s)", size_text(growth.size).text,
                   size_text(growth.stored).text, percent_text(growth.stored, growth.size).text);
        } else {
            inform(VERBOSITY_NORMAL, growth.name, "already in the store");
        }
    }
    return is_done;
}

static void on_damage(void *count, const char *place, const char *reason)
{
    ++*(size_t *)count;
    progress_stop();
    fail(place, "%s", reason);
}

static bool check_store(store_call *call)
{
    size_t count = 0;
    if (!conclude(call, store_check(call, on_damage, &count))) {
        return false;
    }
    if (count > 0) {
        return fail(call->path, "damage affects %zu %s", count, count == 1 ? "file" : "files");
    }
    inform(VERBOSITY_NORMAL, call->path, "OK");
    return true;
}

static bool run(store_options *chosen)
{
    store_call *const call = &chosen->call;
    if (is_to_stdout(chosen)) { /* There is nothing to clear up, and a write may wait for ever. */
        use_standard_output();
        enlarge_pipe(STDOUT_FILENO);
        return conclude(call, store_send(call, chosen->words[0], STDOUT_FILENO));
    }
    if (chosen->verb == VERB_ADD || chosen->verb == VERB_GET || chosen->verb == VERB_RM) {
        catch_signals();
    }
    switch (chosen->verb) {
    case VERB_ADD:
        return arrange_sources(chosen) && add_paths(chosen);
    case VERB_LS:
        return conclude(call, show_listing(chosen));
    case VERB_GET:
        return conclude(call, store_get(call, chosen->words[0], chosen->out));
    case VERB_RM:
        return conclude(call,
                        store_remove(call, (const char *const *)chosen->words, chosen->word_count));
    case VERB_CHECK:
        return check_store(call);
    case VERB_VERSION:
        printf("huff-store %s\n", huff_version());
        return true;
    default:
        print_store_help();
        return true;
    }
}

int main(int argc, char *argv[])
{
    message_start("huff-store");
    if (!reserve_standard_descriptors()) {
        fail_errno("/dev/null", "open");
        return EXIT_FAILURE;
    }
    /* A limit on file size then shows as a failed write, as a full disk does. */
    signal(SIGXFSZ, SIG_IGN);

    static store_options chosen;
    if (!store_options_parse(&chosen, argc, argv)) {
        fputs("Try 'huff-store --help'.\n", stderr);
        return EXIT_MISUSE;
    }
    message_set_verbosity(chosen.verbosity);
    progress_choose(chosen.progress, chosen.verbosity);
    check_cpu_level();
    chosen.call.threads = thread_count(chosen.call.threads);
    chosen.call.observer = (store_observer){&chosen, on_start, on_advance, on_note};
    const bool is_done = run(&chosen);
    if (caught != 0) {
        raise(caught);
    }
    return close_standard_output() && is_done ? EXIT_SUCCESS : EXIT_FAILURE;
}
