/* The socket to the program that asked. There is one, so it is not passed around. */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_RUN_CALLER_H
#define EVORON_DAEMON_HELPERS_FORECAST_RUN_CALLER_H

#include <stddef.h>

#include "daemon/common/input/currents/protocol.h"

void caller_open(int descriptor);

/* Ends the process if nobody listens any more. */
void caller_send(enum forecast_frame_kind kind, const void *data, size_t size);

/* What has been said once is not said again, and nothing is after a dozen warnings. */
void caller_warn(const char *format, ...) __attribute__((format(printf, 1, 2)));

void caller_set_progress(uint64_t bytes, uint64_t total);

/* Gives a sign of life if one is due. A helper that stays silent is taken to hang. */
void caller_pulse(void);

/* The same, and cheap enough for each step of a long loop. */
static inline void caller_pulse_at(size_t step)
{
    if (step % 4096 == 0)
        caller_pulse();
}

#endif
