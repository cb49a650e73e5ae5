/* The daemon keeps time in milliseconds since boot. Users and the view use seconds. */
#ifndef EVORON_DAEMON_EVOROND_SERVICE_CLOCK_H
#define EVORON_DAEMON_EVOROND_SERVICE_CLOCK_H

#include <math.h>
#include <stdint.h>
#include <time.h>

enum {
    DAEMON_TICK_MS = 1000, /* whatever is retried or watched is looked at this often */
    /* A tick that is this long in coming shows a pause: a time in which the daemon did not run. */
    DAEMON_PAUSE_MS = DAEMON_TICK_MS * 3 / 2,
};

/* Every age is measured on this clock. The loop's own stands still while the computer sleeps. */
static inline int64_t clock_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_BOOTTIME, &now);
    return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

/*
 * When something arrived that the kernel stamped with the date. The date may have been set since,
 * so a result that cannot be true gives way to the `earliest` that can.
 */
static inline int64_t clock_of_stamp(struct timespec stamp, int64_t earliest)
{
    struct timespec date;
    clock_gettime(CLOCK_REALTIME, &date);
    int64_t microseconds =
        ((int64_t)date.tv_sec - stamp.tv_sec) * 1000000 + (date.tv_nsec - stamp.tv_nsec) / 1000;
    int64_t arrived = clock_now() - microseconds / 1000;
    return microseconds < 0 || arrived < earliest ? earliest : arrived;
}

static inline double clock_seconds(int64_t milliseconds)
{
    return (double)milliseconds / 1000;
}

/* Rounds to the nearest, but never down to 0, and stops at a length that no sum overflows. */
static inline int64_t clock_milliseconds(double seconds)
{
    return seconds > 0 ? llround(fmin(fmax(seconds * 1000, 1), 1e15)) : 0;
}

#endif
