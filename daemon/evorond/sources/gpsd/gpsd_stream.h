/* Picks the fixes out of what gpsd sends, as gpsd_json(5) describes it. No I/O. */
#ifndef EVORON_DAEMON_EVOROND_SOURCES_GPSD_GPSD_STREAM_H
#define EVORON_DAEMON_EVOROND_SOURCES_GPSD_GPSD_STREAM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    GPSD_LINE_SIZE = 16384, /* gpsd's own limit is 10,240; longer lines are skipped */
    GPSD_DEVICE_SIZE = 256,
    GPSD_HANDOVER_MS = 5000, /* this long without a fix, a receiver gives way to another */
};

/* Returns whether the fix was usable. A receiver is followed only for usable fixes. */
typedef bool gpsd_fix_fn(void *context, double lat, double lon);

struct gpsd_stream {
    gpsd_fix_fn *on_fix;
    void *context;
    const char *wanted_device; /* NULL for any */
    uint64_t handover_ms;

    bool greeted; /* the other end has shown that it is gpsd */
    bool following;
    char followed_device[GPSD_DEVICE_SIZE];
    uint64_t followed_at; /* its last fix */

    bool skipping; /* the rest of a line that is too long */
    size_t length;
    char line[GPSD_LINE_SIZE];
};

/* Takes any piece of the stream, and calls `on_fix` for each fix that it completes. A stream
 * starts zeroed, but for the first four members. */
void gpsd_stream_feed(struct gpsd_stream *stream, const char *bytes, size_t size, uint64_t now);

#endif
