#include "proto/gossip/detection/watch.h"

#include "proto/gossip/values/times.h"

enum {
    /* Of a period: a beat may come a quarter late, and then takes time to arrive. */
    OPENING_PERCENT = 150,
    /* Asking after each lost beat would starve the lap, so loss delays that by up to two beats. */
    DELAY_PERIODS_AT_FULL_LOSS = 6,
    MOST_DELAY_PERIODS = 2,
    /* As the default timeout is to the default interval. */
    PERIODS_OF_PATIENCE = 5,
    /* So many asks fit between the opening and the timeout, which is enough for 25 % loss. */
    ASKS_IN_TIME = 21,
    /* A verdict passes through several vehicles in turn, so each checks it within a period. */
    VERDICT_ASKS_IN_PERIOD = 7,
};

struct watch_timetable watch_timetable(const struct pace *pace, const struct dependants *dependants,
                                       int64_t interval)
{
    int64_t period = greatest(dependants_period(dependants, pace->settings), interval);
    period = greatest(period, pace_short_lap(pace));
    struct watch_timetable times = {
        .period = period,
        .opening = period * OPENING_PERCENT / 100,
        .patience = greatest(pace->settings->timeout, PERIODS_OF_PATIENCE * period),
        .spacing_on_verdict = period / VERDICT_ASKS_IN_PERIOD + 1,
    };
    times.spacing = greatest((times.patience - times.opening) / ASKS_IN_TIME, 1);
    double delay = DELAY_PERIODS_AT_FULL_LOSS * loss_of_round_trip(&pace->loss);
    times.opening += least((int64_t)(delay * (double)period), MOST_DELAY_PERIODS * period);
    return times;
}

/* Where news depends on relays, a vehicle that all its neighbours have lost may well be alive. */
bool watch_is_kept(const struct pace *pace)
{
    return pace_is_stretched(pace) && !pace_is_sparse(pace);
}

/* Its silence means something only if it would answer, and the answer would come in time. */
bool watch_covers(const struct pace *pace, const struct swarm_member *member, int64_t now)
{
    if (member->state != MEMBER_ALIVE || !watch_is_kept(pace) || pace_is_forming(pace) ||
        member->lonely_until != LONG_AGO || link_is_delayed(&member->link))
        return false;
    bool most_are_heard = 2 * pace->headcount.heard > pace->table->alive;
    return pace_is_heard(pace, member, now) ||
           (most_are_heard && !pace_is_out_of_reach(pace, member, now));
}

/* A vehicle without a position is nobody's dependant, so the one before it in the ring watches. */
const struct swarm_member *watch_extra_member(const struct membership *membership)
{
    const struct member_table *table = &membership->table;
    struct ring_walk walk = {membership->self.profile.handle, table->count};
    const struct swarm_member *member = member_table_walk(table, &walk);
    while (member && member->state != MEMBER_ALIVE)
        member = member_table_walk(table, &walk);
    return member && !member->peer.has_position ? member : NULL;
}
