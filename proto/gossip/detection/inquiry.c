#include "proto/gossip/detection/inquiry.h"

#include <assert.h>

#include "proto/gossip/values/times.h"
#include "proto/gossip/wire/hash.h"

enum {
    /* Enough for 25 % loss to be ruled out within the default timeout. */
    ASKS_PER_PERIOD = 6,
    /* An inquiry that began late, or began again, still lasts nearly as long. */
    LEAST_ASKS = 17,
    /* More would slow the asks of a vehicle that misses several dependants at once. */
    REQUESTS_PER_HUNDRED_ASKS = 67,
    /* One more than the helpers, so that one has answered again after asking for itself. */
    LEAST_ANSWERS = INQUIRY_HELPERS + 1,
    /* No inquiry is over in less than so many round trips of the link. */
    LEAST_ROUND_TRIPS = 3,
    /* Verdicts and former dependants leave the rest of the list to the dependants. */
    ROOM_FOR_OTHERS = MAX_INQUIRIES - GOSSIP_MAX_DEPENDANTS / 4,
};

/* That all asks of a live vehicle are lost. The beats and the helpers must all fail as well. */
static const double risk_when_watching = 1e-7;
/* A former dependant sends no beats, and under more loss it may be too busy to answer as well. */
static const double most_loss_for_partings = 0.1;

/* The times of an inquiry, into a vehicle with some interval. */
struct inquiry_times {
    int64_t period;           /* In which news of it is expected. */
    int64_t opening, closing; /* The silences at which the inquiry opens, and may convict. */
    int64_t spacing;          /* Between asks. */
};

static struct inquiry_times times_at(const struct inquiries *inquiries, int64_t interval)
{
    const struct pace *pace = &inquiries->membership->pace;
    int64_t period = greatest(dependants_period(inquiries->dependants, pace->settings),
                              greatest(interval, pace->period));
    int64_t patience = greatest(pace->settings->timeout, PERIODS_OF_PATIENCE * period);
    /* A busy suspect answers only once a period, so loss must not explain the periods either. */
    int64_t explained = loss_tries(loss_one_way(&pace->loss), risk_when_watching) * period;
    return (struct inquiry_times){
        .period = period,
        /* Asking after each lost beat would starve the lap, so it begins later under loss. */
        .opening = loss_allow_for(&pace->loss, period * STALE_PERCENT / 100),
        .closing = greatest(patience, explained) + loss_wariness(&pace->loss, period),
        .spacing = greatest(patience / PERIODS_OF_PATIENCE / ASKS_PER_PERIOD, 1),
    };
}

static struct inquiry_times times_of(const struct inquiries *inquiries,
                                     const struct swarm_member *member)
{
    return times_at(inquiries, pace_interval_of(&inquiries->membership->pace, member));
}

/* A verdict passes through several vehicles in turn, so each checks it within a period. */
static int64_t spacing_of(const struct inquiries *inquiries, const struct member_inquiry *inquiry,
                          const struct swarm_member *member)
{
    struct inquiry_times times = times_of(inquiries, member);
    return inquiry->has_verdict ? times.period / ASKS_PER_PERIOD + 1 : times.spacing;
}

/* Its silence means something only if it would answer, and the answer would come in time. */
static bool can_be_watched(const struct pace *pace, const struct swarm_member *member, int64_t now)
{
    if (member->state != MEMBER_ALIVE || !pace->uses_verdicts || pace->is_forming ||
        member->radio.timeout > 0 || member->lonely_until != LONG_AGO ||
        link_is_delayed(&member->link))
        return false;
    bool most_are_heard = 2 * pace->headcount.heard > pace->table->alive;
    return pace_is_heard(pace, member, now) ||
           (most_are_heard && !pace_is_out_of_reach(pace, member, now));
}

