/*
 * The budget may cover telling everyone once a round and yet not at once, since it saves up only
 * one largest datagram: with the defaults, the last of 31 peers would wait half a second. So the
 * peers that are told first each carry the record on to a few wards. Everyone sends as many
 * datagrams as before, but spread over the round, and no position waits.
 *
 * Two hops lose more than one. So couriers serve only while all news arrives on time, and never
 * between a vehicle and its dependants.
 */
#include "proto/gossip/parts.h"

static size_t count_wards_each(const struct gossip *gossip, int64_t gap, int64_t now)
{
    const struct gossip_settings *settings = &gossip->settings;
    int64_t lap = pace_lap(gossip);
    int64_t burst = greatest((int64_t)settings->packet_size * 1000 / settings->bandwidth, 1);
    bool would_wait = lap - burst > settings->interval / 16;
    bool has_room = lap <= least(gap, settings->interval) * 7 / 8;
    bool is_calm = now - gossip->courier.troubled_at > 2 * settings->interval &&
                   gossip->pace.lateness / 1000 < settings->interval / 16 &&
                   now >= gossip->flow.spread_until;
    if (!would_wait || !has_room || !is_calm)
        return 0;
    return (size_t)least(lap / burst + 1, ERRAND_MAX_WARDS);
}

static bool is_dependant(const struct dependants *dependants, uint64_t handle)
{
    for (size_t i = 0; i < dependants->count; i++) {
        if (dependants->handles[i] == handle)
            return true;
    }
    return false;
}

/* It needs no more than the bare record, and was there a moment ago. */
static bool is_in_step(const struct gossip *gossip, const struct member *member, int64_t now)
{
    return member->introduced == gossip->self.profile.generation &&
           now - member->heard_at < gossip->settings.interval * 3 / 2;
}

/* Couriers stand at fixed offsets round the ring, so that each serves equally many vehicles. */
void courier_assign(struct gossip *gossip, int64_t gap, int64_t now)
{
    struct courier *courier = &gossip->courier;
    size_t wards_each = count_wards_each(gossip, gap, now);
    size_t start = table_seek(&gossip->table, gossip->self.profile.handle);
    struct assignment *current = NULL;
    for (size_t i = 0, offset = 0; wards_each > 0 && i < gossip->table.count; i++) {
        struct member *member = table_at(&gossip->table, start + i);
        if (member->state != MEMBER_ALIVE || pace_hears_group(gossip, member, now))
            continue;
        bool in_step = is_in_step(gossip, member, now);
        if (offset++ % (wards_each + 1) == 0) {
            bool serves = in_step && courier->assignment_count < MAX_COURIERS;
            current = serves ? &courier->assignments[courier->assignment_count++] : NULL;
            if (current)
                *current = (struct assignment){.courier = member->handle};
        } else if (current && in_step && !is_dependant(&gossip->dependants, member->handle)) {
            current->errand.wards[current->errand.count++] = member->handle;
            member->told = gossip->self.edition;
        }
    }
}

void courier_write(const struct gossip *gossip, uint64_t receiver, struct packet_writer *writer)
{
    for (size_t i = 0; i < gossip->courier.assignment_count; i++) {
        const struct assignment *assignment = &gossip->courier.assignments[i];
        if (assignment->courier == receiver && assignment->errand.count > 0)
            packet_add_errand(writer, &assignment->errand);
    }
}

void courier_accept(struct gossip *gossip, uint64_t subject, const struct errand *errand)
{
    struct courier *courier = &gossip->courier;
    for (size_t i = 0; i < errand->count && courier->delivery_count < MAX_DELIVERIES; i++) {
        const struct table *table = &gossip->table;
        const struct member *ward = table_at(table, table_seek(table, errand->wards[i]));
        bool is_named = (ward->handle ^ errand->wards[i]) >> 8 * (8 - ERRAND_WARD_SIZE) == 0;
        if (is_named && ward->state == MEMBER_ALIVE)
            courier->deliveries[courier->delivery_count++] =
                (struct delivery){subject, ward->handle, ward->peer.address};
    }
}

bool courier_take(const struct gossip *gossip, struct job *job)
{
    const struct delivery *first = &gossip->courier.deliveries[0];
    if (gossip->courier.delivery_count == 0)
        return false;
    *job = (struct job){first->to, .flags = PACKET_CARRIED, .subject = first->ward};
    return true;
}

bool courier_compose(const struct gossip *gossip, uint64_t ward, size_t limit, int64_t now,
                     struct packet_writer *writer)
{
    bool begun = false;
    for (size_t i = 0; i < gossip->courier.delivery_count; i++) {
        const struct delivery *delivery = &gossip->courier.deliveries[i];
        const struct member *subject = table_find(&gossip->table, delivery->subject);
        if (delivery->ward != ward || !subject)
            continue;
        struct packet_header header = {PACKET_VERSION, gossip->swarm, PACKET_CARRIED,
                                       .sender = member_record(subject, now)};
        if (header.sender.status != RECORD_ALIVE)
            continue;
        if (begun)
            packet_add_record(writer, &header.sender);
        else
            packet_begin(writer, &header, limit);
        begun = true;
    }
    return begun;
}

void courier_finish(struct gossip *gossip, uint64_t ward)
{
    struct courier *courier = &gossip->courier;
    size_t kept = 0;
    for (size_t i = 0; i < courier->delivery_count; i++) {
        if (courier->deliveries[i].ward != ward)
            courier->deliveries[kept++] = courier->deliveries[i];
    }
    courier->delivery_count = kept;
}
