#include "proto/gossip/schedule/pull_choice.h"

#include <string.h>

#include "proto/gossip/values/times.h"
#include "proto/gossip/wire/hash.h"

enum {
    /* So many leave time for an answer before the next, and cost a sixth of the default budget. */
    PULLS_PER_INTERVAL = 4,
    /* One peer rarely has fresher news of all that is stale. */
    STALE_MEMBERS_PER_PULL = 8,
};

static void note_recent(struct pull_choice *choice, uint64_t handle)
{
    size_t index = 0;
    while (index < choice->recent_count && choice->recent[index] != handle)
        index++;
    if (index == RECENT_PEERS)
        index--;
    else if (index == choice->recent_count)
        choice->recent_count++;
    memmove(&choice->recent[1], &choice->recent[0], index * sizeof choice->recent[0]);
    choice->recent[0] = handle;
}

void pull_choice_note_heard(struct pull_choice *choice, uint64_t handle, bool differs, bool is_new)
{
    note_recent(choice, handle);
    /* A link that has just opened may be the only way to the members whose news is stale. */
    differs |= is_new && choice->owed > 0 && choice->membership->pace.is_sparse;
    if (!differs || (choice->differing_is_new && !is_new))
        return;
    choice->differs = true;
    choice->differing = handle;
    choice->differing_is_new = is_new;
}

void pull_choice_note_review(struct pull_choice *choice, const struct review *review)
{
    choice->owed = (review->stale + STALE_MEMBERS_PER_PULL - 1) / STALE_MEMBERS_PER_PULL;
    choice->stalest = review->stalest;
}

static const struct swarm_member *find_heard(const struct membership *membership, uint64_t handle,
                                             int64_t now)
{
    const struct swarm_member *member = member_table_find(&membership->table, handle);
    return member && pace_is_heard(&membership->pace, member, now) ? member : NULL;
}

static const struct swarm_member *another_peer(const struct pull_choice *choice, int64_t now)
{
    size_t start = (uint16_t)hash_draw(&choice->membership->random);
    for (size_t i = 0; i < choice->recent_count; i++) {
        uint64_t handle = choice->recent[(start + i) % choice->recent_count];
        const struct swarm_member *peer = find_heard(choice->membership, handle, now);
        if (peer && handle != choice->last_source)
            return peer;
    }
    return find_heard(choice->membership, choice->last_source, now);
}

static const struct swarm_member *source_of_members(struct pull_choice *choice, int64_t now)
{
    struct membership *membership = choice->membership;
    if (!choice->differs) {
        /* Newcomers that have met only each other all agree, and must look further. */
        const struct swarm_member *any =
            member_table_at(&membership->table, (uint16_t)hash_draw(&membership->random));
        bool may_answer =
            any->state == MEMBER_ALIVE && !pace_is_out_of_reach(&membership->pace, any, now);
        return may_answer ? any : NULL;
    }
    choice->differs = choice->differing_is_new = false;
    return find_heard(membership, choice->differing, now);
}

static const struct swarm_member *source_of_news(struct pull_choice *choice, int64_t now,
                                                 uint64_t *first)
{
    const struct membership *membership = choice->membership;
    choice->owed--;
    const struct swarm_member *stalest = member_table_find(&membership->table, choice->stalest);
    if (!stalest || choice->turn % 2 == 1 ||
        now - stalest->stamped_at <= membership->pace.stale_age)
        return NULL;
    *first = stalest->handle;
    return stalest->via != stalest->handle ? find_heard(membership, stalest->via, now) : NULL;
}

bool pull_choice_take(struct pull_choice *choice, int64_t now, struct outgoing *out,
                      int64_t *wake_at)
{
    struct membership *membership = choice->membership;
    bool is_forming = membership->table.alive > 0 && membership->pace.is_forming;
    if (!choice->differs && choice->owed == 0 && !is_forming)
        return false;
    if (now < choice->not_before) {
        *wake_at = least(*wake_at, choice->not_before);
        return false;
    }
    choice->not_before = now + greatest(membership->settings.interval / PULLS_PER_INTERVAL, 1);
    choice->turn++;
    bool for_members =
        is_forming || (choice->differs && (choice->owed == 0 || choice->turn % 2 == 1));
    uint64_t first = hash_draw(&membership->random);
    const struct swarm_member *source =
        for_members ? source_of_members(choice, now) : source_of_news(choice, now, &first);
    if (!source || source->handle == choice->last_source)
        source = another_peer(choice, now);
    if (!source)
        return false;
    choice->last_source = source->handle;
    *out = (struct outgoing){source->peer.address, source->handle, .subject = first,
                             .pulls = PULLS_RANGE};
    return true;
}
