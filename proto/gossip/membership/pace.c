/*
 * How long news takes depends on the size of the swarm, the budget, the loss and the hops. The
 * first two are known in advance, and the others show as lateness. The timeout covers whichever
 * is worse, so a small swarm on a good link keeps exactly the one it was given.
 */
#include "proto/gossip/parts.h"

enum {
    ROUNDS_IN_TIMEOUT = 3,
    /* Gaps have a long tail, and asking begins at half the timeout. */
    DELAYS_IN_TIMEOUT = 10,
};

int64_t pace_lap(const struct gossip *gossip)
{
    int64_t peers = greatest((int64_t)gossip->alive, (int64_t)gossip->pace.census - 1);
    int64_t unicast = peers - (int64_t)gossip->pace.in_group;
    return unicast * PLAIN_DATAGRAM_COST * 1000 / gossip->settings.bandwidth;
}

int64_t pace_overrun(const struct gossip *gossip)
{
    return greatest(pace_lap(gossip) - gossip->settings.interval, 0);
}

static int64_t timeout_at_interval(const struct gossip *gossip, int64_t interval)
{
    int64_t lateness = gossip->pace.lateness / 1000;
    int64_t rounds = ROUNDS_IN_TIMEOUT * interval;
    /* Loss makes news only a little late on average, but now and then by several rounds. */
    int64_t for_loss = least(DELAYS_IN_TIMEOUT * lateness, rounds);
    int64_t for_delay = DELAYS_IN_TIMEOUT * greatest(pace_overrun(gossip), lateness);
    return greatest(gossip->settings.timeout, rounds + for_loss + for_delay);
}

static int64_t interval_of(const struct gossip *gossip, const struct member *member)
{
    return greatest(gossip->settings.interval, (int64_t)member->interval * PACKET_INTERVAL_UNIT);
}

int64_t pace_timeout(const struct gossip *gossip)
{
    return timeout_at_interval(gossip, gossip->settings.interval);
}

int64_t pace_timeout_of(const struct gossip *gossip, const struct member *member)
{
    return timeout_at_interval(gossip, interval_of(gossip, member));
}

int64_t pace_stale_age(const struct gossip *gossip)
{
    return gossip->settings.interval * 7 / 4 + 2 * pace_overrun(gossip);
}

int64_t pace_age_of(const struct gossip *gossip, const struct member *member, int64_t now)
{
    return now - member->stamped_at - (interval_of(gossip, member) - gossip->settings.interval);
}

/* Waking is most of what a daemon costs, so it sleeps on while no news can turn stale. */
int64_t pace_review_delay(const struct gossip *gossip, int64_t oldest)
{
    int64_t round = gossip->settings.interval + pace_overrun(gossip);
    int64_t period = greatest(least(round / 4, pace_timeout(gossip) / 20), 1);
    int64_t quiet = least(pace_stale_age(gossip), pace_timeout(gossip) / 2) - oldest;
    return greatest(period, least(quiet, gossip->settings.interval));
}

bool pace_is_heard(const struct gossip *gossip, const struct member *member, int64_t now)
{
    return member->state == MEMBER_ALIVE && now - member->heard_at < pace_timeout(gossip);
}

/* A member whose multicast arrives here is taken to hear this vehicle's. If not, it will pull. */
bool pace_hears_group(const struct gossip *gossip, const struct member *member, int64_t now)
{
    return gossip->settings.group.port != 0 &&
           now - member->group_heard_at < pace_timeout(gossip) * 3 / 4;
}

void pace_note_gap(struct gossip *gossip, const struct member *member, int64_t gap)
{
    /* A gap beyond the timeout says that this vehicle slept, and nothing about the links. */
    gap = least(gap, pace_timeout_of(gossip, member));
    int64_t late = greatest(gap - interval_of(gossip, member) * 4 / 3, 0);
    /* The mean spans some rounds of the whole swarm, so one peer's stall hardly moves it. */
    int64_t span = 32 + 4 * (int64_t)gossip->alive;
    gossip->pace.lateness += (late * 1000 - gossip->pace.lateness) / span;
}

/* Hearsay is halved, so that it reaches a newcomer's newcomers and still dies out. */
uint16_t pace_census_to_tell(const struct gossip *gossip)
{
    return (uint16_t)greatest((int64_t)gossip->alive + 1, (int64_t)gossip->pace.census / 2);
}

bool pace_is_joining(const struct gossip *gossip)
{
    return gossip->alive + 1 < gossip->pace.census - gossip->pace.census / 32 &&
           pace_overrun(gossip) > 0;
}

/* A newcomer to a large swarm must not judge its slow news by the few members met so far. */
void pace_note_census(struct gossip *gossip, size_t census, int64_t now)
{
    if (census < gossip->pace.census)
        return;
    gossip->pace.census = census;
    gossip->pace.census_until = now + pace_timeout(gossip);
}
