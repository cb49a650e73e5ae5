/* Every vehicle that this one has heard of, living or not, in a ring ordered by handle. */
#ifndef EVORON_PROTO_GOSSIP_MEMBERSHIP_MEMBER_TABLE_H
#define EVORON_PROTO_GOSSIP_MEMBERSHIP_MEMBER_TABLE_H

#include "lib/base/array.h"
#include "proto/gossip/membership/member.h"

enum {
    /* The dead are remembered, so that old packets cannot revive them, until room runs out. */
    TABLE_MAX_ENTRIES = 2 * GOSSIP_MAX_VEHICLES,
};

struct table_entry {
    uint64_t handle;
    struct swarm_member *member;
};

struct member_table {
    struct table_entry *items;
    size_t count, capacity;
    size_t alive, held;
    uint64_t profile_sum; /* Over those two, of handle and generation: for the digest. */
    /* The members that changed since the last step. It has room for all, so noting cannot fail. */
    ARRAY(struct gossip_change) changes;
};

/* A walk round the ring that goes on where it stopped. */
struct ring_walk {
    uint64_t next;
    size_t left;
};

void member_table_free(struct member_table *table);

struct swarm_member *member_table_find(const struct member_table *table, uint64_t handle);

/* The index of the first handle at or after this one, round the ring; 0 in an empty table. */
size_t member_table_seek(const struct member_table *table, uint64_t handle);

/* Counts round the ring. The table must not be empty. */
static inline struct swarm_member *member_table_at(const struct member_table *table, size_t index)
{
    return table->items[index % table->count].member;
}

/* Returns NULL at the end of the walk. */
struct swarm_member *member_table_walk(const struct member_table *table, struct ring_walk *walk);

/* Adds an absent member under a new handle. Returns NULL, with nothing changed, without memory. */
struct swarm_member *member_table_add(struct member_table *table, uint64_t handle);

/* Whether one more may be alive or held. */
bool member_table_has_room(const struct member_table *table);

void member_table_set_state(struct member_table *table, struct swarm_member *member,
                            enum member_state state);
void member_table_set_generation(struct member_table *table, struct swarm_member *member,
                                 uint32_t generation);

/* Something that the caller can see of it has changed, other than its state. */
void member_table_note_move(struct member_table *table, struct swarm_member *member);

/* Fills in the update's changes, each against what was last reported. */
void member_table_report_changes(struct member_table *table, struct gossip_update *update);

#endif
