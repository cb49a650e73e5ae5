/* What a source yields, and where it puts it. */
#ifndef EVORON_DAEMON_EVOROND_SOURCES_DRIVER_FIX_H
#define EVORON_DAEMON_EVOROND_SOURCES_DRIVER_FIX_H

#include <stdbool.h>
#include <stdint.h>

struct source_fix {
    double lat, lon;  /* degrees; lon is within ±360 */
    int64_t taken_at; /* on the daemon's clock: its arrival, less the time that it spent waiting */
    double date;      /* Unix seconds at `taken_at` by the source's own calendar, or NAN */
};

struct source_sink {
    /* Returns false for a fix that is of no use, because it is too far from the origin. */
    bool (*take)(void *context, const struct source_fix *fix);
    void *context;
};

#endif
