#include "daemon/evoronctl/invocation/terminal.h"

#include <errno.h>
#include <math.h>
#include <poll.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>
#include <wchar.h>

#include "lib/base/utf8.h"

static const double PROGRESS_DELAY = 0.5, PROGRESS_INTERVAL = 0.1;

static bool obeys_escapes(FILE *stream)
{
    const char *term = getenv("TERM");
    return isatty(fileno(stream)) && !(term && strcmp(term, "dumb") == 0);
}

static bool shows_colour(FILE *stream)
{
    const char *no_colour = getenv("NO_COLOR");
    return !(no_colour && *no_colour) && obeys_escapes(stream);
}

/* Returns the length of the first character. One that must not be shown becomes '?'. */
static size_t next_character(const char *text, size_t size, uint32_t *character)
{
    size_t length = utf8_decode(text, size, character);
    if (length == 0 || utf8_is_control(*character))
        *character = '?';
    return length > 0 ? length : 1;
}

void terminal_write(FILE *stream, enum style style, const char *text, size_t size)
{
    bool styled = style != STYLE_PLAIN && shows_colour(stream);
    if (styled)
        fprintf(stream, "\033[%dm", (int)style);
    for (size_t at = 0, length; at < size; at += length) {
        uint32_t character = 0;
        length = next_character(text + at, size - at, &character);
        if (character < 0x80)
            putc((int)character, stream);
        else
            fwrite(text + at, 1, length, stream);
    }
    if (styled)
        fputs("\033[0m", stream);
}

void terminal_print(FILE *stream, enum style style, const char *text)
{
    terminal_write(stream, style, text, strlen(text));
}

size_t terminal_width(const char *text, size_t size)
{
    size_t columns = 0;
    for (size_t at = 0; at < size;) {
        uint32_t character = 0;
        at += next_character(text + at, size - at, &character);
        int width = wcwidth((wchar_t)character);
        columns += width < 0 ? 1 : (size_t)width;
    }
    return columns;
}

static void print_message(enum style style, const char *label, const char *message)
{
    fflush(stdout);
    terminal_print(stderr, style, label);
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
