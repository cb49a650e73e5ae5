#include "proto/gossip/membership/membership.h"

#include <assert.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "proto/gossip/values/times.h"
#include "proto/gossip/wire/hash.h"

enum {
    /* The usual age on arrival follows the last few records, since routes change. */
    LAG_MEMORY = 4,
    /* A stranger's next record must be more than a beat newer, so no other relay's copy will do. */
    STRANGER_PROOF_PERCENT = 150,
    /* After a longer silence it is more likely the own clock that has leapt than the member's. */
    LONGEST_SILENCE_IN_TIMEOUTS = 4,
    /* The time of a fix is corrected only by more than this, so that jitter reports no moves. */
    FIX_TIME_TOLERANCE = 500,
};

/* Thirty years: for ever, and still far from overflowing. */
#define LONGEST_TIME INT64_C(1000000000000)

static struct incidents incidents_none(void)
{
    const struct incident none = {.at = LONG_AGO};
    struct incidents incidents = {
        .unopened = none, .newer = none, .send_failed = none, .full = none, .store_full = none};
    for (size_t i = 0; i < MAX_TWINS; i++)
        incidents.twins[i].at = LONG_AGO;
    return incidents;
}

void incidents_note_twin(struct incidents *incidents, uint64_t handle, int64_t now)
{
    struct twin *slot = &incidents->twins[0];
    for (size_t i = 1; i < MAX_TWINS && slot->handle != handle; i++) {
        struct twin *twin = &incidents->twins[i];
        if (twin->handle == handle || twin->at < slot->at)
            slot = twin;
    }
    *slot = (struct twin){handle, now};
}

static uint32_t hash_of_hold(int64_t hold)
{
    char text[sizeof "9223372036854775807"];
    snprintf(text, sizeof text, "%" PRId64, hold);
    return (uint32_t)hash_text(text);
}

/* Returns whether the profile changed. */
static bool adopt_settings(struct membership *membership, const struct gossip_settings *settings)
{
    assert(settings->interval > 0 && settings->timeout > 0 && settings->hold >= 0);
    assert(settings->bandwidth > 0 && settings->packet_size >= GOSSIP_MIN_PACKET_SIZE);
    assert(settings->framing.longest_datagram >= GOSSIP_MIN_PACKET_SIZE &&
           settings->framing.longest_datagram <= GOSSIP_MAX_PACKET_SIZE);
    struct gossip_settings *own = &membership->settings;
    *own = *settings;
    own->interval = least(settings->interval, LONGEST_TIME);
    own->timeout = least(settings->timeout, LONGEST_TIME);
    own->packet_size = (uint32_t)least(settings->packet_size, settings->framing.longest_datagram);
    own->hashes[GOSSIP_SETTING_HOLD] = hash_of_hold(settings->hold);

    struct profile *profile = &membership->self.profile;
    uint16_t interval = (uint16_t)least(settings->interval / PACKET_INTERVAL_UNIT, UINT16_MAX);
    bool changed = interval != profile->interval;
    profile->interval = interval;
    bool has_abilities = membership->self.has_description && !membership->self.is_described;
    changed |= has_abilities != profile->hashes.has_abilities;
    profile->hashes.has_abilities = has_abilities;
    profile->hashes.is_full = true;
    for (size_t i = 0; i < GOSSIP_SETTING_COUNT; i++) {
        uint32_t hash = own->hashes[i] & SETTINGS_HASH_MASK;
        if (i == GOSSIP_SETTING_CRUISE_SPEED && membership->self.is_described)
            hash = settings_hash_of_described();
        changed |= hash != profile->hashes.of[i];
        profile->hashes.of[i] = hash;
    }
    return changed;
}

void membership_start(struct membership *membership, const char *id, const char *swarm,
                      const struct gossip_settings *settings, uint64_t seed, int64_t now)
{
    membership->swarm = (uint32_t)hash_text(swarm);
    membership->random = seed;
    membership->pace = (struct pace){&membership->settings, &membership->table,
                                     .loss = loss_unmeasured(), .heard_at = now};
    membership->incidents = incidents_none();
    membership->radio_news_at = LONG_AGO;
    adopt_settings(membership, settings);
    pace_update(&membership->pace);

    struct self *self = &membership->self;
    memcpy(self->profile.id, id, strlen(id) + 1);
    self->profile.handle = hash_text(id);
    self->profile.generation = (uint16_t)hash_draw(&membership->random);
    self->started_at = self->born_at = now;
    self->outbid_at = self->yield_until = LONG_AGO;
    self_stamp(self, now);
}

