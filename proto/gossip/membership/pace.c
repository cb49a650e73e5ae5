#include "proto/gossip/membership/pace.h"

#include <math.h>

#include "proto/gossip/values/times.h"

enum {
    /* Two beats in a row may be lost, or two usual gaps pass, with no cause for alarm. */
    INTERVALS_IN_TIMEOUT = 3,
    /* Gaps have a long tail, and a swarm draws millions of them in an hour. */
    OVERRUNS_IN_TIMEOUT = 10,
    LATENESS_IN_TIMEOUT = 9,
    /* Lateness beyond this part of an interval, which 30 % loss comes to, counts twice. */
    LIGHT_LATENESS_DIVISOR = 3,
    /* Where links come and go, a new one must be found, and news must come round by it. */
    REROUTING_RATIO = 2,
    /* A little under what the default budget sends in an interval. */
    DATAGRAMS_IN_BREATH = 24,

    /* A gap is late beyond this share of an interval, since a beat may wait for a position. */
    PUNCTUAL_PERCENT = 133,
    /* News is stale a little before its second beat is due, so that a pull can beat that. */
    STALE_PERCENT = 175,
    STALE_OVERRUNS = 2,

    /* The lateness spans so many gaps: some rounds of all, so one peer's stall hardly moves it. */
    GAPS_AT_LEAST = 32,
    GAPS_PER_MEMBER = 3,
    /* The usual gap of one member follows about so many. */
    GAP_MEMORY = 4,
    /* A gap counts as late by so many times the mean at most, since one alone may be a stall. */
    SURPRISE_RATIO = 4,
    /* A timeout of more intervals than the default has some of the wariness in it already. */
    INTERVALS_IN_DEFAULT = 5,
    /* In intervals. The lateness needs about so long to catch up with a sudden loss. */
    MOST_WARINESS = 12,
    /* A gap of more timeouts than this tells of a sleep or a dive, and nothing about the links. */
    OUTAGE_TIMEOUTS = 2,

    /* A relayed record takes a pull and an answer, over several hops. */
    RELAY_COST_RATIO = 3,
    /* A member is out of reach after so many tries, since loss rarely takes them all. */
    TRIES_TO_REACH = 3,
    /* While under one in so many is out of reach, writing to them all the same wastes little. */
    SPARSE_RATIO = 8,
    /* The last one in so many is met without hurry. */
    STRAGGLER_RATIO = 32,
    /* Unicast resumes well before a member that has lost the multicast would time out. */
    GROUP_PERCENT_OF_TIMEOUT = 75,

    REVIEWS_PER_ROUND = 4,
    REVIEWS_PER_TIMEOUT = 20,
};

/* Of round trips. Beyond it the lateness, which is measured, is the better guide. */
static const double worst_loss = 0.75;

/* On a clear link, four timely gaps make up for a missed beat. */
static const double relief_of_timely_gap = 0.25;

/* By how much the time that the budget takes to bring everyone's news exceeds an interval. */
static int64_t overrun(const struct pace *pace)
{
    const struct headcount *count = &pace->headcount;
    int64_t peers = greatest((int64_t)pace->table->alive, (int64_t)pace->reported_size - 1);
    int64_t relayed = pace_is_sparse(pace) ? (int64_t)count->out_of_reach : 0;
    int64_t datagrams = peers - (int64_t)count->in_group + (RELAY_COST_RATIO - 1) * relayed;
    int64_t lap =
        datagrams * gossip_plain_cost(pace->settings) * ONE_SECOND / pace->settings->bandwidth;
    return greatest(lap - pace->settings->interval, 0);
}

bool pace_is_stretched(const struct pace *pace)
{
    return overrun(pace) > 0;
}

/* The dead count as met, or a crash of many would look like a swarm yet to be found. */
bool pace_is_forming(const struct pace *pace)
{
    return pace->table->count + 1 < pace->reported_size - pace->reported_size / STRAGGLER_RATIO &&
           pace_is_stretched(pace);
}

