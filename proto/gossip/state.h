/* All that the state machine remembers. parts.h says which file does what with it. */
#ifndef EVORON_PROTO_GOSSIP_STATE_H
#define EVORON_PROTO_GOSSIP_STATE_H

#include "proto/gossip/membership/member_table.h"
#include "proto/gossip/schedule/budget.h"
#include "proto/gossip/wire/seal.h"

enum {
    MAX_COURIERS = 16,
    MAX_DELIVERIES = 16,
    MAX_LINKS = 8,
    MAX_REPLIES = 16,
    MAX_TWINS = 8,
    OUTBOX_DATAGRAMS = 32,
    /* Typical sizes on the wire, for planning. */
    PLAIN_DATAGRAM_COST = 105,
    PROFILE_COST = 40,
    RECORD_COST = 36,
};

struct self {
    struct profile profile;
    bool has_position;
    struct gossip_position position;
    bool leaving;
    int64_t started_at;
    int64_t born_at; /* Whence the stamps of this generation count. */
    int64_t stamped_at;
    uint32_t stamp;
    uint32_t edition; /* Counts the stamps, across generations. */
    int64_t beat_at;  /* When to stamp again if nothing happens. */
    int64_t outbid_at;
    int64_t yield_until;
    struct gossip_address twin_address;
};

struct pace {
    int64_t lateness; /* The mean by which news misses its round, in microseconds. */
    size_t in_group;  /* Live members that hear the multicast, and so cost nothing. */
    size_t census;    /* The size of the swarm by others' accounts. */
    int64_t census_until;
    int64_t grew_at; /* When a member last joined. */
    int64_t review_at;
};

struct shared_flow {
    struct gossip_flow value;
    uint64_t counter;     /* 0 until a set or reset is heard of. */
    uint32_t fingerprint; /* Likewise. */
    int64_t spread_until;
    bool changed;
};

struct seed {
    struct gossip_address address;
    int64_t heard_at;
    bool is_self;
};

/* In the order in which they win a tie. */
enum duty {
    DUTY_GROUP,
    DUTY_DEPENDANTS,
    DUTY_DELIVERIES,
    DUTY_REPLIES,
    DUTY_ASKS,
    DUTY_PULLS,
    DUTY_EVERYONE,
    DUTY_SEARCH,
    DUTY_COUNT,
};

/* A datagram to be. It is composed only when the budget lets it go, so it is never out of date. */
struct job {
    struct gossip_address to;
    uint64_t handle; /* Of the receiver, where known. */
    uint32_t flags;
    bool with_profile;
    bool if_useful;   /* Not worth sending for its header alone. */
    bool corrects;    /* The receiver has an older generation of `subject` than is known here. */
    uint64_t subject; /* For a pull, where its range begins; if carried, the ward. */
    bool pulls;
    bool answers; /* It answers `pull`. */
    struct pull pull;
    size_t companions; /* How many records of the other dependants go with it. */
    bool introduces;   /* And their profiles. */
};

/* A walk round the table that goes on where it stopped. */
struct walk {
    uint64_t next;
    size_t left;
};

struct dependants {
    uint64_t handles[GOSSIP_MAX_DEPENDANTS];
    int64_t told_at[GOSSIP_MAX_DEPENDANTS];
    size_t count, next;
    uint32_t gained_in; /* The edition of the own record in which the last was added. */
};

struct pulls {
    bool differs; /* Since the last pull, a digest unlike the own has come, from `differing`. */
    uint64_t differing;
    bool differing_is_new; /* It was heard for the first time, so it may know much that is new. */
    size_t owed;           /* For stale members, of which `stalest` is the worst. */
    uint64_t stalest;
    uint64_t links[MAX_LINKS]; /* The latest to be heard directly. */
    size_t link_count, turn;
    uint64_t last_source;
    int64_t not_before;
    uint64_t lonely_from;
    int64_t lonely_until; /* The latest of any member. */
};

struct courier {
    struct assignment {
        uint64_t courier;
        struct errand errand;
    } assignments[MAX_COURIERS]; /* For the current edition. */
    size_t assignment_count;
    int64_t troubled_at; /* When a member was last overdue. */
    struct delivery {
        uint64_t subject, ward;
        struct gossip_address to;
    } deliveries[MAX_DELIVERIES];
    size_t delivery_count;
};

struct search {
    struct seed *seeds;
    size_t seed_count, next_seed, seeds_owed;
    struct walk lost;
    bool twin_owed;
    int64_t round_at;
};

struct schedule {
    struct job replies[MAX_REPLIES];
    size_t first_reply, reply_count;
    struct walk everyone, asks;
    uint32_t group_told, group_packets;
    int64_t service[DUTY_COUNT]; /* Bytes sent over weight. */
    int64_t level;               /* The service of those being served now. */
    bool has_job;
    enum duty duty;
    struct job job;
    int64_t job_ready_at;
    int64_t wake_at; /* When an idle duty expects work. */
    int64_t leave_by;
};

/* A passing trouble, for the warnings. */
struct incident {
    int64_t at;
    struct gossip_address address;
    uint32_t number;
};

struct incidents {
    struct incident unopened, newer, send_failed, full;
    struct twin {
        uint64_t handle;
        int64_t at;
    } twins[MAX_TWINS];
};

struct gossip {
    struct gossip_settings settings;
    uint32_t swarm;
    uint64_t random;
    struct seal_nonce nonce;

    struct self self;
    struct table table;
    size_t alive, held;   /* Peers. */
    uint64_t member_sum;  /* Over those, of handle and state: for the status. */
    uint64_t profile_sum; /* Over those, of handle and generation: for the packets. */
    struct pace pace;
    struct shared_flow flow;

    struct dependants dependants;
    struct pulls pulls;
    struct courier courier;
    struct search search;
    struct schedule schedule;
    struct budget budget;

    struct incidents incidents;
    struct gossip_counters counters;
    struct gossip_datagram datagrams[OUTBOX_DATAGRAMS];
    uint8_t outbox[2 * GOSSIP_MAX_PACKET_SIZE];
};

#endif
