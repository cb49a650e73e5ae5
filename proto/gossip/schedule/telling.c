#include "proto/gossip/schedule/telling.h"

#include "proto/gossip/values/times.h"
#include "proto/gossip/wire/hash.h"

enum {
    /* Multicast carries the profile in its first packets, and then once in so many. */
    GROUP_FIRST_PROFILES = 2,
    GROUP_PROFILE_PERIOD = 8,
    /* Dependants are introduced when there is a new one, and then once in so many rounds. */
    INTRODUCTION_PERIOD = 3,
    /* However fast positions come, the dependants' repeats take a third of the budget at most. */
    LAPS_BETWEEN_REPEATS = 3,
    /* But no wait is so long that it would hold back a record which comes once an interval. */
    LONGEST_WAIT_PERCENT = 75,
    /* The dependants' news of each other may fill their datagrams to this share of the budget. */
    COMPANIONS_PERCENT = 50,
    /* Sums over a longer interval could overflow, and would only fill the datagrams. */
    LONGEST_ROUND = 60 * ONE_SECOND,
    RUMOUR_DRAWS = 16,
};

struct telling telling_start(struct membership *membership, struct dependants *dependants)
{
    /* Each vehicle starts its laps at itself, so that nobody is last for all. */
    return (struct telling){membership, dependants,
                            .everyone.next = membership->self.profile.handle,
                            .group_told_at = LONG_AGO};
}

static int64_t within_a_beat(const struct gossip_settings *settings, int64_t wait)
{
    return least(wait, settings->interval * LONGEST_WAIT_PERCENT / 100);
}

bool telling_take_group(struct telling *telling, int64_t now, struct outgoing *out,
                        int64_t *wake_at)
{
    const struct membership *membership = telling->membership;
    const struct self *self = &membership->self;
    if (membership->settings.group.port == 0 || telling->group_edition == self->edition)
        return false;
    uint32_t rate = self->leaving ? 0 : membership->pace.headcount.group_rate;
    int64_t spacing = rate == 0 ? 0 : gossip_plain_cost(&membership->settings) * ONE_SECOND / rate;
    int64_t due_at = telling->group_told_at + within_a_beat(&membership->settings, spacing);
    if (now < due_at) {
        *wake_at = least(*wake_at, due_at);
        return false;
    }
    if (telling->group_generation != self->profile.generation)
        telling->group_packets = 0;
    *out = (struct outgoing){
        .to = membership->settings.group,
        .flags = PACKET_GROUP,
        .with_profile = membership->table.alive == 0 ||
                        telling->group_packets < GROUP_FIRST_PROFILES ||
                        telling->group_packets % GROUP_PROFILE_PERIOD == 0,
    };
    telling->group_generation = self->profile.generation;
    telling->group_packets++;
    telling->group_told_at = now;
    return true;
}

/* Where many are out of reach, relays tell them, and the search tries their links now and then. */
static bool is_untold(const struct membership *membership, const struct swarm_member *member,
                      int64_t now)
{
    const struct pace *pace = &membership->pace;
    return member->state == MEMBER_ALIVE && member_has_address(member) &&
           member->told != membership->self.edition && !pace_hears_group(pace, member, now) &&
           !(pace->is_sparse && pace_is_out_of_reach(pace, member, now));
}

/*
 * Where not everyone can be told in a round, the dependants also hear of each other: a vehicle's
 * next neighbour is nearly always a neighbour's neighbour. While the swarm forms they may not have
 * met, and introducing them makes the cells right long before everyone knows everyone.
 */
static void choose_companions(const struct telling *telling, int64_t now, struct outgoing *out)
{
    const struct membership *membership = telling->membership;
    const struct gossip_settings *settings = &membership->settings;
    const struct pace *pace = &membership->pace;
    uint32_t rounds = membership->self.edition - telling->dependants->gained_in;
    out->introduces =
        now - pace->grew_at < pace->stale_age && (rounds <= 1 || rounds % INTRODUCTION_PERIOD == 0);
    if (!pace->is_stretched || membership->self.leaving || (pace->is_forming && !out->introduces))
        return;
    int64_t count = (int64_t)telling->dependants->count;
    int64_t round = least(settings->interval, LONGEST_ROUND) * settings->bandwidth / ONE_SECOND;
    int64_t allowance = round * COMPANIONS_PERCENT / 100 / count;
    int64_t each = out->introduces ? PROFILE_SIZE + RECORD_SIZE : RECORD_SIZE;
    /* Rounding up lets even a vehicle with many dependants introduce them. */
    int64_t spare =
        greatest(allowance - gossip_plain_cost(settings), 0) + (out->introduces ? each - 1 : 0);
    out->companions = (size_t)least(spare / each, count - 1);
}

