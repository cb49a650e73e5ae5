#include "proto/gossip/membership/shared_flow.h"

#include <string.h>

#include "proto/gossip/values/times.h"
#include "proto/gossip/wire/hash.h"

enum {
    /* Ages are no truer than this, so they cannot rank two orders that lie closer together. */
    AGE_TOLERANCE = 500,
    /* Should two setters each think itself the later, this ends their bidding. */
    MAX_REPEATS = 3,
    /* So each peer gets a new order twice. */
    NEW_INTERVALS = 2,
};

static bool outranks(const struct flow_order *order, const struct shared_flow *flow)
{
    if (order->counter != flow->counter)
        return order->counter > flow->counter;
    int by_setter = strcmp(order->setter, flow->value.set_by);
    if (by_setter != 0)
        return by_setter > 0;
    /* A setter that restarted may have used one counter twice. */
    if (order->is_set != flow->value.is_set)
        return order->is_set;
    if (order->speed != flow->value.speed)
        return order->speed > flow->value.speed;
    return order->toward > flow->value.toward;
}

static uint32_t fingerprint(const struct flow_order *order)
{
    uint64_t hash = hash_mix(hash_text(order->setter) + order->counter);
    if (order->is_set) {
        uint64_t speed;
        uint64_t toward;
        memcpy(&speed, &order->speed, sizeof speed);
        memcpy(&toward, &order->toward, sizeof toward);
        hash = hash_mix(hash_mix(hash + speed) + toward);
    }
    return (uint32_t)hash;
}

static void adopt(struct shared_flow *flow, const struct flow_order *order, int64_t now)
{
    *flow = (struct shared_flow){
        .value = {order->is_set, order->speed, order->toward, .time = now - order->age},
        .counter = order->counter,
        .fingerprint = fingerprint(order),
        .issued_at = now - order->age,
        .changed = true,
    };
    memcpy(flow->value.set_by, order->setter, sizeof flow->value.set_by);
}

bool shared_flow_is_new(const struct shared_flow *flow, int64_t interval, int64_t now)
{
    return flow->counter != 0 && now - flow->issued_at < NEW_INTERVALS * interval;
}

struct flow_order shared_flow_order(const struct shared_flow *flow, int64_t now)
{
    const struct gossip_flow *value = &flow->value;
    struct flow_order order = {
        .counter = flow->counter,
        .age = age_since(value->time, now),
        .is_set = value->is_set,
        .speed = value->speed,
        .toward = value->toward,
    };
    memcpy(order.setter, value->set_by, sizeof order.setter);
    return order;
}

void shared_flow_issue(struct shared_flow *flow, struct flow_order order, int64_t now)
{
    order.counter = flow->counter + (flow->counter < PACKET_MAX_FLOW_COUNTER);
    order.age = 0;
    if (!outranks(&order, flow))
        return;
    adopt(flow, &order, now);
    flow->is_own = true;
}

static void repeat_above(struct shared_flow *flow, uint64_t counter, int64_t now)
{
    flow->counter = counter + 1;
    struct flow_order order = shared_flow_order(flow, now);
    flow->fingerprint = fingerprint(&order);
    flow->issued_at = now;
    flow->repeats++;
}

static bool says_the_same(const struct flow_order *order, const struct gossip_flow *value)
{
    return order->is_set == value->is_set && order->speed == value->speed &&
           order->toward == value->toward;
}

bool shared_flow_hear(struct shared_flow *flow, const struct flow_order *order, int64_t now)
{
    if (!outranks(order, flow))
        return false;
    int64_t later_by = now - order->age - flow->value.time;
    if (flow->is_own && later_by < -AGE_TOLERANCE && flow->repeats < MAX_REPEATS &&
        order->counter < PACKET_MAX_FLOW_COUNTER) {
        repeat_above(flow, order->counter, now);
        return true;
    }
    /* The very next counter is what a setter takes who has heard the own order. */
    bool is_later =
        later_by > AGE_TOLERANCE || (later_by >= 0 && order->counter == flow->counter + 1);
    bool overrules = flow->is_own && !is_later && !says_the_same(order, &flow->value);
    adopt(flow, order, now);
    flow->overruled_own = overrules;
    return false;
}
