#include "proto/gossip/membership/pace.h"

#include "proto/gossip/values/times.h"

enum {
    /* Two beats in a row may be lost, or two usual gaps pass, with no cause for alarm. */
    GAPS_IN_TIMEOUT = 3,
    /* Delays have a long tail, and a swarm draws millions of them in an hour. */
    OVERRUNS_IN_TIMEOUT = 10,
    LATENESS_IN_TIMEOUT = 9,
    /* A gap may be longer by this part and still be on time, since a beat waits for a position. */
    SLACK_DIVISOR = 3,
    /* A lap seldom has the whole budget. Pulling before it is done would only slow it further. */
    STALE_OVERRUNS = 2,
    /* Where links come and go, a new one must be found, and news must come round by it. */
    REROUTING_RATIO = 2,
    /* A little under what the default budget sends in an interval. */
    DATAGRAMS_IN_PERIOD = 24,

    /* The lateness spans so many gaps and a few of each member, so one stall hardly moves it. */
    GAPS_AT_LEAST = 32,
    /* A gap counts as late by so many times the mean at most, since one alone may be a stall. */
    SURPRISE_RATIO = 4,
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
    /* The usual gap of one member follows about so many. */
    GAP_MEMORY = 4,
};

static int64_t time_to_send(const struct pace *pace, int64_t datagrams)
{
    return datagrams * gossip_plain_cost(pace->settings) * ONE_SECOND / pace->settings->bandwidth;
}

/* The time that the budget takes to bring everyone's news. */
static int64_t lap(const struct pace *pace)
{
    const struct headcount *count = &pace->headcount;
    int64_t peers = greatest((int64_t)pace->table->alive, (int64_t)pace->reported_size - 1);
    int64_t relayed = pace->is_sparse ? (int64_t)count->out_of_reach : 0;
    int64_t free = (int64_t)(count->in_group + count->by_radio);
    return time_to_send(pace, peers - free + (RELAY_COST_RATIO - 1) * relayed);
}

/* The longest that the budget alone may hold news up. */
static int64_t wait_for_budget(const struct pace *pace)
{
    return OVERRUNS_IN_TIMEOUT * (pace->round - pace->settings->interval);
}

static int64_t lateness(const struct pace *pace)
{
    return pace->gap_sum > 0 ? (int64_t)(pace->lateness_sum / pace->gap_sum) : 0;
}

/* The longest of what was configured, what the gaps call for, and what the budget lets one foresee.
 */
static int64_t timeout_at_interval(const struct pace *pace, int64_t interval)
{
    const struct headcount *count = &pace->headcount;
    int64_t usual = GAPS_IN_TIMEOUT * greatest(interval, count->usual_gap) + count->farthest;

    /* Asks and pulls cut the tail of the gaps short, but only while they are a little late. */
    int64_t late = lateness(pace);
    int64_t beyond_repair = greatest(late - pace->period / SLACK_DIVISOR, 0);
    int64_t measured = usual + LATENESS_IN_TIMEOUT * (late + beyond_repair);

    int64_t foreseen =
        (pace->is_sparse ? usual : GAPS_IN_TIMEOUT * interval) + wait_for_budget(pace);
    /* Where the budget is spent or news is relayed, nothing is to spare for making up a loss. */
    if (pace->is_stretched || pace->is_sparse)
        foreseen = loss_allow_for(&pace->loss, foreseen);

    int64_t needed = greatest(measured, foreseen);
    if (pace->is_sparse && count->links_lost > 0)
        needed *= REROUTING_RATIO;

    /* Relayed news always comes by fits and starts. A long timeout has the wariness in it already.
     */
    int64_t wary = least(pace->settings->timeout, PERIODS_OF_PATIENCE * interval) +
                   loss_wariness(&pace->loss, interval);
    return greatest(pace->settings->timeout, pace->is_sparse ? needed : greatest(needed, wary));
}

void pace_update(struct pace *pace)
{
    const struct member_table *table = pace->table;
    int64_t interval = pace->settings->interval;
    size_t size = table->alive > pace->reported_size ? table->alive : pace->reported_size;
    pace->is_sparse = pace->headcount.out_of_reach * SPARSE_RATIO > size;
    pace->round = greatest(interval, lap(pace));
    pace->is_stretched = pace->round > interval;
    /* The dead count as met, or a crash of many would look like a swarm yet to be found. */
    pace->is_forming =
        pace->is_stretched &&
        table->count + 1 < pace->reported_size - pace->reported_size / STRAGGLER_RATIO;
    pace->uses_verdicts = pace->is_stretched && !pace->is_sparse;
    pace->period = greatest(interval, time_to_send(pace, DATAGRAMS_IN_PERIOD));
    pace->stale_age = interval * STALE_PERCENT / 100 + STALE_OVERRUNS * (pace->round - interval);
    pace->timeout = timeout_at_interval(pace, interval);
}