/* A vehicle without a cell is nobody's dependant, so the one before it in the ring watches. */
static const struct swarm_member *unplaced_successor(const struct membership *membership)
{
    const struct member_table *table = &membership->table;
    struct ring_walk walk = {membership->self.profile.handle, table->count};
    const struct swarm_member *member = member_table_walk(table, &walk);
    while (member && member->state != MEMBER_ALIVE)
        member = member_table_walk(table, &walk);
    bool has_cell =
        member && member->peer.has_position && member->peer.condition.service == GOSSIP_SERVICE_IN;
    return has_cell ? NULL : member;
}

static struct member_inquiry *find_or_open(struct inquiries *inquiries,
                                           const struct swarm_member *member, size_t capacity,
                                           int64_t now)
{
    for (size_t i = 0; i < inquiries->count; i++) {
        if (inquiries->list[i].suspect == member->handle)
            return &inquiries->list[i];
    }
    if (inquiries->count >= capacity)
        return NULL;
    struct member_inquiry *inquiry = &inquiries->list[inquiries->count++];
    *inquiry = (struct member_inquiry){member->handle, member->generation, member->stamp + 1,
                                       .began_at = now, .ask_at = now};
    return inquiry;
}

static void update_by(struct inquiries *inquiries, int64_t time)
{
    inquiries->update_at = least(inquiries->update_at, time);
}

static void watch(struct inquiries *inquiries, const struct swarm_member *member, int64_t now)
{
    if (!member || !can_be_watched(&inquiries->membership->pace, member, now))
        return;
    struct inquiry_times times = times_of(inquiries, member);
    int64_t opens_at = member->stamped_at + times.opening;
    struct member_inquiry *inquiry =
        now < opens_at ? NULL : find_or_open(inquiries, member, MAX_INQUIRIES, now);
    if (inquiry)
        inquiry->is_watched = true;
    update_by(inquiries, now < opens_at ? opens_at : now + times.spacing);
}

void inquiries_note_parting(struct inquiries *inquiries, uint64_t handle)
{
    const struct membership *membership = inquiries->membership;
    const struct swarm_member *member = member_table_find(&membership->table, handle);
    if (!member || loss_of_round_trip(&membership->pace.loss) > most_loss_for_partings)
        return;
    int64_t opens_at = member->stamped_at + times_of(inquiries, member).opening;
    if (!can_be_watched(&membership->pace, member, opens_at))
        return;
    struct member_inquiry *inquiry = find_or_open(inquiries, member, ROOM_FOR_OTHERS, opens_at);
    if (inquiry)
        inquiry->is_watched = true;
}

static bool is_cleared(const struct member_inquiry *inquiry, const struct swarm_member *member)
{
    return member->generation != inquiry->generation || member->stamp >= inquiry->clearing_stamp ||
           member->link.heard_at > inquiry->began_at;
}

static unsigned asks_to_convict(const struct loss *loss)
{
    return (unsigned)greatest(loss_tries(loss_of_round_trip(loss), risk_when_watching), LEAST_ASKS);
}

/* The last ask does not count, for it has had no time to be answered. */
static bool is_proven(const struct inquiries *inquiries, const struct member_inquiry *inquiry,
                      const struct swarm_member *member, int64_t now)
{
    const struct membership *membership = inquiries->membership;
    const struct loss *loss = &membership->pace.loss;
    int64_t silence = now - member->stamped_at;
    if (now - inquiry->began_at < LEAST_ROUND_TRIPS * transit_round_trip(&member->link.transit))
        return false;
    if (inquiry->has_verdict)
        return inquiry->asks > loss_asks_to_confirm(loss) &&
               silence >= membership->settings.timeout;
    return inquiry->asks > asks_to_convict(loss) &&
           silence >= times_of(inquiries, member).closing && inquiry->answers >= LEAST_ANSWERS;
}

