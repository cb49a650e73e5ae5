/* Picks the fixes out of what gpsd sends, as gpsd_json(5) describes it. No I/O. */
#ifndef EVORON_DAEMON_EVOROND_SOURCES_GPSD_STREAM_H
#define EVORON_DAEMON_EVOROND_SOURCES_GPSD_STREAM_H

#include <stddef.h>

#include "daemon/evorond/sources/driver.h"

enum {
    GPSD_LINE_SIZE = 16384,  /* gpsd's own limit is 10,240; a line that is cut fails to parse */
    GPSD_DATUM_SIZE = 40,    /* as in gpsd */
    GPSD_HANDOVER_MS = 5000, /* this long without a fix, a receiver gives way to another */
};

/* Starts zeroed, but for the first three members. */
struct gpsd_stream {
    struct source_sink sink;
    const char *wanted_device; /* NULL for any */
    int64_t handover_ms;

    bool is_gpsd;        /* the other end has shown that it is gpsd */
    bool lacks_receiver; /* it has said that it has none, or not the wanted one */
    bool device_added;   /* set here, and cleared by the caller */
    bool device_removed; /* likewise */

    bool following;
    uint32_t followed_receiver;
    int64_t followed_at;         /* its last usable fix */
    char datum[GPSD_DATUM_SIZE]; /* of its fixes; empty for WGS 84 */
    int64_t datum_at;

    size_t length;
    char line[GPSD_LINE_SIZE];
};

/* Takes any piece of the stream, and gives the sink each fix that it completes. */
void gpsd_stream_feed(struct gpsd_stream *stream, const char *bytes, size_t size,
                      struct arrival arrival);

#endif
