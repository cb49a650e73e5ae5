/* A vehicle as gossip carries it, and as the view has it. docs/protocol.md has the former. */
#ifndef EVORON_DAEMON_EVOROND_MEMBERSHIP_CARRIED_H
#define EVORON_DAEMON_EVOROND_MEMBERSHIP_CARRIED_H

#include "daemon/common/swarm/scene/roster.h"
#include "proto/gossip/values/types.h"
#include "proto/tree/writer.h"

/* All but its description. */
struct view_vehicle carried_vehicle(const struct gossip_peer *peer);

struct gossip_condition carried_condition(const struct view_vehicle *own);

/* Writes nothing for an empty description. */
void carried_write_description(const struct description *description, struct writer *writer);

/* The bytes are a peer's, and may be anything. The result is settled. */
bool carried_read_description(const void *bytes, size_t size, struct description *description,
                              struct error *error);

#endif
