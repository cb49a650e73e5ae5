/* Each duty knows whom it would write to next. send.c decides whose turn it is. */
#include <string.h>

#include "proto/gossip/parts.h"

enum {
    /* Multicast carries the profile at first, and then once in so many packets. */
    GROUP_PROFILE_PERIOD = 8,
    /* Dependants are introduced when there is a new one, and then once in so many rounds. */
    INTRODUCTION_PERIOD = 3,
};

void duties_wake_at(struct gossip *gossip, int64_t time)
{
    gossip->schedule.wake_at = least(gossip->schedule.wake_at, time);
}

/* Returns NULL at the end of the walk. */
static struct member *walk_on(const struct table *table, struct walk *walk)
{
    if (walk->left == 0 || table->count == 0)
        return NULL;
    struct member *member = table_at(table, table_seek(table, walk->next));
    walk->next = member->handle + 1;
    walk->left--;
    return member;
}

static bool is_untold(const struct gossip *gossip, const struct member *member, int64_t now)
{
    return member->state == MEMBER_ALIVE && member->told != gossip->self.edition &&
           !pace_hears_group(gossip, member, now);
}

/* A member that is never heard cannot ask for the profile, so it always gets it. */
static struct job job_for(const struct gossip *gossip, const struct member *member, int64_t now)
{
    return (struct job){
        .to = member->peer.address,
        .handle = member->handle,
        .with_profile = member->introduced != gossip->self.profile.generation ||
                        !pace_is_heard(gossip, member, now),
    };
}

static bool take_group(struct gossip *gossip, struct job *job)
{
    struct schedule *schedule = &gossip->schedule;
    if (gossip->settings.group.port == 0 || schedule->group_told == gossip->self.edition)
        return false;
    *job = (struct job){
        .to = gossip->settings.group,
        .flags = PACKET_GROUP,
        .with_profile = gossip->alive == 0 || schedule->group_packets < 2 ||
                        schedule->group_packets % GROUP_PROFILE_PERIOD == 0,
    };
    schedule->group_packets++;
    return true;
}

/*
 * Where not everyone can be told in a round, the dependants also hear of each other: a vehicle's
 * next neighbour is nearly always a neighbour's neighbour. While the swarm forms they may not have
 * met, and introducing them makes the cells right long before everyone knows everyone.
 */
static void plan_companions(const struct gossip *gossip, int64_t now, struct job *job)
{
    const struct gossip_settings *settings = &gossip->settings;
    uint32_t rounds = gossip->self.edition - gossip->dependants.gained_in;
    job->introduces = now - gossip->pace.grew_at < pace_stale_age(gossip) &&
                      (rounds <= 1 || rounds % INTRODUCTION_PERIOD == 0);
    if (pace_overrun(gossip) == 0 || gossip->self.leaving ||
        (pace_is_joining(gossip) && !job->introduces))
        return;
    int64_t count = (int64_t)gossip->dependants.count;
    int64_t allowance = least(settings->interval, 60000) * settings->bandwidth / 2000 / count;
    int64_t each = job->introduces ? PROFILE_COST + RECORD_COST : RECORD_COST;
    /* Rounding up lets even a vehicle with many dependants introduce them. */
    int64_t spare = greatest(allowance - PLAIN_DATAGRAM_COST, 0) + (job->introduces ? each - 1 : 0);
    job->companions = (size_t)least(spare / each, count - 1);
}

static bool take_dependant(struct gossip *gossip, int64_t now, struct job *job)
{
    struct dependants *dependants = &gossip->dependants;
    const int64_t interval = gossip->settings.interval;
    /* However fast positions come, this duty repeats itself on a third of the budget at most. */
    int64_t lap =
        (int64_t)dependants->count * PLAIN_DATAGRAM_COST * 1000 / gossip->settings.bandwidth;
    int64_t spacing = gossip->self.leaving ? 0 : least(3 * lap, interval * 3 / 4);
    for (size_t i = 0; i < dependants->count; i++) {
        size_t index = (dependants->next + i) % dependants->count;
        const struct member *member = table_find(&gossip->table, dependants->handles[index]);
        if (!member || !is_untold(gossip, member, now))
            continue;
        if (now < dependants->told_at[index] + spacing) {
            duties_wake_at(gossip, dependants->told_at[index] + spacing);
            continue;
        }
        dependants->told_at[index] = now;
        dependants->next = index + 1;
        *job = job_for(gossip, member, now);
        plan_companions(gossip, now, job);
        /* It may not know that it matters here, if one of the two views is out of date. */
        if (now - member->stamped_at > greatest(interval, 2 * lap) * 7 / 4 &&
            !pace_is_joining(gossip))
            job->flags = PACKET_WANT_ANSWER;
        return true;
    }
    return false;
}

