/* All that this vehicle knows about one other, living or not. */
#ifndef EVORON_PROTO_GOSSIP_MEMBERSHIP_MEMBER_H
#define EVORON_PROTO_GOSSIP_MEMBERSHIP_MEMBER_H

#include "proto/gossip/links/peer_link.h"
#include "proto/gossip/values/types.h"
#include "proto/gossip/wire/packet.h"

enum member_state {
    MEMBER_ABSENT, /* It failed, or has yet to be shown alive. */
    MEMBER_ALIVE,
    MEMBER_HELD,
    MEMBER_LEFT,
};

/* What proto/radio keeps of a member. */
struct member_radio {
    int64_t timeout;      /* The silence that the radio allows it, or 0 if that brings no news. */
    int64_t interval;     /* As its profile on the air has it. */
    int64_t longest_beat; /* Between its frames, even if the fleet grows somewhat. */
    int64_t longest_gap;  /* Between its records. It fades. */
    int64_t wanted_at, relayed_at;
    uint32_t station;    /* Or 0. */
    uint32_t source;     /* The station that last brought a new record. */
    uint32_t introduced; /* The tag of the profile that came by radio. */
    bool is_given_up;    /* By that source. */
    bool is_record_wanted, is_profile_wanted;
};

struct swarm_member {
    struct gossip_peer peer; /* First, so that a peer leads back here. */
    uint64_t handle;
    enum member_state state; /* Only the table changes this, and the generation. */

    /* From its profile and its newest record. */
    uint32_t generation;
    struct settings_hashes hashes;
    uint16_t interval;
    bool has_position; /* Even if its origin makes the position useless here. */
    uint32_t stamp;    /* 0 until a record of this generation arrives. */
    uint32_t position_age;
    int64_t stamped_at;
    uint32_t condition_stamp; /* Of the newest record that had one, or 0. */
    bool has_description;     /* It is described, or has abilities. */
    bool counts_as_described; /* In `struct descriptions`. */
    uint64_t author;          /* Under which the store keeps its description, or 0. */

    /* For telling whether it lives. */
    int64_t joined_at;
    int64_t refreshed_at;  /* When that record arrived. */
    int64_t lag;           /* How old its records usually are on arrival. */
    int64_t usual_gap;     /* Between their arrivals. */
    int64_t overdue_at;    /* When it was first asked, or LONG_AGO. */
    uint32_t overdue_sent; /* The link's count of datagrams at that moment. */
    int64_t failed_at;
    int64_t proof; /* The least stamp that revives it; 0 for a stranger. */

    /* How it is heard. */
    struct peer_link link;
    int64_t group_heard_at;
    int64_t lonely_until;   /* LONG_AGO, unless its newest datagram said that it hears nobody. */
    uint64_t via;           /* Who brought the newest record. */
    uint32_t located_stamp; /* The stamp that vouched for its address. */
    struct member_radio radio;

    /* What it has been told. */
    uint32_t told;       /* The edition of the own record. */
    uint32_t introduced; /* The own generation. */
    bool to_ask;

    bool is_convicted; /* It was dropped after an inquiry, so others may be told. */

    /* What the caller has been told. */
    bool changed, moved;
    enum member_state reported;
};

/* Alive or held: it has a share of the water. */
static inline bool member_is_present(const struct swarm_member *member)
{
    return member->state == MEMBER_ALIVE || member->state == MEMBER_HELD;
}

/* Otherwise it is known only by radio, and nothing is sent to it. */
static inline bool member_has_address(const struct swarm_member *member)
{
    return member->peer.address.port != 0;
}

struct packet_record member_record(const struct swarm_member *member, int64_t now);
struct profile member_profile(const struct swarm_member *member);

/* Each returns false when the packet is full. */
bool member_write_profile(const struct swarm_member *member, struct packet_writer *writer);
bool member_write(const struct swarm_member *member, bool with_profile, int64_t now,
                  struct packet_writer *writer);
bool member_write_verdict(const struct swarm_member *member, struct packet_writer *writer);

#endif
