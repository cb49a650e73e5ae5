#include "proto/gossip/links/throttle.h"

#include "proto/gossip/values/times.h"

enum {
    GENTLE_DATAGRAMS = 2,   /* In an interval: the record, and a request or an answer. */
    SLOWEST_INTERVALS = 16, /* Between datagrams, so that the link is never given up. */
    DRAINING_PERCENT = 75,  /* Of what got through. The rest empties the queue. */
    RECOVERY_DIVISOR = 8,   /* Each step adds an eighth, so the next queue builds up slowly. */
    DEEP_QUEUE = 4000,  /* A shorter wait may be jitter, and does less harm than going silent. */
    LEAST_GROWTH = 250, /* Less than this, from sample to sample, may be jitter. */
};

static int64_t rate_of_beats(const struct gossip_settings *settings)
{
    return gossip_plain_cost(settings) * ONE_SECOND / settings->interval + 1;
}

static void cut_to(struct throttle *throttle, int64_t rate, int64_t now)
{
    if (throttle->rate != 0 && throttle->rate <= rate)
        return;
    throttle->rate = (uint32_t)rate;
    throttle->changed_at = now;
}

struct throttle throttle_open(void)
{
    return (struct throttle){.free_at = LONG_AGO, .changed_at = LONG_AGO, .sampled_at = LONG_AGO};
}

void throttle_note_queue(struct throttle *throttle, int64_t queue,
                         const struct gossip_settings *settings, int64_t now)
{
    int64_t gentle = GENTLE_DATAGRAMS * rate_of_beats(settings);
    if (queue > THROTTLE_LONG_QUEUE)
        cut_to(throttle, gentle, now);
    /* The effect of a change shows only once it has passed through the queue. */
    if (throttle->rate == 0 || now - throttle->changed_at < 2 * queue + ONE_SECOND)
        return;
    int64_t rate = throttle->rate + throttle->rate / RECOVERY_DIVISOR + 1;
    if (queue > THROTTLE_LONG_QUEUE && rate > gentle)
        return;
    throttle->rate = rate < settings->bandwidth ? (uint32_t)rate : 0;
    throttle->changed_at = now;
}

void throttle_note_outbound(struct throttle *throttle, int64_t wait,
                            const struct gossip_settings *settings, int64_t now)
{
    int64_t elapsed = now - throttle->sampled_at;
    if (elapsed < ONE_SECOND)
        return;
    int64_t growth = wait - throttle->outbound;
    bool is_at_this_rate =
        throttle->rate == 0 || throttle->sampled_at - throttle->outbound > throttle->changed_at;
    if (wait > DEEP_QUEUE && growth >= LEAST_GROWTH && is_at_this_rate &&
        throttle->sampled_at != LONG_AGO) {
        /* What arrived during `elapsed` had been sent during `elapsed - growth`. */
        int64_t offered = (int64_t)throttle->sent * ONE_SECOND / elapsed;
        int64_t carried = offered * greatest(elapsed - growth, 0) / elapsed;
        int64_t slowest = rate_of_beats(settings) / SLOWEST_INTERVALS + 1;
        cut_to(throttle, greatest(carried * DRAINING_PERCENT / 100, slowest), now);
    }
    throttle->sampled_at = now;
    throttle->outbound = wait;
    throttle->sent = 0;
}

void throttle_spend(struct throttle *throttle, size_t cost, int64_t now)
{
    throttle->sent = (uint32_t)least(throttle->sent + (int64_t)cost, INT32_MAX);
    if (throttle->rate != 0)
        throttle->free_at =
            greatest(throttle->free_at, now) + (int64_t)cost * ONE_SECOND / throttle->rate;
}
