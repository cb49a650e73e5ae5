#include "proto/gossip/links/transit.h"

#include <assert.h>

#include "proto/gossip/values/times.h"

enum {
    /* The epoch may move later by one part in so many: twice the fastest that NTP slews a clock. */
    DRIFT_RATIO = 1000,
    /*
     * Release 1.0.0 sends no echoes, and its clock stands still while its computer sleeps. A queue
     * grows from datagram to datagram, so a sudden step this long is taken for a sleep.
     */
    SLEEP_STEP = 2000,
};

static bool has_echo(const struct transit *transit)
{
    return transit->earliest_epoch != LONG_AGO;
}

struct transit transit_unknown(void)
{
    return (struct transit){.latest_epoch = NEVER, .earliest_epoch = LONG_AGO};
}

void transit_note_arrival(struct transit *transit, int64_t clock, int64_t heard_at, int64_t now)
{
    int64_t epoch = now - clock;
    if (transit->latest_epoch != NEVER) {
        int64_t step = epoch - transit->latest_epoch - transit->delay;
        int64_t drift = greatest(now / DRIFT_RATIO - heard_at / DRIFT_RATIO, 0);
        transit->latest_epoch += !has_echo(transit) && step >= SLEEP_STEP ? step : drift;
    }
    transit->latest_epoch = least(transit->latest_epoch, epoch);
    transit->earliest_epoch = least(transit->earliest_epoch, transit->latest_epoch);
    transit->delay = epoch - transit->latest_epoch;
}

void transit_note_echo(struct transit *transit, int64_t clock, int64_t written_after)
{
    assert(transit->latest_epoch != NEVER);
    transit->earliest_epoch = greatest(transit->earliest_epoch, written_after - clock);
    /* If the bounds cross, the peer's clock has stood still for a while. */
    int64_t stall = greatest(transit->earliest_epoch - transit->latest_epoch, 0);
    transit->latest_epoch += stall;
    transit->delay = greatest(transit->delay - stall, 0);
}

/* Nothing tells which way the round trip was slow, and a position had better seem too old. */
int64_t transit_time(const struct transit *transit, int64_t clock, int64_t now)
{
    if (transit->latest_epoch == NEVER)
        return 0;
    return greatest(now - clock - transit->latest_epoch, 0) +
           greatest(transit_round_trip(transit) - TRANSIT_UNCOUNTED, 0);
}

int64_t transit_round_trip(const struct transit *transit)
{
    return has_echo(transit) ? transit->latest_epoch - transit->earliest_epoch : 0;
}

uint32_t transit_echo(const struct transit *transit, int64_t now)
{
    return age_since(transit->latest_epoch + transit->delay, now);
}