/* Returns whether the inquiry goes on. */
static bool pursue(struct inquiries *inquiries, const struct member_inquiry *inquiry, int64_t now)
{
    struct membership *membership = inquiries->membership;
    struct swarm_member *member = member_table_find(&membership->table, inquiry->suspect);
    if (!member || member->state != MEMBER_ALIVE || membership->pace.is_sparse)
        return false;
    if (is_cleared(inquiry, member)) {
        if (inquiry->has_verdict)
            membership_spread(membership, member);
        if (inquiry->asks >= FEW_ASKS)
            loss_note_beat(&membership->pace.loss, true);
        return false;
    }
    if (!is_proven(inquiries, inquiry, member, now)) {
        update_by(inquiries, now + spacing_of(inquiries, inquiry, member));
        return true;
    }
    membership_drop(membership, member, now);
    member->is_convicted = true;
    /* A later proof would make a new verdict, and those could keep a live suspect swamped. */
    if (inquiry->has_proof)
        member->proof = least(member->proof, inquiry->clearing_stamp);
    membership_spread(membership, member);
    return false;
}

void inquiries_update(struct inquiries *inquiries, int64_t now)
{
    const struct membership *membership = inquiries->membership;
    inquiries->update_at = NEVER;
    for (size_t i = 0; i < inquiries->count;) {
        if (pursue(inquiries, &inquiries->list[i], now))
            i++;
        else
            inquiries->list[i] = inquiries->list[--inquiries->count];
    }
    if (!membership->pace.uses_verdicts)
        return;
    update_by(inquiries, now + membership->settings.interval);
    for (size_t i = 0; i < inquiries->dependants->count; i++)
        watch(inquiries, member_table_find(&membership->table, inquiries->dependants->handles[i]),
              now);
    watch(inquiries, unplaced_successor(membership), now);
}

static bool is_suspect(const struct inquiries *inquiries, uint64_t handle)
{
    for (size_t i = 0; i < inquiries->count; i++) {
        if (inquiries->list[i].suspect == handle && inquiries->list[i].asks >= FEW_ASKS)
            return true;
    }
    return false;
}

/* Other dependants are near the suspect and likely to hear it. Strangers have other links. */
static const struct swarm_member *draw_helper(struct inquiries *inquiries, uint64_t suspect,
                                              bool is_near, int64_t now)
{
    struct membership *membership = inquiries->membership;
    const struct dependants *dependants = inquiries->dependants;
    size_t index = (uint16_t)hash_draw(&membership->random);
    const struct swarm_member *helper =
        is_near && dependants->count > 0
            ? member_table_find(&membership->table, dependants->handles[index % dependants->count])
            : member_table_at(&membership->table, index);
    bool can_help = helper && helper->handle != suspect &&
                    pace_is_heard(&membership->pace, helper, now) &&
                    !is_suspect(inquiries, helper->handle);
    return can_help ? helper : NULL;
}

/* A helper that has answered is asked again, for by then it has asked the suspect itself. */
static const struct swarm_member *next_helper(struct inquiries *inquiries,
                                              struct member_inquiry *inquiry, int64_t now)
{
    size_t slot = inquiry->requests++ % INQUIRY_HELPERS;
    const struct swarm_member *helper =
        inquiry->has_answered[slot]
            ? member_table_find(&inquiries->membership->table, inquiry->helpers[slot])
            : draw_helper(inquiries, inquiry->suspect, slot % 2 == 0, now);
    inquiry->helpers[slot] = helper ? helper->handle : 0;
    inquiry->has_answered[slot] = false;
    return helper;
}

/* Helpers ask too, which would swamp a suspect that is only busy. So they join in later. */
static bool owes_request(const struct member_inquiry *inquiry)
{
    return !inquiry->has_verdict && inquiry->asks > FEW_ASKS &&
           inquiry->requests < (inquiry->asks - FEW_ASKS) * REQUESTS_PER_HUNDRED_ASKS / 100;
}

/* The own cell comes first, and then the inquiry that is nearest its end. */
static bool is_more_urgent(const struct member_inquiry *a, const struct member_inquiry *b)
{
    if (a->is_watched != b->is_watched)
        return a->is_watched;
    return a->is_watched ? a->ask_at < b->ask_at : a->began_at < b->began_at;
}

