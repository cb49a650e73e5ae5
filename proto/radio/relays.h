/*
 * The profiles and records of other vehicles, which go on the air only when they are wanted. A
 * vehicle wants the profile behind a tag that it does not know, and the record of a member whose
 * news is late. That one rule mends a lost frame, and carries news over any number of hops.
 */
#ifndef EVORON_PROTO_RADIO_RELAYS_H
#define EVORON_PROTO_RADIO_RELAYS_H

#include "proto/gossip/membership/membership.h"
#include "proto/radio/stations.h"

enum { MAX_WANTS = RADIO_MAX_VEHICLES };

/* Set the first two members, and zero the rest. */
struct relays {
    struct membership *membership;
    const struct stations *stations;

    /* For a vehicle that is first heard of. The watch keeps them up to date. */
    int64_t timeout, longest_beat;

    struct radio_want {
        enum frame_item_kind kind;
        uint32_t tag;
    } wants[MAX_WANTS]; /* The oldest first. */
    size_t want_count;

    uint32_t told_tag;         /* The own, when the own profile last went out; or 0 if wanted. */
    uint32_t other_generation; /* Of the own id, as another remembers it or a twin has it. */
    uint64_t next_record, next_tag; /* Handles, where the walks round the table go on. */
};

uint32_t relays_own_tag(const struct relays *relays);

void relays_want(struct relays *relays, enum frame_item_kind kind, uint32_t tag);

/*
 * Takes a record, with its age brought up to date. `sender` is the station if it is the sender's
 * own, and otherwise NULL.
 */
void relays_hear_record(struct relays *relays, const struct frame_item *item, uint32_t from,
                        const struct radio_station *sender, int64_t now);

/* Returns false if memory ran out. */
bool relays_hear_profile(struct relays *relays, const struct frame_item *item, int64_t now);

/* Takes an item that has or wants something. A record goes again only if it went before then. */
void relays_hear_tag(struct relays *relays, const struct frame_item *item, uint32_t from,
                     int64_t repeat_before);

/* A member whose profile is wanted, or NULL. */
struct swarm_member *relays_wanted_profile(const struct relays *relays);

/* Each adds as many as fit. */
void relays_write_wants(struct relays *relays, struct frame_writer *writer);
void relays_write_records(struct relays *relays, int64_t now, struct frame_writer *writer);
void relays_write_tags(struct relays *relays, struct frame_writer *writer);

#endif
