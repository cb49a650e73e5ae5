/* The transport to a radio's modem: KISS frames on a stream, or one frame to a datagram. */
#ifndef EVORON_DAEMON_EVOROND_TRANSPORTS_MODEM_H
#define EVORON_DAEMON_EVOROND_TRANSPORTS_MODEM_H

#include "daemon/evorond/transports/transport.h"

/* It tries to connect at each tick, so it fails only for want of memory. */
struct transport *modem_open(const struct transport_host *host,
                             const struct channel_address *address, struct error *error);

#endif
