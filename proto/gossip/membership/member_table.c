#include "proto/gossip/membership/member_table.h"

#include <stdlib.h>
#include <string.h>

void table_free(struct table *table)
{
    for (size_t i = 0; i < table->count; i++)
        free(table->entries[i].member);
    free(table->entries);
    free(table->changes);
}

static size_t lower_bound(const struct table *table, uint64_t handle)
{
    size_t low = 0;
    size_t high = table->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (table->entries[middle].handle < handle)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

struct member *table_find(const struct table *table, uint64_t handle)
{
    size_t index = lower_bound(table, handle);
    if (index == table->count || table->entries[index].handle != handle)
        return NULL;
    return table->entries[index].member;
}

size_t table_seek(const struct table *table, uint64_t handle)
{
    size_t index = lower_bound(table, handle);
    return index == table->count ? 0 : index;
}

static bool grow(struct table *table)
{
    size_t capacity = table->capacity == 0 ? 16 : 2 * table->capacity;
    if (capacity > TABLE_MAX_ENTRIES)
        capacity = TABLE_MAX_ENTRIES;
    struct table_entry *entries = realloc(table->entries, capacity * sizeof *entries);
    if (!entries)
        return false;
    table->entries = entries;
    struct gossip_change *changes = realloc(table->changes, capacity * sizeof *changes);
    if (!changes)
        return false;
    table->changes = changes;
    table->capacity = capacity;
    return true;
}

/* Forgets the longest dead of the first few near a handle, which is as good as random. */
static bool forget_one(struct table *table, uint64_t handle)
{
    size_t start = table_seek(table, handle);
    struct member *oldest = NULL;
    for (size_t i = 0, seen = 0; i < table->count && seen < 64; i++) {
        struct member *member = table_at(table, start + i);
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
    memmove(&table->entries[index], &table->entries[index + 1],
            (table->count - index) * sizeof *table->entries);
    return true;
}

static bool make_room(struct table *table, uint64_t handle)
{
    if (table->count < table->capacity)
        return true;
    return table->count == TABLE_MAX_ENTRIES ? forget_one(table, handle) : grow(table);
}

struct member *table_add(struct table *table, uint64_t handle)
{
    struct member *member = malloc(sizeof *member);
    if (!member || !make_room(table, handle)) {
        free(member);
        return NULL;
    }
    *member = (struct member){
        .handle = handle,
        .stamped_at = LONG_AGO,
        .overdue_at = LONG_AGO,
        .heard_at = LONG_AGO,
        .lonely_until = LONG_AGO,
        .group_heard_at = LONG_AGO,
    };
    size_t index = lower_bound(table, handle);
    memmove(&table->entries[index + 1], &table->entries[index],
            (table->count - index) * sizeof *table->entries);
    table->entries[index] = (struct table_entry){handle, member};
    table->count++;
    return member;
}

void table_note_change(struct table *table, struct member *member)
{
    if (!member->changed)
        table->changes[table->change_count++].peer = &member->peer;
    member->changed = true;
}

/* Returns false if the member ended up as the caller last saw it. */
static bool describe_change(const struct member *member, enum gossip_change_kind *kind)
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

void table_report_changes(struct table *table, struct gossip_update *update)
{
    size_t kept = 0;
    for (size_t i = 0; i < table->change_count; i++) {
        struct member *member = (struct member *)table->changes[i].peer;
        enum gossip_change_kind kind;
        if (describe_change(member, &kind))
            table->changes[kept++] = (struct gossip_change){kind, &member->peer};
        member->reported = member->state;
        member->changed = member->moved = false;
    }
    table->change_count = 0;
    update->changes = table->changes;
    update->change_count = kept;
}
