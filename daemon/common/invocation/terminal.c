#include "daemon/common/invocation/terminal.h"

#include <errno.h>
#include <math.h>
#include <poll.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static const double PROGRESS_DELAY = 0.5, PROGRESS_INTERVAL = 0.1;

static bool obeys_escapes(FILE *stream)
{
    const char *term = getenv("TERM");
    return isatty(fileno(stream)) && !(term && strcmp(term, "dumb") == 0);
}

struct styled_stream terminal_stream(FILE *file)
{
    const char *no_colour = getenv("NO_COLOR");
    return (struct styled_stream){file, !(no_colour && *no_colour) && obeys_escapes(file)};
}

static void print_message(enum style style, const char *label, const char *message)
{
    fflush(stdout);
    styled_print(terminal_stream(stderr), style, label);
    fprintf(stderr, " %s\n", message);
}

void terminal_warn(const char *message)
{
    print_message(STYLE_YELLOW, "evoronctl: warning:", message);
}

void terminal_complain(const char *message)
{
    print_message(STYLE_RED, "evoronctl:", message);
}

bool terminal_flush(struct error *error)
{
    if (fflush(stdout) == 0 && !ferror(stdout))
        return true;
    return error_set(error, ERROR_SYSTEM, "cannot write the output: %s", strerror(errno));
}

bool terminal_reader_has_left(void)
{
    struct pollfd output = {.fd = STDOUT_FILENO};
    return poll(&output, 1, 0) == 1 && (output.revents & (POLLERR | POLLHUP));
}

double terminal_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

struct progress terminal_begin_progress(void)
{
    if (!obeys_escapes(stderr))
        return terminal_no_progress();
    return (struct progress){.due = terminal_now() + PROGRESS_DELAY};
}

struct progress terminal_no_progress(void)
{
    return (struct progress){.due = INFINITY};
}

void terminal_show_progress(struct progress *progress, const char *format, ...)
{
    if (isinf(progress->due) || terminal_now() < progress->due)
        return;
    char line[80];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    fprintf(stderr, "\r%s\033[K", line);
    *progress = (struct progress){.due = terminal_now() + PROGRESS_INTERVAL, .showing = true};
}

void terminal_clear_progress(struct progress *progress)
{
    if (progress->showing)
        fputs("\r\033[K", stderr);
    progress->showing = false;
}