static void check_origin(struct membership *membership, struct swarm_member *member)
{
    uint32_t origin = membership->self.profile.hashes.of[GOSSIP_SETTING_ORIGIN];
    bool usable = member->has_position && member->hashes.of[GOSSIP_SETTING_ORIGIN] == origin;
    if (usable != member->peer.has_position)
        member_table_note_move(&membership->table, member);
    member->peer.has_position = usable;
}

void membership_configure(struct membership *membership, const struct gossip_settings *settings,
                          int64_t now)
{
    /* The first generation is two bytes shorter in every record, so it is not given up unused. */
    if (adopt_settings(membership, settings) && membership->self.has_sent)
        self_renew(&membership->self, membership->self.profile.generation, now);
    else
        self_stamp(&membership->self, now);
    pace_update(&membership->pace);
    for (size_t i = 0; i < membership->table.count; i++)
        check_origin(membership, member_table_at(&membership->table, i));
}

uint16_t membership_digest(const struct membership *membership, uint32_t salt)
{
    const struct profile *own = &membership->self.profile;
    uint64_t sum = membership->table.profile_sum + hash_mix(own->handle + own->generation);
    return (uint16_t)hash_mix(sum + membership->flow.fingerprint + salt);
}

struct packet_header membership_header(const struct membership *membership, uint32_t flags,
                                       int64_t now)
{
    if (now < membership->self.yield_until)
        flags |= PACKET_TWIN;
    if (pace_is_lonely(&membership->pace, now))
        flags |= PACKET_LONELY;
    return (struct packet_header){
        .version = PACKET_VERSION,
        .swarm = membership->swarm,
        .flags = flags,
        .digest = membership_digest(membership, membership->self.stamp),
        .members = pace_size_to_tell(&membership->pace),
        .sender = self_record(&membership->self, now),
    };
}

void membership_set_address(struct membership *membership, struct swarm_member *member,
                            const struct gossip_address *address)
{
    if (!gossip_address_equal(&member->peer.address, address))
        member_table_note_move(&membership->table, member);
    member->peer.address = *address;
}

void membership_check_way(struct membership *membership, struct swarm_member *member, int64_t now)
{
    bool is_by_radio = member->radio.timeout > 0 && !pace_is_heard(&membership->pace, member, now);
    if (is_by_radio != member->peer.is_by_radio)
        member_table_note_move(&membership->table, member);
    member->peer.is_by_radio = is_by_radio;
}

void membership_ask(struct membership *membership, struct swarm_member *member)
{
    member->to_ask = membership->has_unasked = true;
}

void membership_spread(struct membership *membership, const struct swarm_member *member)
{
    if (membership->pace.uses_verdicts)
        rumours_add(&membership->rumours, &membership->table, member->handle);
}

/* A released daemon relays a profile without the mark of abilities, so that may come later. */
static void note_description(struct membership *membership, struct swarm_member *member,
                             const struct profile *profile)
{
    if (!member->has_description && (member->peer.is_described || profile->hashes.has_abilities)) {
        member->has_description = true;
        member_table_note_move(&membership->table, member);
    }
    member->hashes.has_abilities = member->has_description && !member->peer.is_described;
}