bool pace_is_lonely(const struct pace *pace, int64_t now)
{
    size_t alive = pace->table->alive;
    return alive == 0 || (alive == 1 && pace->is_forming) ||
           now - pace->heard_at > pace->timeout / 2;
}

int64_t pace_interval_of(const struct pace *pace, const struct swarm_member *member)
{
    return greatest(pace->settings->interval, (int64_t)member->interval * PACKET_INTERVAL_UNIT);
}

static int64_t timeout_by_udp(const struct pace *pace, const struct swarm_member *member)
{
    int64_t interval = pace_interval_of(pace, member);
    return interval > pace->settings->interval ? timeout_at_interval(pace, interval)
                                               : pace->timeout;
}

int64_t pace_timeout_of(const struct pace *pace, const struct swarm_member *member)
{
    return greatest(timeout_by_udp(pace, member), member->radio.timeout);
}

bool pace_is_heard(const struct pace *pace, const struct swarm_member *member, int64_t now)
{
    return member->state == MEMBER_ALIVE &&
           now - member->link.heard_at < timeout_by_udp(pace, member);
}

/* A member whose multicast arrives here is taken to hear this vehicle's. If not, it will pull. */
bool pace_hears_group(const struct pace *pace, const struct swarm_member *member, int64_t now)
{
    /* Unicast resumes a beat before a member that has lost the multicast would time out. */
    return pace->settings->group.port != 0 &&
           now - member->group_heard_at < pace->timeout - pace->settings->interval;
}

/* Where many are out of reach already, one more most likely is too. */
bool pace_is_out_of_reach(const struct pace *pace, const struct swarm_member *member, int64_t now)
{
    return member->link.tries >= (pace->is_sparse ? 1 : TRIES_TO_REACH) &&
           !pace_is_heard(pace, member, now);
}

/* Each gap weighs as much as it is long, so that the many short ones do not hide the few long. */
static void measure_gap(struct pace *pace, struct swarm_member *member, int64_t gap)
{
    int64_t usual = greatest(member->usual_gap, pace_interval_of(pace, member));
    int64_t punctual = usual + usual / SLACK_DIVISOR;
    int64_t late = least(greatest(gap - punctual, 0), usual + SURPRISE_RATIO * lateness(pace));
    gap = least(gap, punctual + late);
    member->usual_gap = usual + (gap - usual) / GAP_MEMORY;
    double kept = 1 - 1.0 / (double)(GAPS_AT_LEAST + GAP_MEMORY * pace->table->alive);
    pace->gap_sum = pace->gap_sum * kept + (double)gap;
    pace->lateness_sum = pace->lateness_sum * kept + (double)gap * (double)late;
}

/* Not so while introductions hold the laps up, or where they are too long for wariness to matter.
 */
static bool every_gap_tells_of_loss(const struct pace *pace, int64_t now)
{
    return !pace->is_stretched ||
           (now - pace->grew_at > pace->timeout &&
            wait_for_budget(pace) < MOST_WARINESS * pace->settings->interval);
}

void pace_note_gap(struct pace *pace, struct swarm_member *member, int64_t gap, int64_t now)
{
    if (gap <= 0 || member->peer.is_by_radio ||
        gap > OUTAGE_TIMEOUTS * pace_timeout_of(pace, member))
        return;
    int64_t interval = pace_interval_of(pace, member);
    int64_t usual = greatest(member->usual_gap, interval);
    /* Elsewhere a dependant's timely beat counts, and an inquiry counts those that it missed. */
    if (every_gap_tells_of_loss(pace, now))
        loss_note_beat(&pace->loss, gap > greatest(usual * STALE_PERCENT / 100, pace->stale_age));
    else if (member->via == member->handle && gap <= interval * STALE_PERCENT / 100)
        loss_note_beat(&pace->loss, false);
    measure_gap(pace, member, gap);
}

/* At first there are no gaps to go by. But on a good network the later to start is met at once. */
void pace_note_meeting(struct pace *pace, struct swarm_member *member, int64_t uptime)
{
    int64_t interval = pace_interval_of(pace, member);
    if (pace->gap_sum == 0 && member_has_address(member) &&
        least(member->stamp, uptime) > interval + interval / SLACK_DIVISOR)
        measure_gap(pace, member, pace_timeout_of(pace, member));
}

/* A newcomer to a large swarm must not judge its slow news by the few members met so far. */
void pace_note_size(struct pace *pace, size_t size, int64_t now)
{
    if (size < pace->reported_size && now < pace->reported_until)
        return;
    bool is_news = size != pace->reported_size;
    pace->reported_size = size;
    /* The records in the same packet cannot wait for the next step. */
    if (is_news)
        pace_update(pace);
    pace->reported_until = now + pace->timeout;
}

/* Hearsay is halved, so that it reaches a newcomer's newcomers and still dies out. */
uint16_t pace_size_to_tell(const struct pace *pace)
{
    return (uint16_t)greatest((int64_t)pace->table->alive + 1, (int64_t)pace->reported_size / 2);
}
