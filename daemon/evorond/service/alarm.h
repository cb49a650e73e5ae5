/* A timer on the daemon's clock. Unlike libuv's, it counts the time that the computer sleeps. */
#ifndef EVORON_DAEMON_EVOROND_SERVICE_ALARM_H
#define EVORON_DAEMON_EVOROND_SERVICE_ALARM_H

#include <uv.h>

#include "lib/base/error.h"

/* Set the first two members, and zero the rest. */
struct alarm {
    void (*on_ring)(void *context); /* may also come early, just after the deadline has moved */
    void *context;

    int fd;
    uv_poll_t poll;
    int64_t deadline; /* 0 while none is set */
};

bool alarm_open(struct alarm *alarm, uv_loop_t *loop, struct error *error);

/* Harmless after a failed open, or without one. */
void alarm_close(struct alarm *alarm);

/* Replaces the deadline, a time from clock_now(). One that has passed rings on the next turn. */
void alarm_set(struct alarm *alarm, int64_t deadline);

#endif
