/*
 * Each vehicle judges every other for itself, from the age of its newest record. No verdict is
 * passed on, so a vehicle with a broken receiver cannot get anyone dropped.
 *
 * A stamp is the member's own clock. So a failed member is revived only by a record from after the
 * silence that condemned it: whatever was recorded before, or is still being relayed, proves
 * nothing.
 */
#include <string.h>

#include "proto/gossip/parts.h"
#include "proto/gossip/wire/hash.h"

enum { STALE_MEMBERS_PER_PULL = 8 };

/* Call with -1 before a member's state or generation changes, and with 1 after. */
static void count_member(struct gossip *gossip, const struct member *member, int sign)
{
    if (!member_is_present(member))
        return;
    *(member->state == MEMBER_ALIVE ? &gossip->alive : &gossip->held) += (size_t)sign;
    gossip->member_sum += (uint64_t)sign * hash_mix(member->handle + member->state);
    gossip->profile_sum += (uint64_t)sign * hash_mix(member->handle + member->generation);
}

static void set_state(struct gossip *gossip, struct member *member, enum member_state state)
{
    count_member(gossip, member, -1);
    member->state = state;
    count_member(gossip, member, 1);
    if (member_is_present(member))
        member->peer.held = state == MEMBER_HELD;
    member->overdue_at = LONG_AGO;
    member->to_ask = false;
    table_note_change(&gossip->table, member);
}

static void note_move(struct gossip *gossip, struct member *member)
{
    member->moved = true;
    table_note_change(&gossip->table, member);
}

void members_set_address(struct gossip *gossip, struct member *member,
                         const struct gossip_address *address)
{
    if (!gossip_address_equal(&member->peer.address, address))
        note_move(gossip, member);
    member->peer.address = *address;
}

void members_check_origin(struct gossip *gossip, struct member *member)
{
    bool usable = member->has_position && member->hashes[GOSSIP_SETTING_ORIGIN] ==
                                              gossip->self.profile.hashes[GOSSIP_SETTING_ORIGIN];
    if (usable != member->peer.has_position)
        note_move(gossip, member);
    member->peer.has_position = usable;
}

struct member *members_apply_profile(struct gossip *gossip, const struct profile *profile,
                                     const struct gossip_address *from)
{
    struct member *member = table_find(&gossip->table, profile->handle);
    if (member && !generation_is_newer(profile->generation, member->generation))
        return member;
    if (!member && !(member = table_add(&gossip->table, profile->handle)))
        return NULL;

    if (member->state == MEMBER_LEFT)
        set_state(gossip, member, MEMBER_ABSENT);
    count_member(gossip, member, -1);
    member->generation = profile->generation;
    count_member(gossip, member, 1);
    memcpy(member->peer.id, profile->id, sizeof member->peer.id);
    /* The position that it had was measured from its former origin. */
    if (member->hashes[GOSSIP_SETTING_ORIGIN] != profile->hashes[GOSSIP_SETTING_ORIGIN])
        member->has_position = false;
    memcpy(member->hashes, profile->hashes, sizeof member->hashes);
    member->interval = profile->interval;
    member->stamp = member->heard_stamp = 0;
    member->proof = 0;
    /* It may have restarted, and then knows nothing. */
    member->introduced = ~gossip->self.profile.generation;
    member->told = gossip->self.edition - 1;
    duties_tell_everyone(gossip);
    /* In a small datagram the profile comes alone. If a record does follow, it cancels this. */
    member->to_ask = member->state == MEMBER_ABSENT;
    gossip->schedule.asks.left = gossip->table.count;

    struct gossip_address address = profile->address.port != 0 ? profile->address : *from;
    if (gossip_address_is_link_local(&address))
        address.scope = from->scope;
    members_set_address(gossip, member, &address);
    members_check_origin(gossip, member);
    return member;
}

static void store_record(struct gossip *gossip, struct member *member, const struct record *record,
                         int64_t now)
{
    struct gossip_position *position = &member->peer.position;
    bool same_fix = member->stamp != 0 && member->has_position && position->east == record->east &&
                    position->north == record->north &&
                    member->stamp - member->position_age == record->stamp - record->position_age;
    member->stamp = record->stamp;
    member->stamped_at = now - record->age;
    member->refreshed_at = now;
    member->has_position = record->has_position;
    member->position_age = record->position_age;
    if (record->has_position && !same_fix) {
        *position = (struct gossip_position){record->east, record->north,
                                             member->stamped_at - record->position_age};
        note_move(gossip, member);
    }
    members_check_origin(gossip, member);
}

static bool has_room_for(struct gossip *gossip, const struct member *member, int64_t now)
{
    if (member_is_present(member) || 1 + gossip->alive + gossip->held < GOSSIP_MAX_VEHICLES)
        return true;
    gossip->incidents.full.at = now;
    return false;
}

/* For a member that is absent or held here, and alive by the sender's account. */
static void consider_reviving(struct gossip *gossip, struct member *member, int64_t age,
                              int64_t now)
{
    if (member->proof == 0 && age > pace_timeout_of(gossip, member) / 2) {
        /* So old a record is of a vehicle far away or just dead. Only the first will send more. */
        member->proof = member->stamp + gossip->settings.interval * 3 / 2;
        return;
    }
    if (member->stamp < member->proof || !has_room_for(gossip, member, now))
        return;
    member->lag = member->proof == 0 ? 0 : age;
    member->joined_at = gossip->pace.grew_at = now;
    set_state(gossip, member, MEMBER_ALIVE);
    duties_tell_everyone(gossip);
}

