/* Every vehicle that this one has heard of, living or not, in a ring ordered by handle. */
#ifndef EVORON_PROTO_GOSSIP_MEMBERSHIP_MEMBER_TABLE_H
#define EVORON_PROTO_GOSSIP_MEMBERSHIP_MEMBER_TABLE_H

#include "proto/gossip/wire/packet.h"

enum {
    /* The dead are remembered, so that old packets cannot revive them, until room runs out. */
    TABLE_MAX_ENTRIES = 2 * GOSSIP_MAX_VEHICLES,
};

/* A time before any other, from which it is still safe to subtract. */
#define LONG_AGO (INT64_MIN / 4)

enum member_state {
    MEMBER_ABSENT, /* It failed, or has yet to be shown alive. */
    MEMBER_ALIVE,
    MEMBER_HELD,
    MEMBER_LEFT,
};

struct member {
    struct gossip_peer peer; /* First, so that a change's peer leads back here. */
    uint64_t handle;
    enum member_state state;

    /* From its profile and its newest record. */
    uint32_t generation;
    uint32_t hashes[GOSSIP_SETTING_COUNT];
    uint16_t interval;
    bool has_position; /* Even if its origin makes the position useless here. */
    uint32_t stamp;    /* 0 until a record of this generation arrives. */
    uint32_t position_age;
    int64_t stamped_at;

    /* For telling whether it lives. */
    int64_t joined_at;
    int64_t refreshed_at; /* When that record arrived. */
    int64_t lag;          /* How old its records usually are on arrival. */
    int64_t overdue_at;   /* When it was first asked, or LONG_AGO. */
    int64_t failed_at;
    int64_t proof; /* The least stamp that revives it; 0 for a stranger. */

    /* How it is heard. */
    int64_t heard_at; /* Directly. */
    int64_t group_heard_at;
    int64_t lonely_until;
    uint32_t heard_stamp;
    uint64_t via; /* Who brought the newest record. */

    /* What it has been told. */
    uint32_t told;       /* The edition of the own record. */
    uint32_t introduced; /* The own generation. */
    bool to_ask;

    /* What the caller has been told. */
    enum member_state reported;
    bool changed, moved;
};

struct table_entry {
    uint64_t handle;
    struct member *member;
};

struct table {
    struct table_entry *entries;
    size_t count, capacity;
    /* The members that changed since the last step. It has room for all, so noting cannot fail. */
    struct gossip_change *changes;
    size_t change_count;
};

void table_free(struct table *table);

struct member *table_find(const struct table *table, uint64_t handle);

/* The index of the first handle at or after this one, round the ring; 0 in an empty table. */
size_t table_seek(const struct table *table, uint64_t handle);

/* Counts round the ring. The table must not be empty. */
static inline struct member *table_at(const struct table *table, size_t index)
{
    return table->entries[index % table->count].member;
}

/* Adds an absent member under a new handle. Returns NULL, with nothing changed, without memory. */
struct member *table_add(struct table *table, uint64_t handle);

void table_note_change(struct table *table, struct member *member);

/* Fills in the update's changes, each against what was last reported. */
void table_report_changes(struct table *table, struct gossip_update *update);

/* Alive or held: it has a share of the water. */
static inline bool member_is_present(const struct member *member)
{
    return member->state == MEMBER_ALIVE || member->state == MEMBER_HELD;
}

#endif
