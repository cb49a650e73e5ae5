#include "proto/gossip/detection/inquiry.h"

#include <assert.h>
#include <math.h>

#include "proto/gossip/detection/watch.h"
#include "proto/gossip/values/times.h"
#include "proto/gossip/wire/hash.h"

enum {
    /* An inquiry that began late, or began again, still lasts nearly as long. */
    LEAST_ASKS = 17,
    /* Helpers ask too, which would swamp a suspect that is only busy. So they join in later. */
    ASKS_ALONE = 5,
    REQUESTS_PER_HUNDRED_ASKS = 67,
    /* One more than the helpers, so that one has answered again after asking for itself. */
    LEAST_ANSWERS = INQUIRY_HELPERS + 1,
    LEAST_ASKS_ON_VERDICT = 5,
    /* No inquiry is over in less than so many round trips of the link. */
    LEAST_ROUND_TRIPS = 3,
    /* An inquiry that took so many asks and then cleared its suspect was a false alarm. */
    FALSE_ALARM_ASKS = 3,
    /* Each adds so many periods to the patience, which wear off as they pass, up to the most. */
    ALARM_PERIODS = 2,
    MOST_ALARM_PERIODS = 16,
    HELPER_DRAWS = 8,
    /* Former dependants are looked after only while there are fewer inquiries than this. */
    ROOM_FOR_PARTINGS = 8,
};

/* That all asks of a live vehicle are lost. The beats and the helpers must all fail as well. */
static const double risk_when_watching = 1e-7;
/* The same, when a whole inquiry has already failed elsewhere. */
static const double risk_on_verdict = 1e-3;
/* A former dependant sends no beats, and under more loss it may be too busy to answer as well. */
static const double most_loss_for_partings = 0.1;

static struct watch_timetable timetable_of(const struct inquiries *inquiries,
                                           const struct swarm_member *member)
{
    const struct pace *pace = &inquiries->membership->pace;
    return watch_timetable(pace, inquiries->dependants, pace_interval_of(pace, member));
}

static int64_t spacing_of(const struct inquiries *inquiries, const struct member_inquiry *inquiry,
                          const struct swarm_member *member)
{
    struct watch_timetable times = timetable_of(inquiries, member);
    return inquiry->has_verdict ? times.spacing_on_verdict : times.spacing;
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
    if (!member || !watch_covers(&inquiries->membership->pace, member, now))
        return;
    struct watch_timetable times = timetable_of(inquiries, member);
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
    int64_t opens_at = member->stamped_at + timetable_of(inquiries, member).opening;
    if (!watch_covers(&membership->pace, member, opens_at))
        return;
    struct member_inquiry *inquiry = find_or_open(inquiries, member, ROOM_FOR_PARTINGS, opens_at);
    if (inquiry)
        inquiry->is_watched = true;
}

static bool is_cleared(const struct member_inquiry *inquiry, const struct swarm_member *member)
{
    return member->generation != inquiry->generation || member->stamp >= inquiry->clearing_stamp ||
           member->link.heard_at > inquiry->began_at;
}

/* Of a round trip. A loss that has only just begun shows first in the helpers. */
static double chance_of_loss(const struct pace *pace, const struct member_inquiry *inquiry)
{
    double chance = loss_of_round_trip(&pace->loss);
    /* The last may yet answer. */
    if (!inquiry->has_verdict && inquiry->requests > inquiry->answers + 1)
        chance = fmax(chance, 1 - inquiry->answers / (inquiry->requests - 1.0));
    return chance;
}

static unsigned asks_needed(const struct pace *pace, const struct member_inquiry *inquiry)
{
    double chance = chance_of_loss(pace, inquiry);
    if (inquiry->has_verdict)
        return (unsigned)greatest(loss_tries(chance, risk_on_verdict), LEAST_ASKS_ON_VERDICT);
    return (unsigned)greatest(loss_tries(chance, risk_when_watching), LEAST_ASKS);
}

/* False alarms are the first sign of a sudden loss or an overload, long before it is measured. */
static void note_false_alarm(struct inquiries *inquiries, int64_t period, int64_t now)
{
    inquiries->calm_at = least(greatest(inquiries->calm_at, now) + ALARM_PERIODS * period,
                               now + MOST_ALARM_PERIODS * period);
}