/* A newcomer must also leave their water to those that failed before it came. */
static void consider_holding(struct gossip *gossip, struct member *member, int64_t now)
{
    int64_t timeout = pace_timeout_of(gossip, member);
    int64_t failed_at = least(member->stamped_at + timeout, now);
    if (member->state != MEMBER_ABSENT || member->proof != 0)
        return;
    member->proof = member->stamp + timeout;
    if (now - failed_at < gossip->settings.hold && has_room_for(gossip, member, now)) {
        member->failed_at = failed_at;
        set_state(gossip, member, MEMBER_HELD);
    }
}

void members_apply_record(struct gossip *gossip, const struct record *record, uint64_t via,
                          int64_t now)
{
    struct member *member = table_find(&gossip->table, record->handle);
    if (!member || member->state == MEMBER_LEFT || record->generation != member->generation ||
        record->stamp <= member->stamp)
        return;
    if (record->status == RECORD_FAILED && member->state == MEMBER_ALIVE)
        return;

    int64_t gap = now - member->refreshed_at;
    store_record(gossip, member, record, now);
    member->via = via;
    if (record->status == RECORD_LEFT) {
        set_state(gossip, member, MEMBER_LEFT);
    } else if (record->status == RECORD_FAILED) {
        consider_holding(gossip, member, now);
    } else if (member->state != MEMBER_ALIVE) {
        consider_reviving(gossip, member, record->age, now);
    } else {
        pace_note_gap(gossip, member, gap);
        member->lag += (record->age - member->lag) / 4;
        member->overdue_at = LONG_AGO;
        member->to_ask = false;
    }
}

static void review_alive(struct gossip *gossip, struct member *member, int64_t now)
{
    int64_t timeout = pace_timeout_of(gossip, member);
    int64_t silence = now - member->stamped_at - member->lag;
    member->to_ask = silence > timeout / 2;
    if (!member->to_ask) {
        member->overdue_at = LONG_AGO;
        return;
    }
    if (member->overdue_at == LONG_AGO)
        member->overdue_at = now;
    gossip->courier.troubled_at = now;
    gossip->schedule.asks.left = gossip->table.count;
    /* While a swarm forms, introductions hold up the news and the delays are not yet known. */
    if (now - gossip->pace.grew_at < timeout && now - member->joined_at < 3 * timeout)
        return;
    /* Nobody is dropped unasked, even if it was this vehicle that stalled. */
    if (silence < timeout || now - member->overdue_at < timeout / 4)
        return;
    member->failed_at = now;
    /* Its clock now, with a margin for the time in flight, unless the own clock has leapt. */
    member->proof = member->stamp + least(now - member->stamped_at, 4 * timeout) +
                    gossip->settings.interval / 2;
    set_state(gossip, member, gossip->settings.hold > 0 ? MEMBER_HELD : MEMBER_ABSENT);
}

void members_review(struct gossip *gossip, int64_t now)
{
    if (now >= gossip->pace.census_until)
        gossip->pace.census = 0;
    int64_t stale_age = pace_stale_age(gossip);
    int64_t oldest = 0;
    int64_t longest_wait = -1;
    size_t stale = 0;
    size_t in_group = 0;
    for (size_t i = 0; i < gossip->table.count; i++) {
        struct member *member = gossip->table.entries[i].member;
        if (member->state == MEMBER_ALIVE)
            review_alive(gossip, member, now);
        if (member->state == MEMBER_HELD && now - member->failed_at >= gossip->settings.hold)
            set_state(gossip, member, MEMBER_ABSENT);
        if (member->state != MEMBER_ALIVE)
            continue;
        in_group += pace_hears_group(gossip, member, now);
        int64_t age = pace_age_of(gossip, member, now);
        oldest = greatest(oldest, age);
        if (age <= stale_age)
            continue;
        stale++;
        if (now - member->refreshed_at > longest_wait) {
            longest_wait = now - member->refreshed_at;
            gossip->pulls.stalest = member->handle;
        }
    }
    gossip->pace.in_group = in_group;
    gossip->pulls.owed = (stale + STALE_MEMBERS_PER_PULL - 1) / STALE_MEMBERS_PER_PULL;
    gossip->pace.review_at = now + pace_review_delay(gossip, oldest);
}

struct record member_record(const struct member *member, int64_t now)
{
    enum record_status status = RECORD_FAILED;
    if (member->state == MEMBER_LEFT)
        status = RECORD_LEFT;
    else if (member->state == MEMBER_ALIVE && member->stamp != 0)
        status = RECORD_ALIVE;
    return (struct record){
        .handle = member->handle,
        .generation = member->generation,
        .stamp = member->stamp,
        .age = age_since(member->stamped_at, now),
        .status = status,
        .has_position = member->has_position,
        .east = member->peer.position.east,
        .north = member->peer.position.north,
        .position_age = member->position_age,
    };
}

struct profile member_profile(const struct member *member)
{
    struct profile profile = {
        .handle = member->handle,
        .generation = member->generation,
        .address = member->peer.address,
        .interval = member->interval,
    };
    memcpy(profile.id, member->peer.id, sizeof profile.id);
    memcpy(profile.hashes, member->hashes, sizeof profile.hashes);
    return profile;
}

bool member_write(const struct member *member, bool with_profile, int64_t now,
                  struct packet_writer *writer)
{
    if (with_profile) {
        struct profile profile = member_profile(member);
        if (!packet_add_profile(writer, &profile))
            return false;
    }
    struct record record = member_record(member, now);
    return packet_add_record(writer, &record);
}