bool telling_take_dependant(struct telling *telling, int64_t now, struct outgoing *out,
                            int64_t *wake_at)
{
    const struct membership *membership = telling->membership;
    const struct gossip_settings *settings = &membership->settings;
    struct dependants *dependants = telling->dependants;
    int64_t spacing =
        within_a_beat(settings, LAPS_BETWEEN_REPEATS * dependants_lap(dependants, settings));
    for (size_t i = 0; i < dependants->count; i++) {
        size_t index = (telling->next_dependant + i) % dependants->count;
        const struct swarm_member *member =
            member_table_find(&membership->table, dependants->handles[index]);
        if (!member || !is_untold(membership, member, now))
            continue;
        int64_t due_at =
            greatest(dependants->told_at[index] + spacing, member->link.throttle.free_at);
        if (now < due_at && !membership->self.leaving) {
            *wake_at = least(*wake_at, due_at);
            continue;
        }
        dependants->told_at[index] = now;
        telling->next_dependant = index + 1;
        *out = outgoing_to(membership, member, now);
        choose_companions(telling, now, out);
        /* A dependant whose news is stale may not know that it matters here. */
        int64_t stale_age = dependants_period(dependants, settings) * STALE_PERCENT / 100;
        if (now - member->refreshed_at > stale_age && !membership->pace.is_forming)
            out->flags = PACKET_WANT_ANSWER;
        return true;
    }
    return false;
}

/* Two hops lose more than one, so a dependant is never left to a courier. */
static void gather_wards(struct telling *telling, int64_t now, struct errand *errand)
{
    struct membership *membership = telling->membership;
    struct ring_walk walk = telling->everyone;
    struct swarm_member *member;
    while ((member = member_table_walk(&membership->table, &walk))) {
        if (is_untold(membership, member, now) &&
            !dependants_include(telling->dependants, member->handle) &&
            !errands_add_ward(&telling->errands, membership, member, now, errand))
            break;
    }
}

bool telling_take_anyone(struct telling *telling, int64_t now, struct outgoing *out)
{
    struct membership *membership = telling->membership;
    if (membership->has_untold || telling->lap_edition != membership->self.edition)
        telling->everyone.left = membership->table.count;
    membership->has_untold = false;
    telling->lap_edition = membership->self.edition;
    const struct swarm_member *member;
    while ((member = member_table_walk(&membership->table, &telling->everyone))) {
        if (is_untold(membership, member, now) &&
            (now >= member->link.throttle.free_at || membership->self.leaving)) {
            *out = outgoing_to(membership, member, now);
            if (errands_can_give(&telling->errands, membership, member, now))
                gather_wards(telling, now, &out->errand);
            return true;
        }
    }
    return false;
}

bool telling_take_ask(struct telling *telling, int64_t now, struct outgoing *out)
{
    struct membership *membership = telling->membership;
    if (membership->has_unasked)
        telling->asks.left = membership->table.count;
    membership->has_unasked = false;
    struct swarm_member *member;
    while ((member = member_table_walk(&membership->table, &telling->asks))) {
        if (!member->to_ask)
            continue;
        member->to_ask = false;
        *out = outgoing_to(membership, member, now);
        out->flags = PACKET_WANT_ANSWER;
        return true;
    }
    return false;
}

/* All vehicles go round the ring in step, so a rumour that followed the lap would spread slowly. */
bool telling_take_rumours(struct telling *telling, int64_t now, struct outgoing *out)
{
    struct membership *membership = telling->membership;
    for (size_t draw = 0; draw < RUMOUR_DRAWS && membership->rumours.count > 0; draw++) {
        const struct swarm_member *member =
            member_table_at(&membership->table, (uint32_t)hash_draw(&membership->random));
        if (member->state == MEMBER_ALIVE && now >= member->link.throttle.free_at) {
            *out = outgoing_to(membership, member, now);
            out->with_profile = member->introduced != membership->self.profile.generation;
            out->with_rumours = true;
            return true;
        }
    }
    return false;
}

void telling_note_told(struct telling *telling, const struct outgoing *out,
                       struct swarm_member *receiver, bool introduced)
{
    const struct self *self = &telling->membership->self;
    if (out->flags & PACKET_GROUP)
        telling->group_edition = self->edition;
    if (!receiver)
        return;
    if (introduced)
        receiver->introduced = self->profile.generation;
    if (receiver->introduced == self->profile.generation || out->with_profile)
        receiver->told = self->edition;
}
