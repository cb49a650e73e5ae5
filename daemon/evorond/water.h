/*
 * The settings that the view works by. They are the setup's, but for what the swarm adds: its
 * zones are land, and a peer that is described calls for a march. Cutting the water and laying a
 * grid can take seconds, so another thread does that, and until then the former settings stay in
 * force.
 */
#ifndef EVORON_DAEMON_EVOROND_WATER_H
#define EVORON_DAEMON_EVOROND_WATER_H

#include "daemon/common/swarm/area/zones.h"
#include "daemon/evorond/control/workers.h"
#include "daemon/evorond/membership/gossiper.h"

struct water {
    struct gossiper *gossiper;
    struct workers *workers;
    struct zones *zones; /* or NULL */
    bool is_described;   /* the swarm, as last seen */
    bool is_stale;       /* something has changed since the last work began */
    struct view_settings in_force;
    struct error failure; /* of the last work */

    struct task task;
    struct view_settings next; /* these two are the task's, while that is pending */
    struct zones *next_zones;
};

/* Call once the gossiper is open. */
void water_init(struct water *water, struct gossiper *gossiper, struct workers *workers);

/* Close before the loop ends, and free after. Both accept a zeroed struct. */
void water_close(struct water *water);
void water_free(struct water *water);

/* Call before the loop sleeps. It costs nothing unless something has changed. */
void water_update(struct water *water);

/* It retains them, and acts on them at the next update. */
void water_set_zones(struct water *water, struct zones *zones);

/* Whether the view has yet to get a change. */
bool water_is_changing(const struct water *water);

/* Call after the setup has changed. It reconfigures the gossiper. */
void water_reconfigure(struct water *water);

/* Call at every tick. */
void water_tick(struct water *water);

void water_list_warnings(const struct water *water, const struct reporter *reporter);

#endif