static void begin_generation(struct membership *membership, struct swarm_member *member,
                             const struct profile *profile)
{
    if (member->state == MEMBER_LEFT)
        member_table_set_state(&membership->table, member, MEMBER_ABSENT);
    member_table_set_generation(&membership->table, member, profile->generation);
    memcpy(member->peer.id, profile->id, sizeof member->peer.id);
    /* The position that it had was measured from its former origin. */
    if (member->hashes.of[GOSSIP_SETTING_ORIGIN] != profile->hashes.of[GOSSIP_SETTING_ORIGIN])
        member->has_position = false;
    member->hashes = profile->hashes;
    member->interval = profile->interval;
    /* A description holds for one generation. */
    if (member->has_description)
        member_table_note_move(&membership->table, member);
    member->has_description = false;
    member->peer.is_described =
        profile->hashes.of[GOSSIP_SETTING_CRUISE_SPEED] == settings_hash_of_described();
    note_description(membership, member, profile);
    member->stamp = member->located_stamp = member->condition_stamp = 0;
    member->proof = 0;
    member->is_convicted = false;
    link_restart(&member->link);
    /* It may have restarted, and then knows nothing. */
    member->introduced = ~membership->self.profile.generation;
    member->told = membership->self.edition - 1;
    membership->has_untold = true;
    /* In a small datagram the profile comes alone. If a record does follow, it cancels this. */
    if (member->state == MEMBER_ABSENT)
        membership_ask(membership, member);
}

struct swarm_member *membership_apply_profile(struct membership *membership,
                                              const struct profile *profile,
                                              const struct gossip_address *from)
{
    struct swarm_member *member = member_table_find(&membership->table, profile->handle);
    if (member && !generation_is_newer(profile->generation, member->generation)) {
        if (profile->generation == member->generation && profile->hashes.is_full &&
            !settings_hashes_are_longest(&member->hashes))
            member->hashes = profile->hashes;
        if (profile->generation == member->generation)
            note_description(membership, member, profile);
        return member;
    }
    if (!member && !(member = member_table_add(&membership->table, profile->handle)))
        return NULL;
    begin_generation(membership, member, profile);

    struct gossip_address address = profile->address.port != 0 ? profile->address : *from;
    if (gossip_address_is_link_local(&address))
        address.scope = from->scope;
    membership_set_address(membership, member, &address);
    check_origin(membership, member);
    return member;
}

/* A released daemon relays a record without its condition, and the last one known then stands. */
static void store_condition(struct membership *membership, struct swarm_member *member,
                            const struct packet_record *record)
{
    struct gossip_peer *peer = &member->peer;
    struct gossip_condition condition = record->condition;
    if (record->has_condition) {
        member->condition_stamp = record->stamp;
    } else if (member->condition_stamp != 0) {
        condition = peer->condition;
        if (record->has_position)
            condition.service = GOSSIP_SERVICE_IN;
    }
    bool has_store = member->condition_stamp != 0;
    if (has_store != peer->has_store || condition.service != peer->condition.service ||
        condition.has_charge != peer->condition.has_charge ||
        condition.charge != peer->condition.charge)
        member_table_note_move(&membership->table, member);
    peer->condition = condition;
    peer->has_store = has_store;
}

/* The condition and the position. The member still has the stamp of its former record. */
static void store_contents(struct membership *membership, struct swarm_member *member,
                           const struct packet_record *record, int64_t now)
{
    store_condition(membership, member, record);
    /* The relay has dropped the withheld position too. */
    if (!record->has_condition && member->peer.condition.service != GOSSIP_SERVICE_IN)
        return;
    struct gossip_position *position = &member->peer.position;
    int64_t fixed_at = now - record->age - record->position_age;
    bool same_fix = member->stamp != 0 && member->has_position && position->east == record->east &&
                    position->north == record->north &&
                    member->stamp - member->position_age == record->stamp - record->position_age &&
                    llabs(position->time - fixed_at) <= FIX_TIME_TOLERANCE;
    member->has_position = record->has_position;
    member->position_age = record->position_age;
    if (record->has_position && !same_fix) {
        *position = (struct gossip_position){record->east, record->north, fixed_at};
        member_table_note_move(&membership->table, member);
    }
    check_origin(membership, member);
}

static bool has_room_for(struct membership *membership, const struct swarm_member *member,
                         int64_t now)
{
    if (member_is_present(member) || member_table_has_room(&membership->table))
        return true;
    membership->incidents.full.at = now;
    return false;
}

