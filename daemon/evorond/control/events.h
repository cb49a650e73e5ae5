/*
 * What subscribers are told. Events about members and the flow are queued, and all arrive. The
 * cell is a state: it is built only for subscribers who have read the last, so a slow
 * one skips to the newest.
 */
#ifndef EVORON_DAEMON_EVOROND_CONTROL_EVENTS_H
#define EVORON_DAEMON_EVOROND_CONTROL_EVENTS_H

#include <uv.h>

#include "daemon/common/swarm/scene/lost.h"
#include "daemon/common/swarm/view.h"
#include "daemon/evorond/control/client.h"

struct events {
    struct client_pool *pool;
    struct workers *workers;
    struct view *view;

    bool has_subscribers; /* as last seen; it spares each datagram a walk over the clients */
    uv_timer_t timer;     /* runs while some subscriber may lack the newest cell */
    uint64_t delivered_at, next_build_at, rest_until;
    struct writer cell;     /* the last cell event, whole */
    uint64_t cell_serial;   /* counts the different ones */
    uint64_t cell_revision; /* the view's, when it was built */

    struct task task;        /* builds a cell that is too heavy for the loop */
    struct writer next_cell; /* the task's, while that is pending */
};

void events_init(struct events *events, struct client_pool *pool, struct workers *workers,
                 struct view *view);

/* Before the loop ends. Accepts a zeroed struct. */
void events_close(struct events *events);

/* After the loop has ended. Accepts a zeroed struct. */
void events_free(struct events *events);

/* The client gets its first cell after the reply to its current request. */
void events_subscribe(struct events *events, struct client *client);

/* Call after any change to the view. It is cheap: the work is done later, once for many. */
void events_view_changed(struct events *events);

/* Own cells that nobody asked for keep to a share of the CPU, whoever builds them. */
void events_rest_after_cell(struct events *events, double cpu_time);
bool events_is_resting(const struct events *events);

/* `event` is "join", "leave", "fail" or "expire". It gives the place of `lost`, unless NULL. */
void events_announce_member(struct events *events, const char *event, const char *id,
                            const struct lost_vehicle *lost);
void events_announce_service(struct events *events, const char *id, enum service service);
void events_announce_flow(struct events *events);

/* Sends a whole event, and frees it. */
void events_broadcast(const struct events *events, struct writer *message);

#endif
