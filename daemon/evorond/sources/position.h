/*
 * Decides which source gives the vehicle's own position. A set position outranks gpsd while it
 * lasts. The configured one holds until either replaces it, and never returns. No I/O.
 */
#ifndef EVORON_DAEMON_EVOROND_SOURCES_POSITION_H
#define EVORON_DAEMON_EVOROND_SOURCES_POSITION_H

#include "daemon/swarm/view/view.h"

struct fix {
    enum view_source source; /* VIEW_SOURCE_UNKNOWN for no fix */
    struct evoron_position position;
    int64_t taken_at;   /* milliseconds */
    int64_t expires_at; /* INT64_MAX for never */
};

/* Starts zeroed. */
struct position_sources {
    struct fix set;
    struct fix fallback; /* gpsd's last, or else the configuration's */
};

/* `lifetime` is in seconds, and 0 is for ever. */
struct fix fix_make(enum view_source source, struct evoron_position position, int64_t now,
                    double lifetime);

bool fix_equal(const struct fix *a, const struct fix *b);

void position_offer(struct position_sources *sources, struct fix fix);

/* Forgets the set position and the configured one. A fix from gpsd stays. */
void position_clear(struct position_sources *sources);

/* The fix in force, or NULL. Until the next offer, the answer holds up to its `expires_at`. */
const struct fix *position_current(const struct position_sources *sources, int64_t now);

#endif
