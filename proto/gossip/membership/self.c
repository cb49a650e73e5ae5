/*
 * A vehicle keeps nothing across a restart and trusts no wall clock, so it may well start below
 * the generation that its peers remember. They tell it, and it outbids its former self.
 *
 * A record written after this run began is no former self but a twin: another live vehicle with
 * the same id. Outbidding that would never end, so the lower one gives way, says so in its
 * packets, and takes over only when the other falls silent.
 */
#include "proto/gossip/parts.h"
#include "proto/gossip/wire/hash.h"

enum {
    RUN_BITS = 16,
    RUN_MASK = (1 << RUN_BITS) - 1,
    /* Ages leave out the time in flight, so a former self may seem to outlive the restart. */
    TRANSIT_ALLOWANCE = 2000,
};

static void begin_generation(struct self *self, uint32_t above, int64_t now)
{
    uint32_t count = (above >> RUN_BITS) + 1;
    self->profile.generation = count << RUN_BITS | (self->profile.generation & RUN_MASK);
    self->born_at = now;
    self->stamp = 0;
}

void self_stamp(struct gossip *gossip, int64_t now)
{
    struct self *self = &gossip->self;
    if (now - self->born_at >= UINT32_MAX || self->stamp == UINT32_MAX)
        begin_generation(self, self->profile.generation, now);
    self->stamp = (uint32_t)greatest(now - self->born_at, (int64_t)self->stamp + 1);
    /* Over 1,000 stamps a second outrun the clock, which must then count on from the last. */
    self->born_at = now - self->stamp;
    self->stamped_at = now;
    self->edition++;
    gossip->courier.assignment_count = 0;
    self->beat_at = now + gossip->settings.interval;
    duties_tell_everyone(gossip);
}

void self_renew(struct gossip *gossip, uint32_t above, int64_t now)
{
    begin_generation(&gossip->self, above, now);
    gossip->schedule.group_packets = 0;
    self_stamp(gossip, now);
}

uint16_t self_digest(const struct gossip *gossip, uint32_t salt)
{
    const struct profile *own = &gossip->self.profile;
    uint64_t sum = gossip->profile_sum + hash_mix(own->handle + own->generation);
    return (uint16_t)hash_mix(sum + gossip->flow.fingerprint + salt);
}

struct packet_header self_header(const struct gossip *gossip, uint32_t flags, int64_t now)
{
    const struct self *self = &gossip->self;
    if (now < self->yield_until)
        flags |= PACKET_TWIN;
    if (gossip->alive == 0 || (gossip->alive == 1 && pace_is_joining(gossip)))
        flags |= PACKET_LONELY;
    return (struct packet_header){
        .version = PACKET_VERSION,
        .swarm = gossip->swarm,
        .flags = flags,
        .digest = self_digest(gossip, self->stamp),
        .members = pace_census_to_tell(gossip),
        .sender.handle = self->profile.handle,
        .sender.generation = self->profile.generation,
        .sender.stamp = self->stamp,
        .sender.age = (uint32_t)least(now - self->stamped_at, UINT16_MAX),
        .sender.status = self->leaving ? RECORD_LEFT : RECORD_ALIVE,
        .sender.has_position = self->has_position && !self->leaving,
        .sender.east = self->position.east,
        .sender.north = self->position.north,
        .sender.position_age = age_since(self->position.time, self->stamped_at),
    };
}

static bool outranks_self(const struct self *self, const struct record *record)
{
    if (record->generation == self->profile.generation)
        return record->stamp > self->stamp || record->status == RECORD_LEFT;
    return generation_is_newer(record->generation, self->profile.generation);
}

bool self_wrote(const struct gossip *gossip, const struct record *record)
{
    return record->handle == gossip->self.profile.handle &&
           ((record->generation ^ gossip->self.profile.generation) & RUN_MASK) == 0 &&
           !outranks_self(&gossip->self, record);
}

void self_hear(struct gossip *gossip, const struct record *record, int64_t now)
{
    struct self *self = &gossip->self;
    if (!outranks_self(self, record))
        return;
    int64_t timeout = pace_timeout(gossip);
    if (record->status == RECORD_ALIVE && record->age < timeout &&
        now - record->age > self->started_at + TRANSIT_ALLOWANCE) {
        self->yield_until = now + timeout;
        warning_note_twin(gossip, self->profile.handle, now);
    } else if (now - self->outbid_at >= gossip->settings.interval) {
        self->outbid_at = now;
        self->yield_until = LONG_AGO;
        self_renew(gossip, record->generation, now);
    }
}
