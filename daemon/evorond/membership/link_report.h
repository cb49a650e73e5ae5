/* What gossip has found out about the way to each peer, as `status` gives it. */
#ifndef EVORON_DAEMON_EVOROND_MEMBERSHIP_LINK_REPORT_H
#define EVORON_DAEMON_EVOROND_MEMBERSHIP_LINK_REPORT_H

#include "proto/gossip/gossip.h"
#include "proto/tree/writer.h"

/*
 * Writes the field `links` into the open map, and `links_omitted`. In a large swarm the list keeps
 * the links that most need looking at. `packet_size` is the configured one.
 */
void link_report_write(const struct gossip *gossip, uint32_t packet_size, int64_t now,
                       struct writer *writer);

#endif
