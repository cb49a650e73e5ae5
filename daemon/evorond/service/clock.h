/* The daemon keeps time in milliseconds since boot. Users and the view use seconds. */
#ifndef EVORON_DAEMON_EVOROND_SERVICE_CLOCK_H
#define EVORON_DAEMON_EVOROND_SERVICE_CLOCK_H

#include <math.h>
#include <stdint.h>
#include <time.h>

/* Every age is measured on this clock. The loop's own stands still while the computer sleeps. */
static inline int64_t clock_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_BOOTTIME, &now);
    return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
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
