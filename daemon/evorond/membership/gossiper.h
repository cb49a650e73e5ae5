/*
 * Runs the bridge on the loop, with a real transport and the real clock. A datagram goes one way:
 *
 *     read     the transport     takes it in
 *     open     gossip_receive()  checks its seal,
 *     decode                     reads all of it, and keeps the records that are news
 *     apply    bridge_step()     puts what changed into the view
 *     notify   gossiper.c        tells the log and the subscribers
 */
#ifndef EVORON_DAEMON_EVOROND_MEMBERSHIP_GOSSIPER_H
#define EVORON_DAEMON_EVOROND_MEMBERSHIP_GOSSIPER_H

#include <uv.h>

#include "daemon/evorond/control/events.h"
#include "daemon/evorond/membership/bridge.h"
#include "daemon/evorond/service/alarm.h"
#include "daemon/evorond/service/log.h"
#include "daemon/evorond/service/setup.h"
#include "daemon/evorond/sources/position.h"
#include "daemon/evorond/transports/transport.h"

/* Set the first four members, and zero the rest. */
struct gossiper {
    uv_loop_t *loop;
    struct log *log;
    struct events *events;
    const struct setup *setup; /* the one in force */

    struct bridge bridge;
    struct alarm alarm; /* for gossip's next deadline, or the position's expiry */
    struct position_fixes fixes;
    struct position_fix published;
    bool has_newcomers;          /* since the last tick */
    struct transport *transport; /* UDP; NULL until it has been opened */
    struct transport *modem;     /* NULL without a radio */
};

/* Opens the transports and makes the view. Nothing is sent before the first step. */
bool gossiper_open(struct gossiper *gossiper, struct error *error);

/* Close before the loop ends, and free after. Both are harmless after a failed open. */
void gossiper_close(struct gossiper *gossiper);
void gossiper_free(struct gossiper *gossiper);

/* Acts on whatever has changed: call it after touching `fixes` or the bridge's gossip.
 * It stops the loop once a departure has been announced. */
void gossiper_step(struct gossiper *gossiper);

/* Call before answering: after a suspend, a request may be read before the alarm is heard. */
void gossiper_step_if_due(struct gossiper *gossiper);

/* Call about once a second. */
void gossiper_tick(struct gossiper *gossiper);

/* Replaces the peers to look for. A failure changes nothing. */
bool gossiper_set_peers(struct gossiper *gossiper, const struct config_peers *peers,
                        struct error *error);

/* Call after the setup has changed. The view's settings are left to bridge_configure_view(). */
void gossiper_reconfigure(struct gossiper *gossiper);

/* Those of the transports, the radio and the flow. Gossip lists its own. */
void gossiper_list_warnings(const struct gossiper *gossiper, const struct reporter *reporter);

#endif
