/*
 * SIGTERM, SIGINT and SIGHUP as events on the loop. They stay blocked in every thread until the
 * process ends. A uv_signal_t would restore the default when it closes, and a second Ctrl-C would
 * then kill a daemon that is stopping cleanly.
 */
#ifndef EVORON_DAEMON_EVOROND_SERVICE_SIGNALS_H
#define EVORON_DAEMON_EVOROND_SERVICE_SIGNALS_H

#include <uv.h>

#include "lib/base/error.h"

/* Set the first two members, and zero the rest. */
struct signals {
    void (*on_signal)(void *context, int number);
    void *context;

    int fd;
    uv_poll_t poll;
};

/* Call first of all: a reload that is asked for during the start then waits for signals_open(). */
void signals_prepare(void);

/* Call before any other thread starts. */
bool signals_open(struct signals *signals, uv_loop_t *loop, struct error *error);

/* Harmless after a failed open. */
void signals_close(struct signals *signals);

#endif
