/*
 * Decides which source gives the vehicle's own position. A set position outranks the drivers while
 * it lasts. The configured one holds until any other replaces it, and never returns. No I/O.
 */
#ifndef EVORON_DAEMON_EVOROND_SOURCES_POSITION_H
#define EVORON_DAEMON_EVOROND_SOURCES_POSITION_H

#include <evoron/plane.h>
#include <stdbool.h>
#include <stdint.h>

enum {
    POSITION_MAX_DRIVERS = 4,
    POSITION_RANKS = POSITION_MAX_DRIVERS + 2, /* a set position above them, the configured below */
};

struct position_fix {
    const char *source; /* its name, or NULL for no fix */
    unsigned rank;      /* the lowest wins */
    struct evoron_position position;
    int64_t taken_at;   /* milliseconds */
    int64_t expires_at; /* INT64_MAX for never */
};

/* The last fix of each source. Starts zeroed. */
struct position_fixes {
    struct position_fix by_rank[POSITION_RANKS];
};

/* A `lifetime` is in seconds, and 0 is for ever. Drivers rank by their `index`. */
struct position_fix position_from_config(struct evoron_position position, int64_t now);
struct position_fix position_from_client(struct evoron_position position, int64_t now,
                                         double lifetime);
struct position_fix position_from_driver(const char *name, unsigned index,
                                         struct evoron_position position, int64_t taken_at,
                                         double lifetime);

bool position_fix_equal(const struct position_fix *a, const struct position_fix *b);

void position_offer(struct position_fixes *fixes, struct position_fix fix);

/* Forgets the set position and the configured one. The drivers' fixes stay. */
void position_clear(struct position_fixes *fixes);

/* The fix in force, or NULL. Until the next offer, the answer holds up to its `expires_at`. */
const struct position_fix *position_current(const struct position_fixes *fixes, int64_t now);

#endif
