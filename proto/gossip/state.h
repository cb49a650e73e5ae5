/*
 * The inside of the state machine, and what its files offer one another:
 *
 *     self.c     the own record; outbidding a former self; giving way to a twin
 *     members.c  what records and silence mean for a peer
 *     pace.c     how long news should take, and so the timeout
 *     flow.c     the swarm-wide flow
 *     receive.c  what a packet changes, and which reply it earns
 *     pull.c     asking for what is missing, and answering
 *     duties.c   whom to write to next
 *     send.c     sharing the budget among the duties, and composing the packets
 */
#ifndef EVORON_PROTO_GOSSIP_STATE_H
#define EVORON_PROTO_GOSSIP_STATE_H

#include "proto/gossip/budget.h"
#include "proto/gossip/seal.h"
#include "proto/gossip/table.h"

enum {
    MAX_DEPENDANTS = 64,
    MAX_LINKS = 8,
    MAX_REPLIES = 16,
    MAX_TWINS = 8,
    OUTBOX_DATAGRAMS = 32,
    /* Typical sizes on the wire, for planning. */
    PLAIN_DATAGRAM_COST = 105,
    RECORD_COST = 36,
};

struct self {
    struct profile profile;
    bool has_position;
    struct gossip_position position;
    bool leaving;
    int64_t started_at;
    int64_t born_at; /* Of this generation. */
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
    uint64_t subject; /* For a pull, where its range begins. */
    bool pulls;
    bool answers; /* It answers `pull`. */
    struct pull pull;
    size_t companions; /* How many records of the other dependants go with it. */
};

/* A walk round the table that goes on where it stopped. */
struct walk {
    uint64_t next;
    size_t left;
};

struct dependants {
    uint64_t handles[MAX_DEPENDANTS];
    int64_t told_at[MAX_DEPENDANTS];
    size_t count, next;
};

struct pulls {
    bool differs; /* The latest digest that was not like the own came from `differing`. */
    uint64_t differing;
    size_t owed; /* For stale members, of which `stalest` is the worst. */
    uint64_t stalest;
    uint64_t links[MAX_LINKS]; /* The latest to be heard directly. */
    size_t link_count, turn;
    int64_t not_before;
    uint64_t answer_from;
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
    struct search search;
    struct schedule schedule;
    struct budget budget;

    struct incidents incidents;
    struct gossip_counters counters;
    struct gossip_datagram datagrams[OUTBOX_DATAGRAMS];
    uint8_t outbox[2 * GOSSIP_MAX_PACKET_SIZE];
};

static inline int64_t least(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static inline int64_t greatest(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

static inline uint32_t age_since(int64_t then, int64_t now)
{
    return (uint32_t)least(greatest(now - then, 0), UINT32_MAX);
}

/* Generations wrap round, so that any can be outbid. */
static inline bool generation_is_newer(uint32_t a, uint32_t b)
{
    return a != b && a - b < UINT32_C(1) << 31;
}

/* self.c */

/* Makes a new edition of the own record, which everyone is then owed. */
void self_stamp(struct gossip *gossip, int64_t now);
/* Begins a generation above that one. */
void self_renew(struct gossip *gossip, uint32_t above, int64_t now);
struct packet_header self_header(const struct gossip *gossip, uint32_t flags, int64_t now);
uint16_t self_digest(const struct gossip *gossip, uint32_t salt);
/* Of a record under the own handle: whether this run wrote it. */
bool self_wrote(const struct gossip *gossip, const struct record *record);
void self_hear(struct gossip *gossip, const struct record *record, int64_t now);

/* members.c */

/* Returns NULL if the vehicle is new and there is no memory for it. */
struct member *members_apply_profile(struct gossip *gossip, const struct profile *profile,
                                     const struct gossip_address *from);
void members_apply_record(struct gossip *gossip, const struct record *record, uint64_t via,
                          int64_t now);
void members_set_address(struct gossip *gossip, struct member *member,
                         const struct gossip_address *address);
void members_check_origin(struct gossip *gossip, struct member *member);
/* Acts on silence. It visits every member, and runs a few times in a round. */
void members_review(struct gossip *gossip, int64_t now);
struct record member_record(const struct member *member, int64_t now);
struct profile member_profile(const struct member *member);

/* pace.c */

/* By how much telling everyone overruns an interval. */
int64_t pace_overrun(const struct gossip *gossip);
int64_t pace_timeout(const struct gossip *gossip);
int64_t pace_timeout_of(const struct gossip *gossip, const struct member *member);
/* The age past which news should have been replaced. */
int64_t pace_stale_age(const struct gossip *gossip);
int64_t pace_review_period(const struct gossip *gossip);
bool pace_hears_group(const struct gossip *gossip, const struct member *member, int64_t now);
void pace_note_gap(struct gossip *gossip, const struct member *member, int64_t gap);
void pace_note_census(struct gossip *gossip, size_t census, int64_t now);

/* flow.c */

void flow_apply(struct gossip *gossip, const struct flow_order *order, int64_t now);
struct flow_order flow_current(const struct gossip *gossip, int64_t now);

/* pull.c */

void pull_write(struct gossip *gossip, uint64_t first, struct packet_writer *writer, int64_t now);
void pull_answer(struct gossip *gossip, const struct job *job, struct packet_writer *writer,
                 int64_t now);

/* duties.c */

/* Takes the duty's next job, if it has one now. */
bool duties_take(struct gossip *gossip, enum duty duty, int64_t now, struct job *job);
void duties_queue_reply(struct gossip *gossip, const struct job *job);
void duties_note_link(struct gossip *gossip, uint64_t handle);
/* Begins a lap in which everyone who lacks the own record is told. */
void duties_tell_everyone(struct gossip *gossip);

/* send.c */

/* Fills in the update's datagrams, and returns when there may be more. */
int64_t send_what_is_due(struct gossip *gossip, int64_t now, struct gossip_update *update);

/* gossip.c */

uint64_t gossip_random(struct gossip *gossip);

/* warning.c */

void warning_note_twin(struct gossip *gossip, uint64_t handle, int64_t now);

#endif
