/* Standard output and standard error: colour, messages, the progress line, and closed pipes. */
#ifndef EVORON_DAEMON_COMMON_INVOCATION_TERMINAL_H
#define EVORON_DAEMON_COMMON_INVOCATION_TERMINAL_H

#include <stdbool.h>
#include <stdio.h>

#include "daemon/common/render/text/styled.h"
#include "lib/base/error.h"

/* It has colour only on a terminal, and never with NO_COLOR. */
struct styled_stream terminal_stream(FILE *file);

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
