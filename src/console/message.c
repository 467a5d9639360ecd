#include "console/message.h"

#include "console/text.h"
#include "files/path.h"
#include "files/system.h"

#include <errno.h>
#include <stdarg.h>
#include <string.h>
#include <unistd.h>

static const char *program_name;
static verbosity chosen = VERBOSITY_NORMAL;

void message_start(const char *program)
{
    program_name = program;
    /* One write for each line, so that the lines of parallel jobs do not mix. */
    static char buffer[BUFSIZ];
    setvbuf(stderr, buffer, _IOLBF, sizeof buffer);
}

void message_set_verbosity(verbosity level)
{
    chosen = level;
}

static void begin_line(const char *program, const char *name)
{
    if (program != NULL) {
        fprintf(stderr, "%s: ", program);
    }
    if (name != NULL) {
        print_escaped(stderr, *name != '\0' ? name : "''");
        fputs(": ", stderr);
    }
}

#if defined(__GNUC__)
__attribute__((format(printf, 3, 0)))
#endif
static void
print_line(const char *program, const char *name, const char *format, va_list arguments)
{
    char text[2 * PATH_MAX + 256];
    vsnprintf(text, sizeof text, format, arguments);
    begin_line(program, name);
    print_escaped(stderr, text);
    fputc('\n', stderr);
}

bool fail(const char *name, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    print_line(program_name, name, format, arguments);
    va_end(arguments);
    return false;
}

bool fail_errno(const char *name, const char *action)
{
    return fail(name, "cannot %s: %s", action, strerror(errno));
}

void notice(const char *name, const char *format, ...)
{
    if (chosen >= VERBOSITY_NORMAL) {
        va_list arguments;
        va_start(arguments, format);
        print_line(program_name, name, format, arguments);
        va_end(arguments);
    }
}

void inform(verbosity least, const char *name, const char *format, ...)
{
    if (chosen >= least) {
        va_list arguments;
        va_start(arguments, format);
        print_line(NULL, name, format, arguments);
        va_end(arguments);
    }
}

bool can_ask(void)
{
    return isatty(STDIN_FILENO) && isatty(STDERR_FILENO);
}

bool ask(const char *name, const char *question)
{
    begin_line(program_name, name);
    fprintf(stderr, "%s [y/N] ", question);
    fflush(stderr);

    /* Byte by byte, to leave whatever follows the line for its own reader. */
    char answer = '\0';
    for (char next = '\0'; next != '\n';) {
        if (read_some(STDIN_FILENO, &next, 1) != 1) {
            fputc('\n', stderr);
            return false;
        }
        if (answer == '\0' && next != ' ') {
            answer = next;
        }
    }
    return answer == 'y' || answer == 'Y';
}
