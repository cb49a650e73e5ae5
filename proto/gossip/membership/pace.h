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

enum {
    /* News is stale a little before its second beat is due, so that a request can beat that. */
    STALE_PERCENT = 175,
    /* As the default timeout is to the default interval. */
    PERIODS_OF_PATIENCE = 5,
};

/* What the last review counted among the live members. */
struct headcount {
    size_t heard;          /* Directly. */
    size_t in_group;       /* Those that hear the multicast, and so cost nothing. */
    size_t by_radio;       /* Those that only the radio hears, which are left to it. */
    size_t out_of_reach;   /* Those that were written to, and are heard of only through others. */
    size_t links_lost;     /* Those of them that were heard not long ago. */
    uint32_t group_rate;   /* The least to which a link in the group has been slowed, or 0. */
    int64_t usual_gap;     /* The mean of their usual gaps. */
    int64_t radio_timeout; /* The longest that the radio allows any. */
    int64_t farthest;      /* The greatest usual age of news on arrival. */
};

struct pace {
    const struct gossip_settings *settings;
    const struct member_table *table;

    /* What has been observed. */
    struct headcount headcount;
    double gap_sum, lateness_sum; /* Older gaps fade from both. */
    struct loss loss;
    size_t reported_size;   /* Of the swarm, by others' accounts. */
    int64_t reported_until; /* After that a smaller one replaces it. Silence alone does not. */
    int64_t grew_at;        /* When a member last joined. */
    int64_t heard_at;       /* When any member was last heard. */

    /* The state of the swarm, which only pace_update works out from that. */
    bool is_stretched; /* A lap takes longer than an interval. */
    bool is_sparse;    /* So many members are out of reach that news depends on relays. */
    bool is_forming;   /* It is stretched, and much of it has yet to be met. */
    bool
        uses_verdicts; /* It is stretched, and a vehicle that its neighbours miss is likely dead. */
    int64_t round;  /* In which everyone's news comes: an interval, or a lap if that is longer. */
    int64_t period; /* In which a few things get done: an interval, but longer on a thin link. */
    int64_t stale_age; /* Past which news should have been replaced. */
    int64_t timeout;
};

/* Each step begins with this, so that all its decisions rest on one state. */
void pace_update(struct pace *pace);

/* Whether it is worth telling others that this vehicle hears next to nobody. */
bool pace_is_lonely(const struct pace *pace, int64_t now);

/* The own interval and timeout, or the member's if its interval is longer. */
int64_t pace_interval_of(const struct pace *pace, const struct swarm_member *member);
int64_t pace_timeout_of(const struct pace *pace, const struct swarm_member *member);

/* Whether it is alive and in touch itself, not just by hearsay. */
bool pace_is_heard(const struct pace *pace, const struct swarm_member *member, int64_t now);
bool pace_hears_group(const struct pace *pace, const struct swarm_member *member, int64_t now);
bool pace_is_out_of_reach(const struct pace *pace, const struct swarm_member *member, int64_t now);

/* News of the member has come, that long after the last. */
void pace_note_gap(struct pace *pace, struct swarm_member *member, int64_t gap, int64_t now);

/* A stranger is about to join. This vehicle has run for `uptime`. */
void pace_note_meeting(struct pace *pace, struct swarm_member *member, int64_t uptime);

/* A peer says that the swarm has that many vehicles. */
void pace_note_size(struct pace *pace, size_t size, int64_t now);
uint16_t pace_size_to_tell(const struct pace *pace);

#endif
