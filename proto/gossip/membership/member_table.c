#include "proto/gossip/membership/member_table.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "proto/gossip/values/times.h"
#include "proto/gossip/wire/hash.h"

enum {

    /* The longest dead of so many is nearly as good to forget as the longest dead of all. */
    FORGETTING_SAMPLE = 64,
    /* After so many a search goes on by halves, so ids chosen to crowd together cannot slow it. */
    MOST_GUESSES = 6,
    GUESS_SHIFT = 32, /* Leaves room to multiply a handle by a count. */
};

void member_table_free(struct member_table *table)
{
    for (size_t i = 0; i < table->count; i++)
        free(table->items[i].member);
    free(table->items);
    free(table->changes.items);
}

/* Handles are hashes, so they lie evenly, and a few guesses touch less memory than halving does. */
static size_t lower_bound(const struct member_table *table, uint64_t handle)
{
    size_t low = 0;
    size_t high = table->count;
    uint64_t floor = 0;
    uint64_t ceiling = UINT64_MAX;
    for (unsigned step = 0; low < high; step++) {
        size_t offset = (high - low) / 2;
        if (step < MOST_GUESSES)
            offset = (size_t)(((handle - floor) >> GUESS_SHIFT) * (high - low) /
                              (((ceiling - floor) >> GUESS_SHIFT) + 1));
        uint64_t found = table->items[low + offset].handle;
        if (found == handle)
            return low + offset;
        if (found < handle) {
            low += offset + 1;
            floor = found;
        } else {
            high = low + offset;
            ceiling = found;
        }
    }
    return low;
}

struct swarm_member *member_table_find(const struct member_table *table, uint64_t handle)
{
    size_t index = lower_bound(table, handle);
    if (index == table->count || table->items[index].handle != handle)
        return NULL;
    return table->items[index].member;
}

size_t member_table_seek(const struct member_table *table, uint64_t handle)
{
    size_t index = lower_bound(table, handle);
    return index == table->count ? 0 : index;
}

struct swarm_member *member_table_walk(const struct member_table *table, struct ring_walk *walk)
{
    if (walk->left == 0 || table->count == 0)
        return NULL;
    const struct table_entry *entry = &table->items[member_table_seek(table, walk->next)];
    walk->next = entry->handle + 1;
    walk->left--;
    return entry->member;
}

/* Forgets the longest dead of the first few near a handle, which is as good as random. */
static bool forget_one(struct member_table *table, uint64_t handle)
{
    size_t start = member_table_seek(table, handle);
    struct swarm_member *oldest = NULL;
    for (size_t i = 0, seen = 0; i < table->count && seen < FORGETTING_SAMPLE; i++) {
        struct swarm_member *member = member_table_at(table, start + i);
        if (member_is_present(member) || member->changed)
            continue;
        seen++;
        if (!oldest || member->stamped_at < oldest->stamped_at)
            oldest = member;
    }
    if (!oldest)
        return false;
    size_t index = lower_bound(table, oldest->handle);
    free(oldest);
    table->count--;
    memmove(&table->items[index], &table->items[index + 1],
            (table->count - index) * sizeof *table->items);
    return true;
}

static bool make_room(struct member_table *table, uint64_t handle)
{
    if (table->count == TABLE_MAX_ENTRIES)
        return forget_one(table, handle);
    return ARRAY_RESERVE(table, 1) &&
           ARRAY_RESERVE(&table->changes, table->count + 1 - table->changes.count);
}

struct swarm_member *member_table_add(struct member_table *table, uint64_t handle)
{
    struct swarm_member *member = malloc(sizeof *member);
    if (!member || !make_room(table, handle)) {
        free(member);
        return NULL;
    }
    *member = (struct swarm_member){
        .handle = handle,
        .stamped_at = LONG_AGO,
        .overdue_at = LONG_AGO,
        .link = link_untried(),
        .lonely_until = LONG_AGO,
        .group_heard_at = LONG_AGO,
        .radio = {.wanted_at = LONG_AGO, .relayed_at = LONG_AGO},
    };
    size_t index = lower_bound(table, handle);
    assert(table->count < table->capacity);
    assert(index == table->count || table->items[index].handle > handle);
    memmove(&table->items[index + 1], &table->items[index],
            (table->count - index) * sizeof *table->items);
    table->items[index] = (struct table_entry){handle, member};
    table->count++;
    return member;
}

bool member_table_has_room(const struct member_table *table)
{
    return 1 + table->alive + table->held < GOSSIP_MAX_VEHICLES;
}

static void note_change(struct member_table *table, struct swarm_member *member)
{
    if (member->changed)
        return;
    assert(table->changes.count < table->count);
    table->changes.items[table->changes.count++].peer = &member->peer;
    member->changed = true;
}

/* Call with -1 before a member's state or generation changes, and with 1 after. */
static void count_member(struct member_table *table, const struct swarm_member *member, int sign)
{
    if (!member_is_present(member))
        return;
    size_t *count = member->state == MEMBER_ALIVE ? &table->alive : &table->held;
    assert(sign > 0 ? member_table_has_room(table) : *count > 0);
    *count += (size_t)sign;
    assert(table->alive + table->held <= table->count);
    table->profile_sum += (uint64_t)sign * hash_mix(member->handle + member->generation);
}

void member_table_set_state(struct member_table *table, struct swarm_member *member,
                            enum member_state state)
{
    /* A farewell ends the generation, and only a new one makes the vehicle merely absent. */
    assert(member->state != MEMBER_LEFT || state == MEMBER_ABSENT);
    count_member(table, member, -1);
    member->state = state;
    count_member(table, member, 1);
    if (member_is_present(member))
        member->peer.held = state == MEMBER_HELD;
    member->overdue_at = LONG_AGO;
    member->to_ask = false;
    note_change(table, member);
}

void member_table_set_generation(struct member_table *table, struct swarm_member *member,
                                 uint32_t generation)
{
    count_member(table, member, -1);
    member->generation = generation;
    count_member(table, member, 1);
}

void member_table_note_move(struct member_table *table, struct swarm_member *member)
{
    member->moved = true;
    note_change(table, member);
}

/* Returns false if the member ended up as the caller last saw it. */
static bool describe_change(const struct swarm_member *member, enum gossip_change_kind *kind)
{
    if (member->state == member->reported) {
        *kind = GOSSIP_MOVED;
        return member->moved && member_is_present(member);
    }
    if (member_is_present(member)) {
        *kind = member->state == MEMBER_ALIVE ? GOSSIP_JOINED : GOSSIP_HELD;
        return true;
    }
    *kind = member->state == MEMBER_LEFT ? GOSSIP_LEFT : GOSSIP_FAILED;
    return member->reported == MEMBER_ALIVE || member->reported == MEMBER_HELD;
}

void member_table_report_changes(struct member_table *table, struct gossip_update *update)
{
    size_t kept = 0;
    for (size_t i = 0; i < table->changes.count; i++) {
        struct swarm_member *member = (struct swarm_member *)table->changes.items[i].peer;
        enum gossip_change_kind kind;
        if (describe_change(member, &kind))
            table->changes.items[kept++] = (struct gossip_change){kind, &member->peer};
        member->reported = member->state;
        member->changed = member->moved = false;
    }
    table->changes.count = 0;
    update->changes = table->changes.items;
    update->change_count = kept;
}
