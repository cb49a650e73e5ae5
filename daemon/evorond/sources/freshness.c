#include "daemon/evorond/sources/freshness.h"

#include "daemon/evorond/service/clock.h"

enum {
    STEADY_MS = 5000,     /* a clock has kept pace when its offset was steady for this long */
    STANDSTILL_MS = 2000, /* stamps in whole seconds last half of this */
};

static const double JITTER = 0.25; /* seconds: what a busy serial line adds to a steady offset */
static const double DRIFT = 0.001; /* ten times that of a poor crystal */

static void distrust(struct receiver_clock *clock)
{
    clock->prompt_offset = clock->least_offset = clock->most_offset = NAN;
    clock->lag = 0;
}

static struct receiver_clock *clock_of(struct freshness *freshness, uint32_t receiver)
{
    struct receiver_clock *spare = freshness->clocks;
    for (size_t i = 0; i < FRESHNESS_RECEIVERS; i++) {
        struct receiver_clock *clock = &freshness->clocks[i];
        if (clock->in_use && clock->receiver == receiver)
            return clock;
        if (spare->in_use && (!clock->in_use || clock->heard_at < spare->heard_at))
            spare = clock;
    }
    *spare = (struct receiver_clock){.receiver = receiver, .in_use = true, .stamp = NAN};
    return spare;
}

static void follow_pace(struct receiver_clock *clock, double offset, int64_t now)
{
    clock->least_offset = fmin(clock->least_offset, offset);
    bool is_first = isnan(clock->most_offset);
    clock->most_offset = fmax(clock->most_offset, offset);
    bool is_steady = !is_first && clock->most_offset - clock->least_offset <= JITTER;
    if (is_steady && now - clock->steady_since < STEADY_MS)
        return;
    if (is_steady)
        clock->prompt_offset = clock->least_offset;
    clock->least_offset = clock->most_offset = offset;
    clock->steady_since = now;
}

static void take_stamp(struct receiver_clock *clock, double stamp, int64_t now)
{
    double offset = clock_seconds(now) - stamp;
    if (!(stamp > clock->stamp))
        distrust(clock);
    follow_pace(clock, offset, now);
    if (!isnan(clock->prompt_offset)) {
        double drift = DRIFT * clock_seconds(now - clock->stamp_since);
        clock->prompt_offset = fmin(clock->prompt_offset + drift, offset);
        clock->lag = llround((offset - clock->prompt_offset) * 1000);
    }
    clock->stamp = stamp;
    clock->stamp_since = now;
    clock->place_count = 0;
}

/* Returns whether the place is new under the present stamp. */
static bool take_place(struct receiver_clock *clock, double lat, double lon)
{
    for (size_t i = 0; i < clock->place_count && i < FRESHNESS_PLACES; i++)
        if (clock->places[i].lat == lat && clock->places[i].lon == lon)
            return false;
    size_t index = clock->place_count++ % FRESHNESS_PLACES;
    clock->places[index].lat = lat;
    clock->places[index].lon = lon;
    return true;
}

bool freshness_judge(struct freshness *freshness, const struct source_fix *fix, int64_t *taken_at)
{
    *taken_at = fix->arrival.earliest;
    if (isnan(fix->stamp))
        return true;

    int64_t now = fix->arrival.read_at;
    struct receiver_clock *clock = clock_of(freshness, fix->receiver);
    clock->heard_at = now;
    if (fix->stamp != clock->stamp)
        take_stamp(clock, fix->stamp, now);
    else if (now - clock->stamp_since > STANDSTILL_MS)
        distrust(clock);
    if (now - clock->lag < *taken_at)
        *taken_at = now - clock->lag;
    return take_place(clock, fix->lat, fix->lon);
}
