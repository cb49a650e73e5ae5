/*
 * What carries gossip's datagrams, or the radio's frames. A transport recovers by itself when its
 * hardware comes and goes. It queues nothing for sending, since a position that waits only gets
 * older. UDP has addresses, and finds the configured peers. A modem has none, and broadcasts.
 */
#ifndef EVORON_DAEMON_EVOROND_TRANSPORTS_TRANSPORT_H
#define EVORON_DAEMON_EVOROND_TRANSPORTS_TRANSPORT_H

#include <uv.h>

#include "daemon/common/input/config/config.h"
#include "daemon/common/values/reporter.h"
#include "daemon/evorond/service/log.h"
#include "proto/gossip/values/types.h"

struct datagram_arrival {
    struct gossip_address from; /* with the own host that it was sent to, if that is recorded */
    const void *bytes;
    size_t size;
    int64_t time; /* when it reached this computer, which may be long before it was read */
};

/* Takes the addresses of all seeds. After returning false it is offered them again later. */
typedef bool transport_seeds_fn(void *context, const struct gossip_address *addresses,
                                size_t count);

/* What a transport runs on, and whom it tells. */
struct transport_host {
    uv_loop_t *loop;
    struct log *log;
    void (*on_datagram)(void *context, const struct datagram_arrival *arrival);
    transport_seeds_fn *on_seeds;
    void *context;
};

struct transport {
    struct gossip_framing framing; /* of one with addresses */

    /* Whether its hardware is there. */
    bool (*is_ready)(const struct transport *transport);

    /* Deals with the first few of one or more. Returns how many, or -errno if the first failed. */
    int (*send)(struct transport *transport, const struct gossip_datagram *datagrams, size_t count);

    /* Replaces the peers to look for. A failure changes nothing. NULL without addresses. */
    bool (*set_peers)(struct transport *transport, const struct config_peers *peers,
                      struct error *error);

    /* Call about once a second. */
    void (*tick)(struct transport *transport, bool is_alone);

    void (*list_warnings)(const struct transport *transport, const struct reporter *reporter);

    /* Close before the loop ends, and free after. In between, sending fails. */
    void (*close)(struct transport *transport);
    void (*free)(struct transport *transport);
};

#endif