void duties_queue_reply(struct gossip *gossip, const struct job *job)
{
    struct schedule *schedule = &gossip->schedule;
    for (size_t i = 0; i < schedule->reply_count; i++) {
        struct job *queued = &schedule->replies[(schedule->first_reply + i) % MAX_REPLIES];
        if (!gossip_address_equal(&queued->to, &job->to))
            continue;
        struct job earlier = *queued;
        *queued = *job;
        queued->flags |= earlier.flags;
        queued->with_profile |= earlier.with_profile;
        queued->if_useful &= earlier.if_useful;
        if (earlier.corrects && !job->corrects) {
            queued->corrects = true;
            queued->subject = earlier.subject;
        }
        if (earlier.answers && !job->answers) {
            queued->answers = true;
            queued->pull = earlier.pull;
        }
        return;
    }
    /* When requests outrun the budget, the oldest are the least worth answering. */
    if (schedule->reply_count == MAX_REPLIES) {
        schedule->first_reply = (schedule->first_reply + 1) % MAX_REPLIES;
        schedule->reply_count--;
    }
    schedule->replies[(schedule->first_reply + schedule->reply_count++) % MAX_REPLIES] = *job;
}

static bool take_reply(struct schedule *schedule, struct job *job)
{
    if (schedule->reply_count == 0)
        return false;
    *job = schedule->replies[schedule->first_reply];
    schedule->first_reply = (schedule->first_reply + 1) % MAX_REPLIES;
    schedule->reply_count--;
    return true;
}

static bool take_ask(struct gossip *gossip, int64_t now, struct job *job)
{
    for (struct member *member; (member = walk_on(&gossip->table, &gossip->schedule.asks));) {
        if (!member->to_ask)
            continue;
        member->to_ask = false;
        *job = job_for(gossip, member, now);
        job->flags = PACKET_WANT_ANSWER;
        return true;
    }
    return false;
}

void duties_tell_everyone(struct gossip *gossip)
{
    gossip->schedule.everyone.left = gossip->table.count;
}

static bool take_anyone(struct gossip *gossip, int64_t now, struct job *job)
{
    for (struct member *member; (member = walk_on(&gossip->table, &gossip->schedule.everyone));) {
        if (is_untold(gossip, member, now)) {
            *job = job_for(gossip, member, now);
            return true;
        }
    }
    return false;
}

/* Each round greets one silent seed (all, when alone) and one lost peer, for ever. */
static bool choose_greeting(struct gossip *gossip, int64_t now, struct gossip_address *to)
{
    struct search *search = &gossip->search;
    while (search->seeds_owed > 0) {
        search->seeds_owed--;
        const struct seed *seed = &search->seeds[search->next_seed++ % search->seed_count];
        if (now - seed->heard_at < pace_timeout(gossip))
            continue;
        if (gossip->alive > 0)
            search->seeds_owed = 0;
        *to = seed->address;
        return true;
    }
    for (const struct member *member; (member = walk_on(&gossip->table, &search->lost));) {
        if (member->state != MEMBER_ALIVE) {
            search->lost.left = 0;
            *to = member->peer.address;
            return true;
        }
    }
    bool owed = search->twin_owed;
    search->twin_owed = false;
    *to = gossip->self.twin_address;
    return owed && to->port != 0;
}

static bool take_greeting(struct gossip *gossip, int64_t now, struct job *job)
{
    struct search *search = &gossip->search;
    struct gossip_address to;
    bool found = choose_greeting(gossip, now, &to);
    if (!found && now >= search->round_at) {
        search->round_at = now + gossip->settings.interval;
        search->seeds_owed = search->seed_count;
        search->lost.left = gossip->alive < gossip->table.count ? gossip->table.count : 0;
        search->twin_owed = now < gossip->self.yield_until;
        found = choose_greeting(gossip, now, &to);
    }
    if (found)
        *job = (struct job){.to = to, .with_profile = true, .pulls = gossip->alive == 0};
    else if (gossip->alive == 0 || gossip->alive < gossip->table.count)
        duties_wake_at(gossip, search->round_at);
    return found;
}

bool duties_take(struct gossip *gossip, enum duty duty, int64_t now, struct job *job)
{
    bool staying = !gossip->self.leaving;
    switch (duty) {
    case DUTY_GROUP:
        return take_group(gossip, job);
    case DUTY_DEPENDANTS:
        return take_dependant(gossip, now, job);
    case DUTY_DELIVERIES:
        return staying && courier_take(gossip, job);
    case DUTY_REPLIES:
        return staying && take_reply(&gossip->schedule, job);
    case DUTY_ASKS:
        return staying && take_ask(gossip, now, job);
    case DUTY_PULLS:
        return staying && source_take_pull(gossip, now, job);
    case DUTY_EVERYONE:
        return take_anyone(gossip, now, job);
    case DUTY_SEARCH:
        return staying && take_greeting(gossip, now, job);
    case DUTY_COUNT:
        break;
    }
    return false;
}
