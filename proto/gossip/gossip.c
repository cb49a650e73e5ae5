#include <assert.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>

#include "lib/base/utf8.h"
#include "proto/gossip/parts.h"
#include "proto/gossip/wire/hash.h"

enum { LEAVE_TIME = 1500 };

/* Thirty years: for ever, and still far from overflowing. */
#define LONGEST_TIME INT64_C(1000000000000)

uint32_t gossip_hash(const void *data, size_t size)
{
    return (uint32_t)hash_bytes(data, size);
}

uint64_t gossip_random(struct gossip *gossip)
{
    return hash_mix(gossip->random += UINT64_C(0x9e3779b97f4a7c15));
}

/* Returns whether the profile changed. */
static bool adopt_settings(struct gossip *gossip, const struct gossip_settings *settings)
{
    assert(settings->interval > 0 && settings->timeout > 0 && settings->hold >= 0);
    assert(settings->bandwidth > 0 && settings->packet_size >= GOSSIP_MIN_PACKET_SIZE);
    gossip->settings = *settings;
    gossip->settings.interval = least(settings->interval, LONGEST_TIME);
    gossip->settings.timeout = least(settings->timeout, LONGEST_TIME);
    gossip->settings.packet_size = (uint32_t)least(settings->packet_size, GOSSIP_MAX_PACKET_SIZE);

    struct profile *profile = &gossip->self.profile;
    uint16_t interval = (uint16_t)least(settings->interval / PACKET_INTERVAL_UNIT, UINT16_MAX);
    bool changed = interval != profile->interval;
    profile->interval = interval;
    for (size_t i = 0; i < GOSSIP_SETTING_COUNT; i++) {
        uint32_t hash = settings->hashes[i] & ((UINT32_C(1) << 8 * PACKET_HASH_SIZE) - 1);
        changed |= hash != profile->hashes[i];
        profile->hashes[i] = hash;
    }
    return changed;
}

static void start(struct gossip *gossip, const char *id, int64_t now)
{
    struct self *self = &gossip->self;
    memcpy(self->profile.id, id, strlen(id) + 1);
    self->profile.handle = hash_text(id);
    self->profile.generation = (uint16_t)gossip_random(gossip);
    self->started_at = self->born_at = now;
    self->outbid_at = self->yield_until = LONG_AGO;
    /* Each vehicle starts its laps at itself, so that nobody is last for all. */
    gossip->schedule.everyone.next = gossip->search.lost.next = self->profile.handle;
    gossip->pulls.lonely_until = gossip->budget.filled_at = gossip->flow.spread_until = LONG_AGO;
    gossip->pace.review_at = gossip->search.round_at = gossip->pulls.not_before = now;
    gossip->courier.troubled_at = now;

    struct incidents *incidents = &gossip->incidents;
    incidents->unopened.at = incidents->newer.at = LONG_AGO;
    incidents->send_failed.at = incidents->full.at = LONG_AGO;
    for (size_t i = 0; i < MAX_TWINS; i++)
        incidents->twins[i].at = LONG_AGO;
    self_stamp(gossip, now);
}

struct gossip *gossip_create(const char *id, const char *swarm,
                             const struct gossip_settings *settings,
                             const uint8_t entropy[GOSSIP_ENTROPY_SIZE], int64_t now,
                             struct error *error)
{
    size_t length = strlen(id);
    if (length == 0 || length > GOSSIP_MAX_ID_LENGTH || !utf8_is_printable(id, length)) {
        error_format(error, ERROR_BAD_REQUEST,
                     "an id is 1 to %d bytes of UTF-8 without control characters",
                     GOSSIP_MAX_ID_LENGTH);
        return NULL;
    }
    if (sodium_init() < 0) {
        error_format(error, ERROR_SYSTEM, "libsodium cannot start");
        return NULL;
    }
    struct gossip *gossip = calloc(1, sizeof *gossip);
    if (!gossip) {
        (void)error_no_memory(error);
        return NULL;
    }
    gossip->swarm = (uint32_t)hash_text(swarm);
    memcpy(gossip->nonce.bytes, entropy, SEAL_NONCE_SIZE);
    gossip->random = hash_bytes(entropy + SEAL_NONCE_SIZE, GOSSIP_ENTROPY_SIZE - SEAL_NONCE_SIZE);
    adopt_settings(gossip, settings);
    start(gossip, id, now);
    return gossip;
}

void gossip_destroy(struct gossip *gossip)
{
    if (!gossip)
        return;
    table_free(&gossip->table);
    free(gossip->search.seeds);
    sodium_memzero(&gossip->settings.keyring, sizeof gossip->settings.keyring);
    free(gossip);
}

void gossip_configure(struct gossip *gossip, const struct gossip_settings *settings, int64_t now)
{
    /* The time until now earned its bytes at the old rate. */
    budget_room(&gossip->budget, &gossip->settings, &gossip->schedule.job.to, now);
    if (adopt_settings(gossip, settings))
        self_renew(gossip, gossip->self.profile.generation, now);
    else
        self_stamp(gossip, now);
    for (size_t i = 0; i < gossip->table.count; i++)
        members_check_origin(gossip, table_at(&gossip->table, i));
    gossip->schedule.has_job &= !(gossip->schedule.job.flags & PACKET_GROUP);
    gossip->schedule.job_ready_at = gossip->pace.review_at = now;
    gossip->search.round_at = gossip->pulls.not_before = now;
}

