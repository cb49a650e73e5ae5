/*
 * This vehicle as a member of the swarm: the place where gossip meets the view. The own position
 * goes into the view and out through gossip; what gossip hears goes into the view and on to the
 * subscribers.
 */
#ifndef EVORON_DAEMON_EVOROND_MEMBER_H
#define EVORON_DAEMON_EVOROND_MEMBER_H

#include <uv.h>

#include "daemon/evorond/control/events.h"
#include "daemon/evorond/links/udp.h"
#include "daemon/evorond/service/log.h"
#include "daemon/evorond/service/setup.h"
#include "daemon/evorond/sources/position.h"

/* Set the first three members, and zero the rest. */
struct member {
    struct log *log;
    struct events *events;
    const struct setup *setup; /* the one in force */

    struct view *view;
    struct gossip *gossip;
    uv_timer_t timer; /* for gossip's next deadline, or the position's expiry */
    int64_t timer_deadline;
    struct position_sources sources;
    struct fix published;
    uint64_t dependants_revision;
    bool flow_refused; /* the swarm's flow is too fast for this vehicle's metric */
    bool view_behind;  /* it could not take a change, and must be brought up to date */
    struct udp udp;
};

/* Makes the view and binds the socket. Nothing is sent before the first member_step(). */
bool member_open(struct member *member, uv_loop_t *loop, struct error *error);

/* After the loop has ended. Also after a failed open. */
void member_free(struct member *member);

/* Acts on whatever has changed: call it after touching `sources` or `gossip`. It stops the loop
 * once a departure has been announced. */
void member_step(struct member *member);

/* Call about once a second. */
void member_tick(struct member *member);

/* Call after the setup has changed. */
void member_reconfigure(struct member *member);

#endif
