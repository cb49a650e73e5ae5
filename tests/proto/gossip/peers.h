/* Made-up peers of a probe. Each is named by a number, and is at that port. Clocks began at -1. */
#ifndef EVORON_TESTS_PROTO_GOSSIP_PEERS_H
#define EVORON_TESTS_PROTO_GOSSIP_PEERS_H

#include "tests/proto/gossip/probe.h"

struct profile profile_of(int number);
struct packet_record record_of(int number, int64_t time);

/* A header and the profile, to which a test may add. */
struct packet_writer packet_from(int number, int64_t time);
struct packet_writer flagged_packet_from(int number, uint8_t flags, int64_t time);

void deliver(struct gossip *gossip, const struct packet_writer *writer, int port, int64_t now);
void hear_from(struct gossip *gossip, int number, int64_t now);

/* A probe that has heard from peers 1 to that number, at time 0. */
struct gossip *among(int peers, struct gossip_settings settings);

/* Steps at every deadline between those times. */
void run(struct gossip *gossip, int64_t from, int64_t until);

#endif
