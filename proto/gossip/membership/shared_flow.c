/* The flow set at run time: one register for the swarm, in which the highest counter wins. */
#include <math.h>
#include <string.h>

#include "proto/gossip/parts.h"
#include "proto/gossip/wire/hash.h"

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

void flow_apply(struct gossip *gossip, const struct flow_order *order, int64_t now)
{
    struct shared_flow *flow = &gossip->flow;
    if (!outranks(order, flow))
        return;
    *flow = (struct shared_flow){
        .value = {order->is_set, order->speed, order->toward, .time = now - order->age},
        .counter = order->counter,
        .fingerprint = fingerprint(order),
        /* While it is new it rides on every packet. Whoever misses those will pull. */
        .spread_until = now - order->age + 2 * gossip->settings.interval,
        .changed = true,
    };
    memcpy(flow->value.set_by, order->setter, sizeof flow->value.set_by);
}

struct flow_order flow_current(const struct gossip *gossip, int64_t now)
{
    const struct gossip_flow *value = &gossip->flow.value;
    struct flow_order order = {
        .counter = gossip->flow.counter,
        .age = age_since(value->time, now),
        .is_set = value->is_set,
        .speed = value->speed,
        .toward = value->toward,
    };
    memcpy(order.setter, value->set_by, sizeof order.setter);
    return order;
}

static void issue(struct gossip *gossip, struct flow_order order, int64_t now)
{
    order.counter = gossip->flow.counter + (gossip->flow.counter < PACKET_MAX_FLOW_COUNTER);
    memcpy(order.setter, gossip->self.profile.id, sizeof order.setter);
    flow_apply(gossip, &order, now);
    self_stamp(gossip, now);
}

void gossip_set_flow(struct gossip *gossip, double speed, double toward, int64_t now)
{
    toward = fmod(toward, 360);
    if (toward < 0)
        toward = fmod(toward + 360, 360);
    /* Adding zero turns -0 into 0, whose bits the fingerprint needs. */
    issue(gossip, (struct flow_order){.is_set = true, .speed = speed + 0.0, .toward = toward + 0.0},
          now);
}

void gossip_reset_flow(struct gossip *gossip, int64_t now)
{
    issue(gossip, (struct flow_order){.is_set = false}, now);
}

const struct gossip_flow *gossip_flow(const struct gossip *gossip)
{
    return &gossip->flow.value;
}
