#include "proto/gossip/schedule/search.h"

#include <stdlib.h>

#include "proto/gossip/values/times.h"
#include "proto/gossip/wire/hash.h"

enum {
    /* One part of the budget in so many, which at the default is nearly two greetings a second. */
    SHARE_DIVISOR = 16,
    /* The wait between tries of one link doubles so often. A moving peer may come back in range. */
    MOST_DOUBLINGS = 4,
};

struct peer_search search_start(struct membership *membership, int64_t now)
{
    uint64_t own = membership->self.profile.handle;
    return (struct peer_search){membership, .lost.next = own, .out_of_reach.next = own,
                                .round_at = now, .free_at = LONG_AGO};
}

void search_free(struct peer_search *search)
{
    free(search->seeds);
}

bool search_set_seeds(struct peer_search *search, const struct gossip_address *seeds, size_t count)
{
    struct search_seed *list = calloc(count + 1, sizeof *list);
    if (!list)
        return false;
    for (size_t i = 0; i < count; i++) {
        list[i] = (struct search_seed){.address = seeds[i], .heard_at = LONG_AGO};
        for (size_t old = 0; old < search->seed_count; old++) {
            if (gossip_address_equal(&search->seeds[old].address, &seeds[i])) {
                list[i].heard_at = search->seeds[old].heard_at;
                list[i].is_self = search->seeds[old].is_self;
            }
        }
    }
    free(search->seeds);
    search->seeds = list;
    search->seed_count = search->seeds_owed = count;
    /* A fleet with one list in one file should not all call on its first entry. */
    struct membership *membership = search->membership;
    search->next_seed = (uint16_t)hash_draw(&membership->random);
    search->round_at =
        greatest(search->round_at, membership->self.stamped_at + membership->settings.interval);
    return true;
}

void search_note_heard(struct peer_search *search, const struct gossip_address *address,
                       bool is_self, int64_t now)
{
    for (size_t i = 0; i < search->seed_count; i++) {
        struct search_seed *seed = &search->seeds[i];
        if (gossip_address_equal(&seed->address, address)) {
            seed->heard_at = now;
            seed->is_self = is_self;
        }
    }
}

static bool choose_seed(struct peer_search *search, int64_t now, struct outgoing *out)
{
    const struct membership *membership = search->membership;
    while (search->seeds_owed > 0) {
        search->seeds_owed--;
        const struct search_seed *seed = &search->seeds[search->next_seed++ % search->seed_count];
        if (now - seed->heard_at < membership->pace.timeout)
            continue;
        if (membership->table.alive > 0)
            search->seeds_owed = 0;
        out->to = seed->address;
        return true;
    }
    return false;
}

static bool choose_lost(struct peer_search *search, struct outgoing *out)
{
    const struct swarm_member *member;
    while ((member = member_table_walk(&search->membership->table, &search->lost))) {
        if (member->state != MEMBER_ALIVE) {
            search->lost.left = 0;
            out->to = member->peer.address;
            return true;
        }
    }
    return false;
}

static bool choose_out_of_reach(struct peer_search *search, int64_t now, struct outgoing *out)
{
    const struct membership *membership = search->membership;
    const struct swarm_member *member;
    while ((member = member_table_walk(&membership->table, &search->out_of_reach))) {
        int64_t wait = membership->settings.interval << least(member->link.tries, MOST_DOUBLINGS);
        if (member->state == MEMBER_ALIVE && now - member->link.tried_at >= wait &&
            pace_is_out_of_reach(&membership->pace, member, now)) {
            search->out_of_reach.left = 0;
            *out = outgoing_to(membership, member, now);
            return true;
        }
    }
    return false;
}

static bool choose(struct peer_search *search, int64_t now, struct outgoing *out)
{
    bool is_alone = search->membership->table.alive == 0;
    *out = (struct outgoing){.with_profile = true};
    if (is_alone) {
        /* If the first answer is lost, the next must not name others and leave out its sender. */
        out->flags = PACKET_WANT_PROFILE;
        out->pulls = PULLS_RANGE;
    }
    if (choose_seed(search, now, out) || choose_lost(search, out) ||
        choose_out_of_reach(search, now, out))
        return true;
    bool owed = search->twin_owed;
    search->twin_owed = false;
    out->to = search->membership->self.twin_address;
    return owed && out->to.port != 0;
}

static void begin_round(struct peer_search *search, int64_t now)
{
    const struct membership *membership = search->membership;
    const struct member_table *table = &membership->table;
    search->round_at = now + membership->settings.interval;
    search->seeds_owed = search->seed_count;
    search->lost.left = table->alive < table->count ? table->count : 0;
    search->out_of_reach.left = membership->pace.is_sparse ? table->count : 0;
    search->twin_owed = now < membership->self.yield_until;
}

bool search_take(struct peer_search *search, int64_t now, struct outgoing *out, int64_t *wake_at)
{
    const struct membership *membership = search->membership;
    const struct gossip_settings *settings = &membership->settings;
    const struct member_table *table = &membership->table;
    if (table->alive > 0 && now < search->free_at) {
        *wake_at = least(*wake_at, search->free_at);
        return false;
    }
    bool found = choose(search, now, out);
    if (!found && now >= search->round_at) {
        begin_round(search, now);
        found = choose(search, now, out);
    }
    if (found && table->alive > 0) {
        int64_t cost = gossip_plain_cost(settings) + PROFILE_SIZE;
        search->free_at = greatest(search->free_at, now - settings->interval) +
                          cost * SHARE_DIVISOR * ONE_SECOND / settings->bandwidth;
    }
    /* Otherwise the beat wakes it often enough. */
    if (!found && (table->alive == 0 || table->alive < table->count))
        *wake_at = least(*wake_at, search->round_at);
    return found;
}
