#include "console/progress.h"

#include "console/text.h"
#include "files/path.h"

#include <inttypes.h>
#include <pthread.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#define FIRST_DELAY 1.0 /* Seconds. */
#define REDRAW_DELAY 0.2
#define BAR_CELLS 20
#define LINE_SIZE 160
#define USUAL_COLUMNS 80

/* Written only while no other thread is at work. */
static progress_choice chosen;
static bool active;
static const char *label;
static uint64_t expected;
static double started;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER; /* Guards the rest. */
static uint64_t done;
static double next_draw;
static int drawn; /* How many columns the bar has covered. */

static double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

/* A line that reached the last column would wrap, and could not be drawn over. */
static int usable_columns(void)
{
#ifdef TIOCGWINSZ
    struct winsize window;
    if (ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0) {
        return window.ws_col - 1;
    }
#endif
    return USUAL_COLUMNS - 1;
}

static bool in_background(void)
{
    const pid_t foreground = tcgetpgrp(STDERR_FILENO);
    return foreground > 0 && foreground != getpgrp();
}

static void describe(char line[LINE_SIZE], double elapsed)
{
    const double rate = (double)done / (elapsed > 1e-6 ? elapsed : 1e-6);
    const short_text speed = size_text((uint64_t)rate);
    if (expected == 0 || done > expected) {
        snprintf(line, LINE_SIZE, "%s  %s/s  ", size_text(done).text, speed.text);
        return;
    }
    const double share = (double)done / (double)expected;
    const uint64_t left = (uint64_t)((double)(expected - done) / rate + 0.5);
    char bar[BAR_CELLS + 1] = {0};
    memset(bar, '.', BAR_CELLS);
    memset(bar, '#', (size_t)(share * BAR_CELLS));
    snprintf(line, LINE_SIZE, "[%s] %3d%%  %s/s  %" PRIu64 ":%02" PRIu64 " left  ", bar,
             (int)(share * 100), speed.text, left / 60, left % 60);
}

static void draw(double elapsed)
{
    char line[LINE_SIZE];
    describe(line, elapsed);
    /* Printable ASCII alone, whose width is certain. */
    size_t size = strlen(line);
    for (const char *next = label; *next != '\0' && size < LINE_SIZE - 1; next++) {
        line[size++] = (char)(*next >= ' ' && *next <= '~' ? *next : '?');
    }
    const int columns = usable_columns();
    const int shown = (int)size < columns ? (int)size : columns;
    drawn = shown > drawn ? shown : drawn;
    drawn = drawn < columns ? drawn : columns;
    fprintf(stderr, "\r%-*.*s", drawn, shown, line);
    fflush(stderr);
}

void progress_choose(progress_choice choice, verbosity level)
{
    chosen = choice == PROGRESS_AUTO && level == VERBOSITY_QUIET ? PROGRESS_NEVER : choice;
}

static bool wanted(bool in_pipeline)
{
    static int terminal = -1;
    if (chosen != PROGRESS_AUTO) {
        return chosen == PROGRESS_ALWAYS;
    }
    if (in_pipeline) {
        return false;
    }
    if (terminal < 0) {
        terminal = isatty(STDERR_FILENO);
    }
    return terminal != 0;
}

void progress_start(const char *name, uint64_t total, bool in_pipeline)
{
    active = wanted(in_pipeline);
    if (active) {
        label = last_component(name);
        expected = total;
        started = seconds_now();
        done = 0;
        next_draw = chosen == PROGRESS_ALWAYS ? 0 : FIRST_DELAY;
    }
}

void progress_advance(uint64_t bytes)
{
    if (!active || bytes == 0) {
        return;
    }
    pthread_mutex_lock(&lock);
    done += bytes;
    const double elapsed = seconds_now() - started;
    if (elapsed >= next_draw) {
        next_draw = elapsed + REDRAW_DELAY;
        if (!in_background()) {
            draw(elapsed);
        }
    }
    pthread_mutex_unlock(&lock);
}

void progress_erase(void)
{
    pthread_mutex_lock(&lock);
    if (drawn > 0) {
        fprintf(stderr, "\r%*s\r", drawn, "");
        fflush(stderr);
        drawn = 0;
    }
    pthread_mutex_unlock(&lock);
}

void progress_stop(void)
{
    active = false;
    progress_erase();
}
