/*
 * Who is in the swarm, and what profiles and records mean for that.
 *
 * A stamp is the member's own clock. So a failed member is revived only by a record from after the
 * silence that condemned it: whatever was recorded before, or is still being relayed, proves
 * nothing.
 */
#ifndef EVORON_PROTO_GOSSIP_MEMBERSHIP_MEMBERSHIP_H
#define EVORON_PROTO_GOSSIP_MEMBERSHIP_MEMBERSHIP_H

#include "proto/gossip/membership/pace.h"
#include "proto/gossip/membership/rumours.h"
#include "proto/gossip/membership/self.h"
#include "proto/gossip/membership/shared_flow.h"

enum { MAX_TWINS = 8 };

struct incident {
    int64_t at;
    struct gossip_address address;
    uint32_t number;
};

struct twin {
    uint64_t handle;
    int64_t at;
};

/* Passing troubles, kept for the warnings. */
struct incidents {
    struct incident unopened, newer, send_failed, full, store_full;
    struct twin twins[MAX_TWINS];
};

struct membership {
    struct gossip_settings settings;
    uint32_t swarm;
    uint64_t random; /* For hash_draw. */
    struct self self;
    struct member_table table;
    struct pace pace;
    struct shared_flow flow;
    struct rumours rumours;
    struct incidents incidents;
    int64_t radio_news_at; /* When the radio last brought a new record. */
    /* Since the schedule last looked, some member has come to lack the own record; or to_ask. */
    bool has_untold, has_unasked;
};

/* `membership` is zeroed, and must not move afterwards. */
void membership_start(struct membership *membership, const char *id, const char *swarm,
                      const struct gossip_settings *settings, uint64_t seed, int64_t now);
void membership_configure(struct membership *membership, const struct gossip_settings *settings,
                          int64_t now);

struct packet_header membership_header(const struct membership *membership, uint32_t flags,
                                       int64_t now);
uint16_t membership_digest(const struct membership *membership, uint32_t salt);

/* Returns NULL if the vehicle is new and there is no memory for it. */
struct swarm_member *membership_apply_profile(struct membership *membership,
                                              const struct profile *profile,
                                              const struct gossip_address *from);

/* The record may be of anyone, this vehicle too. `via` is the handle of the one who brought it. */
void membership_apply_record(struct membership *membership, const struct packet_record *record,
                             uint64_t via, int64_t now);

void membership_set_address(struct membership *membership, struct swarm_member *member,
                            const struct gossip_address *address);

/* Works out whether a live member is heard only by radio. */
void membership_check_way(struct membership *membership, struct swarm_member *member, int64_t now);

/* Has the member asked for an answer, soon and once. */
void membership_ask(struct membership *membership, struct swarm_member *member);

/* Takes a live member for failed. */
void membership_drop(struct membership *membership, struct swarm_member *member, int64_t now);

/* Passes on what has become of the member, unless everyone hears of everyone often enough. */
void membership_spread(struct membership *membership, const struct swarm_member *member);

/* Two live vehicles have that handle. */
void incidents_note_twin(struct incidents *incidents, uint64_t handle, int64_t now);

#endif
