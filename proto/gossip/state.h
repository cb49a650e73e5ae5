/*
 * The inside of the state machine, and what its files offer one another:
 *
 *     self.c     the own record; outbidding a former self; giving way to a twin
 *     members.c  what records and silence mean for a peer
 *     pace.c     how long news should take, and so the timeout
 *     flow.c     the swarm-wide flow
 *     receive.c  what a packet changes, and which reply it earns
 *     pull.c     asking for what is missing, and answering
 *     source.c   whom to ask
 *     courier.c  having peers carry a new position, and carrying theirs
 *     duties.c   whom to write to next
 *     send.c     sharing the budget among the duties, and composing the packets
 */
#ifndef EVORON_PROTO_GOSSIP_STATE_H
#define EVORON_PROTO_GOSSIP_STATE_H

#include "proto/gossip/budget.h"
#include "proto/gossip/seal.h"
#include "proto/gossip/table.h"

enum {
    MAX_COURIERS = 16,
    MAX_DELIVERIES = 16,
    MAX_DEPENDANTS = 64,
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
    uint64_t handles[MAX_DEPENDANTS];
    int64_t told_at[MAX_DEPENDANTS];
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
/* Whether this very run wrote the record. */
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
/* Returns false when the packet is full. */
bool member_write(const struct member *member, bool with_profile, int64_t now,
                  struct packet_writer *writer);

/* pace.c */

/* How long the budget takes to tell everyone who does not hear the multicast. */
int64_t pace_lap(const struct gossip *gossip);
/* By how much telling everyone overruns an interval. */
int64_t pace_overrun(const struct gossip *gossip);
int64_t pace_timeout(const struct gossip *gossip);
int64_t pace_timeout_of(const struct gossip *gossip, const struct member *member);
/* The age past which news should have been replaced. */
int64_t pace_stale_age(const struct gossip *gossip);
/* Until the next review, when the oldest news has that age. */
int64_t pace_review_delay(const struct gossip *gossip, int64_t oldest);
/* Whether it is alive and in touch itself, not just by hearsay. */
bool pace_is_heard(const struct gossip *gossip, const struct member *member, int64_t now);
bool pace_hears_group(const struct gossip *gossip, const struct member *member, int64_t now);
void pace_note_gap(struct gossip *gossip, const struct member *member, int64_t gap);
uint16_t pace_census_to_tell(const struct gossip *gossip);
/* Whether much of the swarm has yet to be met. */
bool pace_is_joining(const struct gossip *gossip);
void pace_note_census(struct gossip *gossip, size_t census, int64_t now);

/* flow.c */

void flow_apply(struct gossip *gossip, const struct flow_order *order, int64_t now);
struct flow_order flow_current(const struct gossip *gossip, int64_t now);

/* pull.c */

void pull_write(struct gossip *gossip, uint64_t first, struct packet_writer *writer, int64_t now);
void pull_answer(struct gossip *gossip, const struct job *job, struct packet_writer *writer,
                 int64_t now);

/* source.c */

/* Notes a packet straight from a member, and whether it may know what this vehicle does not. */
void source_note(struct gossip *gossip, uint64_t handle, bool differs, bool is_new);
bool source_take_pull(struct gossip *gossip, int64_t now, struct job *job);

/* courier.c */

/* Shares out the telling of a new position, which follows the last stamp by `gap`. */
void courier_assign(struct gossip *gossip, int64_t gap, int64_t now);
/* Adds the errand that the packet's receiver was assigned, if any. */
void courier_write(const struct gossip *gossip, uint64_t receiver, struct packet_writer *writer);
void courier_accept(struct gossip *gossip, uint64_t subject, const struct errand *errand);
bool courier_take(const struct gossip *gossip, struct job *job);
/* Writes all that waits for the ward into one packet. Returns false if none is worth carrying. */
bool courier_compose(const struct gossip *gossip, uint64_t ward, size_t limit, int64_t now,
                     struct packet_writer *writer);
void courier_finish(struct gossip *gossip, uint64_t ward);

/* duties.c */

/* Takes the duty's next job, if it has one now. */
bool duties_take(struct gossip *gossip, enum duty duty, int64_t now, struct job *job);
void duties_queue_reply(struct gossip *gossip, const struct job *job);
/* For a duty that has no job now, and expects one then. */
void duties_wake_at(struct gossip *gossip, int64_t time);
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
