#include "proto/gossip/detection/review.h"

#include "proto/gossip/values/times.h"

enum {
    /* Asking lasts for this part of the timeout at least. */
    ASKING_FOR_DIVISOR = 4,
    /* Past so many asks the loss is heavy, and the lateness has stretched the timeout for it. */
    MOST_ASKS = 32,
    /* On a thin link, a chain that forms may learn of nobody new for so long. */
    THIN_SETTLING_PERIODS = 7,
    /* Others may go on joining for ever, so a newcomer's allowance ends after so many settlings. */
    NEWCOMER_SETTLINGS = 3,
    /* A link that broke within so many intervals shows that the vehicles move, and more will. */
    LOST_LINK_INTERVALS = 600,
    /* Multicast carries no echoes, so a delay there is looked into once in so many intervals. */
    GROUP_ECHO_INTERVALS = 2,
    REVIEWS_PER_ROUND = 4,
};

/* A datagram that has waited long in a queue is still a sign of life. */
static int64_t silence_of(const struct pace *pace, const struct swarm_member *member, int64_t now)
{
    int64_t on_the_way = pace->is_sparse ? member->lag : 0;
    return now - greatest(member->stamped_at + on_the_way, member->link.heard_at);
}

/* While a swarm forms, introductions hold up the news and the delays are not yet known. */
static bool is_newcomer(const struct pace *pace, const struct swarm_member *member, int64_t timeout,
                        int64_t now)
{
    int64_t periods =
        pace->period > pace->settings->interval ? THIN_SETTLING_PERIODS : PERIODS_OF_PATIENCE;
    int64_t settling = greatest(timeout, periods * pace->period);
    /* Its news has yet to find a route, and each hop of that takes a pull and an answer. */
    if (member->link.heard_at == LONG_AGO)
        settling = loss_allow_for(&pace->loss, settling);
    bool is_growing =
        now - pace->grew_at < settling || pace->table->count + 1 < pace->reported_size;
    return is_growing && now - member->joined_at < NEWCOMER_SETTLINGS * settling;
}

/* Nobody is dropped unasked, even if it was this vehicle that stalled or was short of budget. */
static bool was_asked_enough(const struct pace *pace, const struct swarm_member *member,
                             int64_t timeout, int64_t now)
{
    uint32_t asks = member->link.sent - member->overdue_sent;
    /* A link that was slowed never speeds up again if the member is dead. */
    bool is_count_met = asks >= least(loss_asks_to_confirm(&pace->loss), MOST_ASKS) ||
                        member->link.throttle.rate != 0;
    return is_count_met && now - member->overdue_at >= timeout / ASKING_FOR_DIVISOR;
}

/* A member is *overdue* after half its timeout, and is then asked until it answers or is dropped.
 */
static void judge(struct membership *membership, struct swarm_member *member, int64_t now)
{
    const struct pace *pace = &membership->pace;
    int64_t timeout = pace_timeout_of(pace, member);
    int64_t silence = silence_of(pace, member, now);
    if (silence <= timeout / 2) {
        member->overdue_at = LONG_AGO;
        return;
    }
    membership_ask(membership, member);
    if (member->overdue_at == LONG_AGO) {
        member->overdue_at = now;
        member->overdue_sent = member->link.sent;
    }
    if (silence >= timeout && !is_newcomer(pace, member, timeout, now) &&
        was_asked_enough(pace, member, timeout, now))
        membership_drop(membership, member, now);
}

static void count_in_group(struct membership *membership, struct swarm_member *member, int64_t now,
                           struct headcount *count)
{
    const struct peer_link *link = &member->link;
    count->in_group++;
    if (link->throttle.rate != 0 &&
        (count->group_rate == 0 || link->throttle.rate < count->group_rate))
        count->group_rate = link->throttle.rate;
    if (link_is_delayed(link) &&
        now - link->tried_at >= GROUP_ECHO_INTERVALS * membership->settings.interval)
        membership_ask(membership, member);
}

/*
 * An old first record is of a vehicle far away or long dead. If no second follows in the time that
 * the timeout allows beyond that age, it says nothing of how far news travels.
 */
static bool shows_distance(const struct pace *pace, const struct swarm_member *member, int64_t now)
{
    return member->refreshed_at != member->joined_at ||
           now - member->joined_at + member->lag <= pace_timeout_of(pace, member);
}

static void count_head(struct membership *membership, struct swarm_member *member, int64_t now,
                       struct headcount *count)
{
    const struct pace *pace = &membership->pace;
    const struct peer_link *link = &member->link;
    if (pace_is_heard(pace, member, now)) {
        count->heard++;
    } else if (member->refreshed_at > link->heard_at && pace_is_out_of_reach(pace, member, now)) {
        count->out_of_reach++;
        count->links_lost += now - link->heard_at < LOST_LINK_INTERVALS * pace->settings->interval;
    }
    count->usual_gap += member->usual_gap;
    if (shows_distance(pace, member, now))
        count->farthest = greatest(count->farthest, member->lag);
    if (pace_hears_group(pace, member, now))
        count_in_group(membership, member, now, count);
}

/*
 * A longer interval than the own excuses that much more. So does the usual wait for the sender's
 * budget: pulling against that would only spend the budget, and so lengthen the wait.
 */
static int64_t unexcused_age(const struct pace *pace, const struct swarm_member *member,
                             int64_t now)
{
    int64_t interval = pace->settings->interval;
    int64_t wait = member->via == member->handle ? least(member->lag, interval) : 0;
    return now - member->stamped_at - (pace_interval_of(pace, member) - interval) - wait;
}

/* Waking is most of what a daemon costs, so it sleeps on while no news can turn stale. */
static int64_t delay_until_next(const struct pace *pace, int64_t oldest)
{
    int64_t quiet = least(pace->stale_age, pace->timeout / 2) - oldest;
    int64_t soonest = greatest(pace->round / REVIEWS_PER_ROUND, 1);
    return greatest(soonest, least(quiet, pace->settings->interval));
}

struct review review_members(struct membership *membership, int64_t now)
{
    struct pace *pace = &membership->pace;
    if (now >= pace->reported_until && membership->table.alive == 0)
        pace->reported_size = 0;
    struct review review = {0};
    struct headcount count = {0};
    int64_t stale_age = pace->stale_age;
    int64_t oldest = 0;
    int64_t longest_wait = -1;
    for (size_t i = 0; i < membership->table.count; i++) {
        struct swarm_member *member = membership->table.items[i].member;
        /* The radio watches over the others. */
        if (member->state == MEMBER_ALIVE && member_has_address(member))
            judge(membership, member, now);
        if (member->state == MEMBER_HELD && now - member->failed_at >= membership->settings.hold)
            member_table_set_state(&membership->table, member, MEMBER_ABSENT);
        if (member->state != MEMBER_ALIVE)
            continue;
        membership_check_way(membership, member, now);
        count.radio_timeout = greatest(count.radio_timeout, member->radio.timeout);
        if (member->peer.is_by_radio) {
            count.by_radio++;
            continue;
        }
        count_head(membership, member, now, &count);
        int64_t age = unexcused_age(pace, member, now);
        oldest = greatest(oldest, age);
        review.stale += age > stale_age;
        if (age > stale_age && now - member->refreshed_at > longest_wait) {
            longest_wait = now - member->refreshed_at;
            review.stalest = member->handle;
        }
    }
    count.usual_gap /= greatest((int64_t)(membership->table.alive - count.by_radio), 1);
    pace->headcount = count;
    pace_update(pace);
    review.next_at = now + delay_until_next(pace, oldest);
    return review;
}
