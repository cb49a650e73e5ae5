#include "proto/gossip/membership/self.h"

#include "proto/gossip/values/times.h"

enum {
    RUN_BITS = 16,
    RUN_MASK = (1 << RUN_BITS) - 1,
    /* Ages leave out some time in flight, so a former self may seem to outlive the restart. */
    TRANSIT_ALLOWANCE = 2000,
};

static void begin_generation(struct self *self, uint32_t above, int64_t now)
{
    uint32_t count = (above >> RUN_BITS) + 1;
    self->profile.generation = count << RUN_BITS | (self->profile.generation & RUN_MASK);
    self->born_at = now;
    self->stamp = 0;
}

void self_stamp(struct self *self, int64_t now)
{
    if (now - self->born_at >= UINT32_MAX || self->stamp == UINT32_MAX)
        begin_generation(self, self->profile.generation, now);
    self->stamp = (uint32_t)greatest(now - self->born_at, (int64_t)self->stamp + 1);
    /* Over 1,000 stamps a second outrun the clock, which must then count on from the last. */
    self->born_at = now - self->stamp;
    self->stamped_at = now;
    self->edition++;
}

void self_renew(struct self *self, uint32_t above, int64_t now)
{
    begin_generation(self, above, now);
    self_stamp(self, now);
}

struct packet_record self_record(const struct self *self, int64_t now)
{
    return (struct packet_record){
        .handle = self->profile.handle,
        .generation = self->profile.generation,
        .stamp = self->stamp,
        .age = age_since(self->stamped_at, now),
        .status = self->leaving ? RECORD_LEFT : RECORD_ALIVE,
        .has_position = self->has_position && !self->leaving,
        .east = self->position.east,
        .north = self->position.north,
        .position_age = age_since(self->position.time, self->stamped_at),
        .has_condition = true,
        .condition = self->condition,
    };
}

static bool outranks_self(const struct self *self, const struct packet_record *record)
{
    if (record->generation == self->profile.generation)
        return record->stamp > self->stamp || record->status == RECORD_LEFT;
    return generation_is_newer(record->generation, self->profile.generation);
}

bool self_wrote(const struct self *self, const struct packet_record *record)
{
    return record->handle == self->profile.handle &&
           ((record->generation ^ self->profile.generation) & RUN_MASK) == 0 &&
           !outranks_self(self, record);
}

bool self_hear(struct self *self, const struct packet_record *record, int64_t interval,
               int64_t timeout, int64_t now)
{
    if (!outranks_self(self, record))
        return false;
    if (record->status == RECORD_ALIVE && record->age < timeout &&
        now - record->age > self->started_at + TRANSIT_ALLOWANCE) {
        self->yield_until = now + timeout;
        return true;
    }
    if (now - self->outbid_at >= interval) {
        self->outbid_at = now;
        self->yield_until = LONG_AGO;
        self_renew(self, record->generation, greatest(now, self->stamped_at));
    }
    return false;
}
