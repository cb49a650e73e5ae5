/* One state machine alone, to which a test writes packets of its own making. */
#ifndef EVORON_TESTS_PROTO_GOSSIP_PROBE_H
#define EVORON_TESTS_PROTO_GOSSIP_PROBE_H

#include "proto/gossip/gossip.h"
#include "proto/gossip/wire/packet.h"

/* Where every packet comes from. */
extern const struct gossip_address probe_peer_address;

/* The defaults of evorond, without a key. */
struct gossip_settings probe_settings(void);

/* In the swarm "evoron", at time 0. Returns NULL on failure. */
struct gossip *probe_create(const char *id, const struct gossip_settings *settings,
                            struct error *error);

/* Spaces are skipped. Returns the size. */
size_t probe_from_hex(const char *hex, uint8_t data[GOSSIP_MAX_PACKET_SIZE]);

#endif
