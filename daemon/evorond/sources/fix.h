/* What a source yields, and where it puts it. Times are milliseconds on the daemon's clock. */
#ifndef EVORON_DAEMON_EVOROND_SOURCES_FIX_H
#define EVORON_DAEMON_EVOROND_SOURCES_FIX_H

#include <stdbool.h>
#include <stdint.h>

/* When some bytes reached this computer. The two differ if they may have waited to be read. */
struct arrival {
    int64_t earliest;
    int64_t read_at;
};

struct source_fix {
    double lat, lon; /* degrees; lon is within ±360 */
    struct arrival arrival;
    double stamp;      /* seconds on the receiver's own clock, however wrong that is, or NAN */
    uint32_t receiver; /* tells one source's receivers apart */
};

struct source_sink {
    /* Returns false for a fix that is of no use: a repeat, or one too far from the origin. */
    bool (*take_fix)(void *context, const struct source_fix *fix);
    /* `date` is in Unix seconds, and held at the time `at`. */
    void (*take_date)(void *context, double date, int64_t at);
    void *context;
};

#endif