/* For a member that is absent or held here, and alive by the sender's account. */
static void consider_reviving(struct membership *membership, struct swarm_member *member,
                              int64_t gap, int64_t now)
{
    int64_t age = now - member->stamped_at;
    if (member->proof == 0 && age > pace_timeout_of(&membership->pace, member) / 2) {
        /* So old a record is of a vehicle far away or just dead. Only the first will send more. */
        member->proof =
            member->stamp + membership->settings.interval * STRANGER_PROOF_PERCENT / 100;
        return;
    }
    if (member->stamp < member->proof || !has_room_for(membership, member, now))
        return;
    if (member->is_convicted)
        membership_spread(membership, member);
    else if (member->proof != 0)
        pace_note_gap(&membership->pace, member, gap, now);
    else
        pace_note_meeting(&membership->pace, member, now - membership->self.started_at);
    member->is_convicted = false;
    member->lag = least(age, membership->pace.timeout);
    member->joined_at = membership->pace.grew_at = now;
    member_table_set_state(&membership->table, member, MEMBER_ALIVE);
    membership->has_untold = true;
}

/* The member's clock at this moment, with a margin for the time in flight. */
static int64_t proof_from_now(const struct membership *membership,
                              const struct swarm_member *member, int64_t now)
{
    int64_t longest = LONGEST_SILENCE_IN_TIMEOUTS * pace_timeout_of(&membership->pace, member);
    return member->stamp + least(now - member->stamped_at, longest) +
           membership->settings.interval / 2;
}

/* A newcomer must also leave their water to those that failed before it came. */
static void consider_holding(struct membership *membership, struct swarm_member *member,
                             int64_t now)
{
    int64_t timeout = pace_timeout_of(&membership->pace, member);
    int64_t failed_at = least(member->stamped_at + timeout, now);
    if (member->state != MEMBER_ABSENT || member->proof != 0)
        return;
    member->proof = least(member->stamp + timeout, proof_from_now(membership, member, now));
    if (now - failed_at < membership->settings.hold && has_room_for(membership, member, now)) {
        member->failed_at = failed_at;
        member_table_set_state(&membership->table, member, MEMBER_HELD);
    }
}

static void apply_to_member(struct membership *membership, struct swarm_member *member,
                            const struct packet_record *record, int64_t now)
{
    int64_t gap = now - member->refreshed_at;
    store_contents(membership, member, record, now);
    member->stamp = record->stamp;
    member->stamped_at = now - record->age;
    member->refreshed_at = now;
    if (record->status == RECORD_LEFT) {
        member->is_convicted = false;
        member_table_set_state(&membership->table, member, MEMBER_LEFT);
        membership_spread(membership, member);
    } else if (record->status == RECORD_FAILED) {
        consider_holding(membership, member, now);
    } else if (member->state != MEMBER_ALIVE) {
        consider_reviving(membership, member, gap, now);
    } else {
        pace_note_gap(&membership->pace, member, gap, now);
        member->lag += (record->age - member->lag) / LAG_MEMORY;
        member->overdue_at = LONG_AGO;
        member->to_ask = false;
    }
}

void membership_apply_record(struct membership *membership, const struct packet_record *record,
                             uint64_t via, int64_t now)
{
    if (record->handle == membership->self.profile.handle) {
        if (self_hear(&membership->self, record, membership->settings.interval,
                      membership->pace.timeout, now))
            incidents_note_twin(&membership->incidents, record->handle, now);
        return;
    }
    struct swarm_member *member = member_table_find(&membership->table, record->handle);
    if (!member || member->state == MEMBER_LEFT || record->generation != member->generation)
        return;
    /* The copy that came first may have been through a released daemon. */
    if (record->has_condition && record->stamp == member->stamp &&
        record->stamp > member->condition_stamp)
        store_contents(membership, member, record, now);
    if (record->stamp <= member->stamp)
        return;
    /* That another vehicle has lost touch with it says nothing against it. */
    if (record->status == RECORD_FAILED && member->state == MEMBER_ALIVE)
        return;
    member->via = via;
    apply_to_member(membership, member, record, now);
}

void membership_drop(struct membership *membership, struct swarm_member *member, int64_t now)
{
    assert(member->state == MEMBER_ALIVE);
    const struct gossip_settings *settings = &membership->settings;
    member->failed_at = now;
    member->proof = proof_from_now(membership, member, now);
    member_table_set_state(&membership->table, member,
                           settings->hold > 0 ? MEMBER_HELD : MEMBER_ABSENT);
}
