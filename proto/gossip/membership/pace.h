/*
 * How fast news travels in this swarm, and so how much silence means anything.
 *
 * The size of the swarm and the budget are known in advance, and give the *lap*. Loss shows as
 * *lateness*, and hops as the age of the farthest news. The timeout covers them all, so a small
 * swarm on a good link keeps exactly the one that it was given.
 */
#ifndef EVORON_PROTO_GOSSIP_MEMBERSHIP_PACE_H
#define EVORON_PROTO_GOSSIP_MEMBERSHIP_PACE_H

#include "proto/gossip/membership/member_table.h"

/* What the last review counted among the live members. */
struct headcount {
    size_t heard;        /* Directly. */
    size_t in_group;     /* Those that hear the multicast, and so cost nothing. */
    size_t out_of_reach; /* Those that were written to, and are heard of only through others. */
    size_t links_lost;   /* Those of them that were heard not long ago. */
    uint32_t group_rate; /* The least to which a link in the group has been slowed, or 0. */
    int64_t usual_gap;   /* The mean of their usual gaps. */
    int64_t farthest;    /* The greatest usual age of news on arrival. */
};

struct pace {
    const struct gossip_settings *settings;
    const struct member_table *table;
    struct headcount headcount;
    double gap_sum, lateness_sum; /* Older gaps fade from both. */
    double wariness; /* The intervals of silence that missed beats have lately bought. */
    struct loss loss;
    size_t reported_size;   /* The size of the swarm by others' accounts. */
    int64_t reported_until; /* After that a smaller one replaces it. Silence alone does not. */
    int64_t grew_at;        /* When a member last joined. */
    int64_t heard_at;       /* When any member was last heard. */
};

/* Whether telling everyone takes longer than an interval. */
bool pace_is_stretched(const struct pace *pace);

/* Whether much of the swarm has yet to be met. */
bool pace_is_forming(const struct pace *pace);

/* Whether so many members are out of reach that news depends on relays. */
bool pace_is_sparse(const struct pace *pace);

/* Whether it is worth telling others that this vehicle hears next to nobody. */
bool pace_is_lonely(const struct pace *pace, int64_t now);

/* The own interval, or the member's if that is longer. */
int64_t pace_interval_of(const struct pace *pace, const struct swarm_member *member);

int64_t pace_timeout(const struct pace *pace);
int64_t pace_timeout_of(const struct pace *pace, const struct swarm_member *member);

/* How long requests and answers take with the loss that is measured, if that long without. */
int64_t pace_allow_for_loss(const struct pace *pace, int64_t time);

/* The time in which the budget gets a few things done. On a thin link it replaces the interval. */
int64_t pace_short_lap(const struct pace *pace);

/* The age past which news should have been replaced. */
int64_t pace_stale_age(const struct pace *pace);

/* Until the next review, when the oldest news has that age. */
int64_t pace_review_delay(const struct pace *pace, int64_t oldest);

/* Whether it is alive and in touch itself, not just by hearsay. */
bool pace_is_heard(const struct pace *pace, const struct swarm_member *member, int64_t now);
bool pace_hears_group(const struct pace *pace, const struct swarm_member *member, int64_t now);
bool pace_is_out_of_reach(const struct pace *pace, const struct swarm_member *member, int64_t now);

/* News of the member has come, that long after the last. */
void pace_note_gap(struct pace *pace, struct swarm_member *member, int64_t gap);

/* A stranger is about to join. This vehicle has run for `uptime`. */
void pace_note_meeting(struct pace *pace, struct swarm_member *member, int64_t uptime);

void pace_note_size(struct pace *pace, size_t reported_size, int64_t now);
uint16_t pace_size_to_tell(const struct pace *pace);

#endif