/* A busy suspect answers only once a period, so loss must not explain the periods either. */
static int64_t silence_allowed(const struct inquiries *inquiries,
                               const struct member_inquiry *inquiry, struct watch_timetable times,
                               int64_t now)
{
    double one_way = 1 - sqrt(1 - chance_of_loss(&inquiries->membership->pace, inquiry));
    int64_t for_loss = loss_tries(one_way, risk_when_watching) * times.period;
    return greatest(times.patience, for_loss) + greatest(inquiries->calm_at - now, 0);
}

static bool is_proven(const struct inquiries *inquiries, const struct member_inquiry *inquiry,
                      const struct swarm_member *member, int64_t now)
{
    const struct membership *membership = inquiries->membership;
    int64_t silence = now - member->stamped_at;
    /* The last ask has had no time to be answered. */
    if (inquiry->asks <= asks_needed(&membership->pace, inquiry) ||
        now - inquiry->began_at < LEAST_ROUND_TRIPS * transit_round_trip(&member->link.transit))
        return false;
    if (inquiry->has_verdict)
        return silence >= membership->settings.timeout;
    return silence >= silence_allowed(inquiries, inquiry, timetable_of(inquiries, member), now) &&
           inquiry->answers >= LEAST_ANSWERS;
}

/* Returns whether the inquiry goes on. */
static bool pursue(struct inquiries *inquiries, const struct member_inquiry *inquiry, int64_t now)
{
    struct membership *membership = inquiries->membership;
    struct swarm_member *member = member_table_find(&membership->table, inquiry->suspect);
    if (!member || member->state != MEMBER_ALIVE || pace_is_sparse(&membership->pace))
        return false;
    if (is_cleared(inquiry, member)) {
        if (inquiry->has_verdict)
            membership_spread(membership, member);
        if (inquiry->asks >= FALSE_ALARM_ASKS)
            note_false_alarm(inquiries, timetable_of(inquiries, member).period, now);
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
    if (!watch_is_kept(&membership->pace))
        return;
    update_by(inquiries, now + membership->settings.interval);
    for (size_t i = 0; i < inquiries->dependants->count; i++)
        watch(inquiries, member_table_find(&membership->table, inquiries->dependants->handles[i]),
              now);
    watch(inquiries, watch_extra_member(membership), now);
}

static bool is_suspect(const struct inquiries *inquiries, uint64_t handle)
{
    for (size_t i = 0; i < inquiries->count; i++) {
        if (inquiries->list[i].suspect == handle && inquiries->list[i].asks >= FALSE_ALARM_ASKS)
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
    for (size_t draw = 0; draw < HELPER_DRAWS; draw++) {
        size_t index = (uint16_t)hash_draw(&membership->random);
        const struct swarm_member *helper =
            is_near && dependants->count > 0 && draw < HELPER_DRAWS / 2
                ? member_table_find(&membership->table,
                                    dependants->handles[index % dependants->count])
                : member_table_at(&membership->table, index);
        if (helper && helper->handle != suspect && pace_is_heard(&membership->pace, helper, now) &&
            !is_suspect(inquiries, helper->handle))
            return helper;
    }
    return NULL;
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

static bool owes_request(const struct member_inquiry *inquiry)
{
    return !inquiry->has_verdict && inquiry->asks > ASKS_ALONE &&
           inquiry->requests < (inquiry->asks - ASKS_ALONE) * REQUESTS_PER_HUNDRED_ASKS / 100;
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
    if (!member || member->state != MEMBER_ALIVE || !watch_is_kept(&membership->pace) ||
        generation_is_newer(member->generation, verdict->generation))
        return;
    bool is_same_life = member->generation == verdict->generation;
    if (is_same_life && member->stamp >= verdict->proof) {
        membership_spread(membership, member);
        return;
    }
    /* Verdicts leave room for the vehicles that are watched. */
    struct member_inquiry *inquiry =
        find_or_open(inquiries, member, MAX_INQUIRIES - GOSSIP_MAX_DEPENDANTS / 4, now);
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
    int64_t timeout = pace_timeout(pace);
    for (size_t i = 0; i < inquiries->dependants->count; i++) {
        const struct swarm_member *member =
            member_table_find(pace->table, inquiries->dependants->handles[i]);
        if (member && member->state == MEMBER_ALIVE && !watch_covers(pace, member, now))
            return timeout;
    }
    if (!watch_is_kept(pace))
        return timeout;
    struct watch_timetable times =
        watch_timetable(pace, inquiries->dependants, pace->settings->interval);
    const struct member_inquiry fresh = {0};
    int64_t asking = times.opening + asks_needed(pace, &fresh) * times.spacing;
    return least(timeout, greatest(silence_allowed(inquiries, &fresh, times, now), asking));
}
