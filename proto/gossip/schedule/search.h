/*
 * Looks for vehicles that are not heard, for ever. Each round greets one silent seed, one lost
 * vehicle, one member that is out of reach, and a twin. Most of that is in vain, so it keeps to a
 * small share of the budget. A vehicle that is alone has nothing better to do, and greets all
 * seeds.
 */
#ifndef EVORON_PROTO_GOSSIP_SCHEDULE_SEARCH_H
#define EVORON_PROTO_GOSSIP_SCHEDULE_SEARCH_H

#include "proto/gossip/schedule/outgoing.h"

struct search_seed {
    struct gossip_address address;
    int64_t heard_at;
    bool is_self;
};

struct peer_search {
    struct membership *membership;
    struct search_seed *seeds;
    size_t seed_count, next_seed, seeds_owed;
    struct ring_walk lost, out_of_reach;
    bool twin_owed;
    int64_t round_at;
    int64_t free_at; /* When its share of the budget allows another greeting. */
};

struct peer_search search_start(struct membership *membership, int64_t now);
void search_free(struct peer_search *search);

/* Without memory it returns false, and keeps the old ones. */
bool search_set_seeds(struct peer_search *search, const struct gossip_address *seeds, size_t count);

void search_note_heard(struct peer_search *search, const struct gossip_address *address,
                       bool is_self, int64_t now);

/* Takes the next greeting. If none is due, it lowers `*wake_at` to when one may be. */
bool search_take(struct peer_search *search, int64_t now, struct outgoing *out, int64_t *wake_at);

#endif
