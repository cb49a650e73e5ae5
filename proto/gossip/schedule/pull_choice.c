/*
 * A pull is owed when news of some member is stale, when a peer's digest differs, or while much of
 * the swarm has yet to be met. Pulls go in turn to whoever last brought news of the stalest member
 * and to a peer that differs, and never to one peer twice running while there is another, so that
 * no bad choice is repeated for ever.
 */
#include <string.h>

#include "proto/gossip/parts.h"

enum { PULLS_PER_INTERVAL = 4 };

static void note_link(struct pulls *pulls, uint64_t handle)
{
    size_t index = 0;
    while (index < pulls->link_count && pulls->links[index] != handle)
        index++;
    if (index == MAX_LINKS)
        index--;
    else if (index == pulls->link_count)
        pulls->link_count++;
    memmove(&pulls->links[1], &pulls->links[0], index * sizeof pulls->links[0]);
    pulls->links[0] = handle;
}

void source_note(struct gossip *gossip, uint64_t handle, bool differs, bool is_new)
{
    struct pulls *pulls = &gossip->pulls;
    note_link(pulls, handle);
    if (!differs || (pulls->differing_is_new && !is_new))
        return;
    pulls->differs = true;
    pulls->differing = handle;
    pulls->differing_is_new = is_new;
}

static const struct member *find_heard(const struct gossip *gossip, uint64_t handle, int64_t now)
{
    const struct member *member = table_find(&gossip->table, handle);
    return member && pace_is_heard(gossip, member, now) ? member : NULL;
}

static const struct member *another_link(struct gossip *gossip, int64_t now)
{
    const struct pulls *pulls = &gossip->pulls;
    size_t start = (uint16_t)gossip_random(gossip);
    for (size_t i = 0; i < pulls->link_count; i++) {
        uint64_t handle = pulls->links[(start + i) % pulls->link_count];
        const struct member *link = find_heard(gossip, handle, now);
        if (link && handle != pulls->last_source)
            return link;
    }
    return find_heard(gossip, pulls->last_source, now);
}

static const struct member *source_of_members(struct gossip *gossip, int64_t now)
{
    struct pulls *pulls = &gossip->pulls;
    if (!pulls->differs) {
        /* Newcomers that have met only each other all agree, and must look further. */
        const struct member *any = table_at(&gossip->table, (uint16_t)gossip_random(gossip));
        return any->state == MEMBER_ALIVE ? any : NULL;
    }
    pulls->differs = pulls->differing_is_new = false;
    return find_heard(gossip, pulls->differing, now);
}

static const struct member *source_of_news(struct gossip *gossip, int64_t now, uint64_t *first)
{
    struct pulls *pulls = &gossip->pulls;
    pulls->owed--;
    const struct member *stalest = table_find(&gossip->table, pulls->stalest);
    if (!stalest || pulls->turn % 2 == 1 || now - stalest->stamped_at <= pace_stale_age(gossip))
        return NULL;
    *first = stalest->handle;
    return stalest->via != stalest->handle ? find_heard(gossip, stalest->via, now) : NULL;
}

bool source_take_pull(struct gossip *gossip, int64_t now, struct job *job)
{
    struct pulls *pulls = &gossip->pulls;
    bool is_joining = gossip->alive > 0 && pace_is_joining(gossip);
    if (!pulls->differs && pulls->owed == 0 && !is_joining)
        return false;
    if (now < pulls->not_before) {
        duties_wake_at(gossip, pulls->not_before);
        return false;
    }
    pulls->not_before = now + greatest(gossip->settings.interval / PULLS_PER_INTERVAL, 1);
    pulls->turn++;
    bool for_members = is_joining || (pulls->differs && (pulls->owed == 0 || pulls->turn % 2 == 1));
    uint64_t first = gossip_random(gossip);
    const struct member *source =
        for_members ? source_of_members(gossip, now) : source_of_news(gossip, now, &first);
    if (!source || source->handle == pulls->last_source)
        source = another_link(gossip, now);
    if (!source)
        return false;
    pulls->last_source = source->handle;
    *job = (struct job){source->peer.address, source->handle, .pulls = true, .subject = first};
    return true;
}
