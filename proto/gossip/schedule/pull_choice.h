/*
 * When to pull, and from whom. A pull is owed when news of some member is stale, when a peer's
 * digest differs, or while much of the swarm has yet to be met. Pulls go in turn to whoever last
 * brought news of the stalest member and to a peer that differs, and never to one peer twice
 * running while there is another, so that no bad choice is repeated for ever.
 */
#ifndef EVORON_PROTO_GOSSIP_SCHEDULE_PULL_CHOICE_H
#define EVORON_PROTO_GOSSIP_SCHEDULE_PULL_CHOICE_H

#include "proto/gossip/detection/review.h"
#include "proto/gossip/schedule/outgoing.h"

enum { RECENT_PEERS = 8 };

struct pull_choice {
    struct membership *membership;
    bool differs; /* Since the last pull, a digest unlike the own has come, from `differing`. */
    uint64_t differing;
    bool differing_is_new; /* It was heard for the first time, so it may know much that is new. */
    size_t owed;           /* For stale members, of which `stalest` is the worst. */
    uint64_t stalest;
    uint64_t recent[RECENT_PEERS]; /* The latest to be heard directly. */
    size_t recent_count, turn;
    uint64_t last_source;
    int64_t not_before;
};

/* Notes a packet straight from a member, and whether it may know what this vehicle does not. */
void pull_choice_note_heard(struct pull_choice *choice, uint64_t handle, bool differs, bool is_new);

void pull_choice_note_review(struct pull_choice *choice, const struct review *review);

/* Takes the next pull. If one is owed but not yet due, it lowers `*wake_at` to then. */
bool pull_choice_take(struct pull_choice *choice, int64_t now, struct outgoing *out,
                      int64_t *wake_at);

#endif
