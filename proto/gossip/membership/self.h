/*
 * The vehicle's own record. A vehicle keeps nothing across a restart and trusts no wall clock, so
 * it may well start below the generation that its peers remember. They tell it, and it outbids its
 * former self.
 *
 * A record written after this run began is no former self but a twin: another live vehicle with
 * the same id. Outbidding that would never end, so the lower one gives way, says so in its
 * packets, and takes over only when the other falls silent.
 */
#ifndef EVORON_PROTO_GOSSIP_MEMBERSHIP_SELF_H
#define EVORON_PROTO_GOSSIP_MEMBERSHIP_SELF_H

#include "proto/gossip/values/types.h"
#include "proto/gossip/wire/packet.h"

struct self {
    struct profile profile;
    bool has_position;
    struct gossip_position position;
    struct gossip_condition condition;
    bool is_described, has_description;
    bool has_sent; /* A datagram or a frame. */
    bool leaving;
    int64_t started_at;
    int64_t born_at; /* Whence the stamps of this generation count. */
    int64_t stamped_at;
    uint32_t stamp;
    uint32_t edition; /* Counts the stamps, across generations. */
    int64_t outbid_at;
    int64_t yield_until;
    struct gossip_address twin_address;
};

/* Makes a new edition of the record, which everyone is then owed. */
void self_stamp(struct self *self, int64_t now);

/* Begins a generation above that one. */
void self_renew(struct self *self, uint32_t above, int64_t now);

struct packet_record self_record(const struct self *self, int64_t now);

/* Whether this very run wrote the record. */
bool self_wrote(const struct self *self, const struct packet_record *record);

/* Takes a record of the own id. Returns whether it is a twin's. */
bool self_hear(struct self *self, const struct packet_record *record, int64_t interval,
               int64_t timeout, int64_t now);

#endif
