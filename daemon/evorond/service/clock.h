/* The daemon keeps time in the loop's monotonic milliseconds. Users and the view use seconds. */
#ifndef EVORON_DAEMON_EVOROND_SERVICE_CLOCK_H
#define EVORON_DAEMON_EVOROND_SERVICE_CLOCK_H

#include <math.h>
#include <stdint.h>
#include <uv.h>

static inline int64_t clock_now(const uv_loop_t *loop)
{
    return (int64_t)uv_now(loop);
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
