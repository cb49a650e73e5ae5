#include "proto/gossip/membership/member.h"

#include <assert.h>
#include <string.h>

#include "proto/gossip/values/times.h"

enum { LENT_BEATS = 4 };

struct packet_record member_record(const struct swarm_member *member, int64_t now)
{
    enum record_status status = RECORD_FAILED;
    if (member->state == MEMBER_LEFT)
        status = RECORD_LEFT;
    else if (member->state == MEMBER_ALIVE && member->stamp != 0)
        status = RECORD_ALIVE;
    return (struct packet_record){
        .handle = member->handle,
        .generation = member->generation,
        .stamp = member->stamp,
        .age = age_since(member->stamped_at, now),
        .status = status,
        .has_position = member->has_position,
        .east = member->peer.position.east,
        .north = member->peer.position.north,
        .position_age = member->position_age,
        .has_condition = member->stamp != 0 && member->condition_stamp == member->stamp,
        .condition = member->peer.condition,
    };
}

struct profile member_profile(const struct swarm_member *member)
{
    struct profile profile = {
        .handle = member->handle,
        .generation = member->generation,
        .address = member->peer.address,
        .hashes = member->hashes,
        .interval = member->interval,
    };
    memcpy(profile.id, member->peer.id, sizeof profile.id);
    return profile;
}

/*
 * A released daemon refuses a relayed profile that has no address, so this vehicle lends its own.
 * Any release allows three intervals of silence, which must outlast the radio's losses.
 */
bool member_write_profile(const struct swarm_member *member, struct packet_writer *writer)
{
    struct profile profile = member_profile(member);
    if (!member_has_address(member)) {
        int64_t interval = member->radio.longest_beat * LENT_BEATS / PACKET_INTERVAL_UNIT;
        profile.address = writer->source;
        profile.interval = (uint16_t)least(greatest(profile.interval, interval), UINT16_MAX);
    }
    return packet_add_profile(writer, &profile);
}

bool member_write(const struct swarm_member *member, bool with_profile, int64_t now,
                  struct packet_writer *writer)
{
    if (with_profile && !member_write_profile(member, writer))
        return false;
    struct packet_record record = member_record(member, now);
    return packet_add_record(writer, &record);
}

bool member_write_verdict(const struct swarm_member *member, struct packet_writer *writer)
{
    assert(member->is_convicted && member->state != MEMBER_ALIVE);
    struct verdict verdict = {member->handle, member->generation,
                              (uint32_t)least(member->proof, UINT32_MAX)};
    return packet_add_verdict(writer, &verdict);
}