bool pace_is_sparse(const struct pace *pace)
{
    size_t size =
        pace->table->alive > pace->reported_size ? pace->table->alive : pace->reported_size;
    return pace->headcount.out_of_reach * SPARSE_RATIO > size;
}

bool pace_is_lonely(const struct pace *pace, int64_t now)
{
    size_t alive = pace->table->alive;
    return alive == 0 || (alive == 1 && pace_is_forming(pace)) ||
           now - pace->heard_at > pace_timeout(pace) / 2;
}

static int64_t lateness(const struct pace *pace)
{
    return pace->gap_sum > 0 ? (int64_t)(pace->lateness_sum / pace->gap_sum) : 0;
}

int64_t pace_allow_for_loss(const struct pace *pace, int64_t time)
{
    return (int64_t)((double)time / (1 - fmin(loss_of_round_trip(&pace->loss), worst_loss)));
}

/* Asks and pulls cut the tail of the gaps short, but only while loss is light. */
static int64_t allowance_for_lateness(const struct pace *pace)
{
    int64_t late = lateness(pace);
    int64_t light =
        greatest(pace->settings->interval, pace_short_lap(pace)) / LIGHT_LATENESS_DIVISOR;
    int64_t beyond_repair = greatest(late - light, 0);
    return LATENESS_IN_TIMEOUT * (late + beyond_repair);
}

/* The longer of what the gaps so far call for, and what the budget lets one foresee. */
static int64_t timeout_at_interval(const struct pace *pace, int64_t interval)
{
    const struct headcount *count = &pace->headcount;
    bool is_sparse = pace_is_sparse(pace);
    int64_t usual = INTERVALS_IN_TIMEOUT * greatest(interval, count->usual_gap) + count->farthest;
    int64_t excess = overrun(pace);
    int64_t foreseen =
        (is_sparse ? usual : INTERVALS_IN_TIMEOUT * interval) + OVERRUNS_IN_TIMEOUT * excess;
    /* Where the budget is spent or news is relayed, nothing is to spare for making up a loss. */
    if (excess > 0 || is_sparse)
        foreseen = pace_allow_for_loss(pace, foreseen);
    int64_t timeout = greatest(usual + allowance_for_lateness(pace), foreseen);
    if (is_sparse && count->links_lost > 0)
        timeout *= REROUTING_RATIO;
    /* Relayed news always comes by fits and starts. */
    int64_t wariness = is_sparse ? 0 : (int64_t)(pace->wariness * (double)interval);
    int64_t wary = least(pace->settings->timeout, INTERVALS_IN_DEFAULT * interval) + wariness;
    return greatest(pace->settings->timeout, greatest(timeout, wary));
}

int64_t pace_short_lap(const struct pace *pace)
{
    return DATAGRAMS_IN_BREATH * gossip_plain_cost(pace->settings) * ONE_SECOND /
           pace->settings->bandwidth;
}

int64_t pace_interval_of(const struct pace *pace, const struct swarm_member *member)
{
    return greatest(pace->settings->interval, (int64_t)member->interval * PACKET_INTERVAL_UNIT);
}

int64_t pace_timeout(const struct pace *pace)
{
    return timeout_at_interval(pace, pace->settings->interval);
}

int64_t pace_timeout_of(const struct pace *pace, const struct swarm_member *member)
{
    return timeout_at_interval(pace, pace_interval_of(pace, member));
}

int64_t pace_stale_age(const struct pace *pace)
{
    return pace->settings->interval * STALE_PERCENT / 100 + STALE_OVERRUNS * overrun(pace);
}

