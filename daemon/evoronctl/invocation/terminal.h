/* Standard output and standard error: colour, messages, the progress line, and closed pipes. */
#ifndef EVORON_DAEMON_EVORONCTL_INVOCATION_TERMINAL_H
#define EVORON_DAEMON_EVORONCTL_INVOCATION_TERMINAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

#include "lib/base/error.h"

/* ANSI's numbers. */
enum style {
    STYLE_PLAIN = 0,
    STYLE_BOLD = 1,
    STYLE_RED = 31,
    STYLE_GREEN = 32,
    STYLE_YELLOW = 33,
    STYLE_CYAN = 36,
};

/*
 * Writes `size` bytes of text, with '?' for whatever a terminal would obey. The style shows only on
 * a terminal, and never with NO_COLOR.
 */
void terminal_write(FILE *stream, enum style style, const char *text, size_t size);
void terminal_print(FILE *stream, enum style style, const char *text);

/* How many columns terminal_write() fills. */
size_t terminal_width(const char *text, size_t size);

/* Each writes one line on standard error. */
void terminal_warn(const char *message);
void terminal_complain(const char *message);

/* Fails if anything written to standard output so far was lost. */
bool terminal_flush(struct error *error);

/* Whether standard output is a pipe that nobody reads any more. */
bool terminal_reader_has_left(void);

/* A line on standard error that rewrites itself: only on a terminal, and only in a long run. */
struct progress {
    double due; /* INFINITY when there is no terminal */
    bool showing;
};

struct progress terminal_begin_progress(void);
struct progress terminal_no_progress(void);
void terminal_show_progress(struct progress *progress, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void terminal_clear_progress(struct progress *progress);

/* Seconds on a steady clock. */
double terminal_now(void);

#endif