bool gossip_set_seeds(struct gossip *gossip, const struct gossip_address *seeds, size_t count,
                      struct error *error)
{
    struct search *search = &gossip->search;
    struct seed *list = calloc(count + 1, sizeof *list);
    if (!list)
        return error_no_memory(error);
    for (size_t i = 0; i < count; i++) {
        list[i] = (struct seed){.address = seeds[i], .heard_at = LONG_AGO};
        for (size_t old = 0; old < search->seed_count; old++) {
            if (gossip_address_equal(&search->seeds[old].address, &seeds[i])) {
                list[i].heard_at = search->seeds[old].heard_at;
                list[i].is_self = search->seeds[old].is_self;
            }
        }
    }
    free(search->seeds);
    search->seeds = list;
    search->seed_count = search->seeds_owed = count;
    /* A fleet with one list in one file should not all call on its first entry. */
    search->next_seed = (uint16_t)gossip_random(gossip);
    search->round_at = greatest(search->round_at, gossip->self.beat_at);
    return true;
}

void gossip_set_position(struct gossip *gossip, const struct gossip_position *position, int64_t now)
{
    struct self *self = &gossip->self;
    /* A new stamp would start the round of farewells again. */
    if (self->leaving)
        return;
    self->has_position = position && packet_position_is_valid(position->east, position->north);
    if (self->has_position)
        self->position = *position;
    int64_t gap = now - self->stamped_at;
    self_stamp(gossip, now);
    courier_assign(gossip, gap, now);
    /* A source that reports once a round must not find a beat sent just before each report. */
    self->beat_at += gossip->settings.interval / 4;
}

void gossip_set_dependants(struct gossip *gossip, const char *const *ids, size_t count)
{
    struct dependants old = gossip->dependants;
    struct dependants *dependants = &gossip->dependants;
    dependants->count = 0;
    for (size_t i = 0; i < count && dependants->count < GOSSIP_MAX_DEPENDANTS; i++) {
        uint64_t handle = hash_text(ids[i]);
        if (!table_find(&gossip->table, handle))
            continue;
        size_t was = 0;
        while (was < old.count && old.handles[was] != handle)
            was++;
        if (was == old.count)
            dependants->gained_in = gossip->self.edition;
        dependants->handles[dependants->count] = handle;
        dependants->told_at[dependants->count++] = was < old.count ? old.told_at[was] : LONG_AGO;
    }
}

void gossip_send_failed(struct gossip *gossip, const struct gossip_address *to, int cause,
                        int64_t now)
{
    gossip->counters.send_failures++;
    gossip->incidents.send_failed = (struct incident){now, *to, (uint32_t)cause};
}

void gossip_leave(struct gossip *gossip, int64_t now)
{
    if (gossip->self.leaving)
        return;
    gossip->self.leaving = true;
    gossip->schedule.leave_by = now + LEAVE_TIME;
    gossip->schedule.has_job = false;
    self_stamp(gossip, now);
}

void gossip_step(struct gossip *gossip, int64_t now, struct gossip_update *update)
{
    struct self *self = &gossip->self;
    if (!self->leaving && now >= self->beat_at)
        self_stamp(gossip, now);
    if (!self->leaving && now >= gossip->pace.review_at)
        members_review(gossip, now);

    *update = (struct gossip_update){.flow_changed = gossip->flow.changed};
    gossip->flow.changed = false;
    table_report_changes(&gossip->table, update);
    int64_t next_send = send_what_is_due(gossip, now, update);
    if (self->leaving) {
        update->departed =
            next_send > gossip->schedule.leave_by || now >= gossip->schedule.leave_by;
        update->deadline = update->departed ? now + LEAVE_TIME : next_send;
    } else {
        update->deadline = least(next_send, least(self->beat_at, gossip->pace.review_at));
    }
}

static uint64_t view_digest(const struct gossip *gossip)
{
    const struct profile *own = &gossip->self.profile;
    uint64_t digest = gossip->member_sum + hash_mix(own->handle + MEMBER_ALIVE);
    for (size_t i = 0; i < GOSSIP_SETTING_COUNT; i++) {
        bool overridden = i == GOSSIP_SETTING_FLOW && gossip->flow.value.is_set;
        digest = hash_mix(digest + (overridden ? gossip->flow.fingerprint : own->hashes[i]));
    }
    return digest;
}

struct gossip_status gossip_status(const struct gossip *gossip)
{
    return (struct gossip_status){
        .alive = gossip->alive + 1,
        .held = gossip->held,
        .timeout = pace_timeout(gossip),
        .links = gossip->alive,
        .neighbour_timeout = pace_timeout(gossip),
        .bandwidth = gossip->settings.bandwidth,
        .digest = view_digest(gossip),
        .counters = gossip->counters,
    };
}

const struct gossip_peer *gossip_peer(const struct gossip *gossip, const char *id)
{
    const struct member *member = table_find(&gossip->table, hash_text(id));
    return member && member_is_present(member) ? &member->peer : NULL;
}

struct gossip_link gossip_link(const struct gossip *gossip, const struct gossip_peer *peer,
                               int64_t now)
{
    return (struct gossip_link){
        .is_direct = pace_is_heard(gossip, (const struct member *)peer, now),
        .packet_size = gossip->settings.packet_size,
    };
}

const struct gossip_peer *gossip_next_peer(const struct gossip *gossip, size_t *cursor)
{
    while (*cursor < gossip->table.count) {
        const struct member *member = gossip->table.entries[(*cursor)++].member;
        if (member_is_present(member))
            return &member->peer;
    }
    return NULL;
}
