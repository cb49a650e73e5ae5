/*
 * Gossip over UDP. A vehicle boots before its network, and networks come and go, so an address or
 * interface that is missing is no error: each tick brings the sockets in line with what exists.
 */
#ifndef EVORON_DAEMON_EVOROND_TRANSPORTS_UDP_H
#define EVORON_DAEMON_EVOROND_TRANSPORTS_UDP_H

#include "daemon/evorond/transports/transport.h"

extern const struct gossip_framing udp_framing;

/*
 * `group` has port 0 for no multicast. Returns NULL only for what waiting will not cure, such as a
 * port that is taken.
 */
struct transport *udp_open(const struct transport_host *host, const struct endpoint *listen,
                           const struct endpoint *group, struct error *error);

#endif
