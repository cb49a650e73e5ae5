/*
 * How long a peer's datagrams spend on their way, which their ages must include.
 *
 * Each header gives the sender's clock. Our time of arrival less that clock is the *epoch*, the
 * moment at which the clock read 0, plus the time on the way. So the least such difference is the
 * latest that the epoch can be, and whatever a datagram takes beyond it was spent in a queue. That
 * misses a queue which was never seen empty. But an echo of our own clock shows that a packet was
 * written after a certain moment here, which gives the earliest that the epoch can be.
 */
#ifndef EVORON_PROTO_GOSSIP_LINKS_TRANSIT_H
#define EVORON_PROTO_GOSSIP_LINKS_TRANSIT_H

#include <stdbool.h>
#include <stdint.h>

enum {
    /* A round trip up to this long is taken for distance, and goes uncounted in ages. */
    TRANSIT_UNCOUNTED = 1000,
};

struct transit {
    int64_t latest_epoch, earliest_epoch;
    int64_t delay; /* Of the newest datagram, beyond the quickest. */
};

struct transit transit_unknown(void);

/* For the newest datagram so far. `heard_at` is when the one before it came. */
void transit_note_arrival(struct transit *transit, int64_t clock, int64_t heard_at, int64_t now);

/* The packet with that clock was written no earlier than `written_after`, on our clock. */
void transit_note_echo(struct transit *transit, int64_t clock, int64_t written_after);

/* What to add to every age in a packet with that clock, which arrives now. */
int64_t transit_time(const struct transit *transit, int64_t clock, int64_t now);

/* The quickest way there and back; 0 before any echo. */
int64_t transit_round_trip(const struct transit *transit);

/* The peer's clock, as its newest datagram gave it and advanced by the time since. */
uint32_t transit_echo(const struct transit *transit, int64_t now);

#endif
