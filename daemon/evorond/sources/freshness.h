/*
 * Works out how old a fix is. Its arrival does not tell, since a dead receiver's last fix may be
 * repeated, and a live one's may wait in a queue. Nor does its stamp, since receivers get the date
 * wrong and step it back. So stamps are only compared with one another:
 *
 * - A place that has already come under the same stamp is a repeat.
 * - Once a receiver's clock has kept pace with ours, a fix that comes later than that pace predicts
 *   is older by the difference. A clock that steps back or stands still must prove itself anew.
 *
 * A delay that stays constant looks just like a clock that is wrong, and is taken for one. No I/O.
 */
#ifndef EVORON_DAEMON_EVOROND_SOURCES_FRESHNESS_H
#define EVORON_DAEMON_EVOROND_SOURCES_FRESHNESS_H

#include <stddef.h>

#include "daemon/evorond/sources/driver.h"

enum {
    FRESHNESS_RECEIVERS = 6, /* as many as a gpsd takes */
    FRESHNESS_PLACES = 4,    /* each sentence of one report may round the place differently */
};

/* An offset is our clock less the receiver's, in seconds. The least is the least delayed. */
struct receiver_clock {
    uint32_t receiver;
    bool in_use;
    int64_t heard_at;

    double stamp;        /* the last */
    int64_t stamp_since; /* when that first came */
    int64_t lag;         /* how late it came */
    struct {
        double lat, lon;
    } places[FRESHNESS_PLACES];
    size_t place_count; /* of all under that stamp; the array keeps the latest */

    int64_t steady_since; /* the offset has stayed between these two since */
    double least_offset, most_offset;
    double prompt_offset; /* that of a fix without delay, or NAN until the clock has kept pace */
};

/* Starts zeroed. */
struct freshness {
    struct receiver_clock clocks[FRESHNESS_RECEIVERS];
};

/* Returns false for a repeat. Otherwise gives the time at which the fix was taken. */
bool freshness_judge(struct freshness *freshness, const struct source_fix *fix, int64_t *taken_at);

#endif