/* Waking is most of what a daemon costs, so it sleeps on while no news can turn stale. */
int64_t pace_review_delay(const struct pace *pace, int64_t oldest)
{
    int64_t round = pace->settings->interval + overrun(pace);
    int64_t timeout = pace_timeout(pace);
    int64_t period = greatest(least(round / REVIEWS_PER_ROUND, timeout / REVIEWS_PER_TIMEOUT), 1);
    int64_t quiet = least(pace_stale_age(pace), timeout / 2) - oldest;
    return greatest(period, least(quiet, pace->settings->interval));
}

bool pace_is_heard(const struct pace *pace, const struct swarm_member *member, int64_t now)
{
    return member->state == MEMBER_ALIVE &&
           now - member->link.heard_at < pace_timeout_of(pace, member);
}

/* A member whose multicast arrives here is taken to hear this vehicle's. If not, it will pull. */
bool pace_hears_group(const struct pace *pace, const struct swarm_member *member, int64_t now)
{
    return pace->settings->group.port != 0 &&
           now - member->group_heard_at < pace_timeout(pace) * GROUP_PERCENT_OF_TIMEOUT / 100;
}

/* Where many are out of reach already, one more most likely is too. */
bool pace_is_out_of_reach(const struct pace *pace, const struct swarm_member *member, int64_t now)
{
    return member->link.tries >= (pace_is_sparse(pace) ? 1 : TRIES_TO_REACH) &&
           !pace_is_heard(pace, member, now);
}

/*
 * Members that miss a beat and return tell of a sudden loss long before it is measured. A crash or
 * a split leaves the others timely. A known loss adds to the relief, which keeps this near 0.
 */
static void update_wariness(struct pace *pace, bool has_missed_beat)
{
    double relief = relief_of_timely_gap + loss_of_round_trip(&pace->loss);
    pace->wariness = has_missed_beat ? fmin(pace->wariness + 1, MOST_WARINESS)
                                     : fmax(pace->wariness - relief, 0);
}

/* Each gap weighs as much as it is long, so that the many short ones do not hide the few long. */
void pace_note_gap(struct pace *pace, struct swarm_member *member, int64_t gap)
{
    if (gap <= 0 || gap > OUTAGE_TIMEOUTS * pace_timeout_of(pace, member))
        return;
    int64_t usual = greatest(member->usual_gap, pace_interval_of(pace, member));
    update_wariness(pace, gap > usual * STALE_PERCENT / 100);
    int64_t punctual = usual * PUNCTUAL_PERCENT / 100;
    int64_t late = least(greatest(gap - punctual, 0), usual + SURPRISE_RATIO * lateness(pace));
    gap = least(gap, punctual + late);
    member->usual_gap = usual + (gap - usual) / GAP_MEMORY;
    double kept = 1 - 1.0 / (double)(GAPS_AT_LEAST + GAPS_PER_MEMBER * pace->table->alive);
    pace->gap_sum = pace->gap_sum * kept + (double)gap;
    pace->lateness_sum = pace->lateness_sum * kept + (double)gap * (double)late;
}

/* At first there are no gaps to go by. But on a good network the later to start is met at once. */
void pace_note_meeting(struct pace *pace, struct swarm_member *member, int64_t uptime)
{
    int64_t both_up = least(member->stamp, uptime);
    if (pace->gap_sum == 0 && both_up > pace_interval_of(pace, member) * PUNCTUAL_PERCENT / 100)
        pace_note_gap(pace, member, pace_timeout_of(pace, member));
}

/* A newcomer to a large swarm must not judge its slow news by the few members met so far. */
void pace_note_size(struct pace *pace, size_t reported_size, int64_t now)
{
    if (reported_size < pace->reported_size && now < pace->reported_until)
        return;
    pace->reported_size = reported_size;
    pace->reported_until = now + pace_timeout(pace);
}

/* Hearsay is halved, so that it reaches a newcomer's newcomers and still dies out. */
uint16_t pace_size_to_tell(const struct pace *pace)
{
    return (uint16_t)greatest((int64_t)pace->table->alive + 1, (int64_t)pace->reported_size / 2);
}