static struct member_inquiry *most_urgent(struct inquiries *inquiries, int64_t now,
                                          int64_t *wake_at)
{
    struct member_inquiry *chosen = NULL;
    for (size_t i = 0; i < inquiries->count; i++) {
        struct member_inquiry *inquiry = &inquiries->list[i];
        if (inquiry->ask_at == NEVER || (now < inquiry->ask_at && !owes_request(inquiry)))
            *wake_at = least(*wake_at, inquiry->ask_at);
        else if (!chosen || is_more_urgent(inquiry, chosen))
            chosen = inquiry;
    }
    return chosen;
}

bool inquiries_take_question(struct inquiries *inquiries, int64_t now, struct question *question,
                             int64_t *wake_at)
{
    for (struct member_inquiry *inquiry; (inquiry = most_urgent(inquiries, now, wake_at));) {
        const struct swarm_member *member =
            member_table_find(&inquiries->membership->table, inquiry->suspect);
        *question = (struct question){member, inquiry->suspect};
        if (!member || member->state != MEMBER_ALIVE || is_cleared(inquiry, member)) {
            /* The next update ends it. */
            inquiry->ask_at = NEVER;
        } else if (!owes_request(inquiry)) {
            inquiry->asks++;
            /* A wait for the budget is made up for, but never by two asks at once. */
            int64_t spacing = spacing_of(inquiries, inquiry, member);
            inquiry->ask_at = greatest(inquiry->ask_at + spacing, now + spacing / 2);
            return true;
        } else if ((question->to = next_helper(inquiries, inquiry, now))) {
            return true;
        }
    }
    return false;
}

void inquiries_note_answer(struct inquiries *inquiries, uint64_t helper)
{
    for (size_t i = 0; i < inquiries->count; i++) {
        struct member_inquiry *inquiry = &inquiries->list[i];
        for (size_t slot = 0; slot < INQUIRY_HELPERS; slot++) {
            if (inquiry->helpers[slot] != helper || inquiry->has_answered[slot])
                continue;
            inquiry->has_answered[slot] = true;
            inquiry->answers++;
            assert(inquiry->answers <= inquiry->requests);
        }
    }
}

void inquiries_note_verdict(struct inquiries *inquiries, const struct verdict *verdict, int64_t now)
{
    struct membership *membership = inquiries->membership;
    const struct swarm_member *member = member_table_find(&membership->table, verdict->handle);
    if (!member || member->state != MEMBER_ALIVE || !membership->pace.uses_verdicts ||
        generation_is_newer(member->generation, verdict->generation))
        return;
    bool is_same_life = member->generation == verdict->generation;
    if (is_same_life && member->stamp >= verdict->proof) {
        membership_spread(membership, member);
        return;
    }
    struct member_inquiry *inquiry = find_or_open(inquiries, member, ROOM_FOR_OTHERS, now);
    if (!inquiry || is_cleared(inquiry, member))
        return;
    inquiry->has_verdict = true;
    inquiry->has_proof |= is_same_life;
    if (is_same_life)
        inquiry->clearing_stamp = verdict->proof;
    update_by(inquiries, now);
}

int64_t inquiries_neighbour_timeout(const struct inquiries *inquiries, int64_t now)
{
    const struct pace *pace = &inquiries->membership->pace;
    int64_t timeout = pace->timeout;
    for (size_t i = 0; i < inquiries->dependants->count; i++) {
        const struct swarm_member *member =
            member_table_find(pace->table, inquiries->dependants->handles[i]);
        if (member && member->state == MEMBER_ALIVE && !can_be_watched(pace, member, now))
            return timeout;
    }
    if (!pace->uses_verdicts)
        return timeout;
    struct inquiry_times times = times_at(inquiries, pace->settings->interval);
    int64_t asking = times.opening + asks_to_convict(&pace->loss) * times.spacing;
    return least(timeout, greatest(times.closing, asking));
}
