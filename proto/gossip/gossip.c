#include "proto/gossip/gossip.h"

#include <assert.h>
#include <math.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>

#include "lib/base/utf8.h"
#include "proto/gossip/state.h"
#include "proto/gossip/values/times.h"
#include "proto/gossip/wire/hash.h"

enum {
    /* Enough to tell fifty peers at the default budget, and short enough for a service's stop. */
    LEAVE_TIME = 1500,
    /* A source that reports once an interval must not find a beat sent just before each report. */
    BEAT_AFTER_POSITION_PERCENT = 125,
};

uint32_t gossip_hash(const void *data, size_t size)
{
    return (uint32_t)hash_bytes(data, size);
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
    uint64_t seed = hash_bytes(entropy + SEAL_NONCE_SIZE, GOSSIP_ENTROPY_SIZE - SEAL_NONCE_SIZE);
    membership_start(&gossip->membership, id, swarm, settings, seed, now);
    gossip->inquiries.membership = &gossip->membership;
    gossip->inquiries.dependants = &gossip->dependants;
    gossip->inquiries.update_at = gossip->review_at = now;
    sender_start(&gossip->sender, &gossip->inquiries, &gossip->dependants, &gossip->store, entropy,
                 now);
    return gossip;
}

void gossip_destroy(struct gossip *gossip)
{
    if (!gossip)
        return;
    member_table_free(&gossip->membership.table);
    store_free(&gossip->store);
    search_free(&gossip->sender.search);
    sodium_memzero(&gossip->membership.settings, sizeof gossip->membership.settings);
    free(gossip);
}

void gossip_configure(struct gossip *gossip, const struct gossip_settings *settings, int64_t now)
{
    sender_interrupt(&gossip->sender, now);
    membership_configure(&gossip->membership, settings, now);
    gossip->review_at = now;
}

bool gossip_set_seeds(struct gossip *gossip, const struct gossip_address *seeds, size_t count,
                      struct error *error)
{
    return search_set_seeds(&gossip->sender.search, seeds, count) || error_no_memory(error);
}

void gossip_set_position(struct gossip *gossip, const struct gossip_position *position, int64_t now)
{
    struct self *self = &gossip->membership.self;
    /* A new stamp would start the round of farewells again. */
    if (self->leaving)
        return;
    self->has_position = position && packet_position_is_valid(position->east, position->north);
    if (self->has_position)
        self->position = *position;
    self_stamp(self, now);
    gossip->position_edition = self->edition;
}

void gossip_set_condition(struct gossip *gossip, struct gossip_condition condition, int64_t now)
{
    assert(condition.service < GOSSIP_SERVICE_COUNT && condition.charge <= GOSSIP_FULL_CHARGE);
    struct self *self = &gossip->membership.self;
    if (condition.service != self->condition.service && !self->leaving)
        self_stamp(self, now);
    self->condition = condition;
}

void gossip_set_description(struct gossip *gossip, const void *bytes, size_t size, bool is_whole,
                            int64_t now)
{
    struct descriptions *own = &gossip->descriptions;
    struct self *self = &gossip->membership.self;
    assert(size <= sizeof own->bytes);
    if (self->leaving || (size == own->size && (size == 0 || memcmp(bytes, own->bytes, size) == 0)))
        return;
    if (size > 0)
        memcpy(own->bytes, bytes, size);
    own->size = size;
    own->is_stored = false;
    self->has_description = size > 0;
    self->is_described = size > 0 && is_whole;
    /* The profile says whether there is one. Either way a new record takes the news round. */
    struct gossip_settings settings = gossip->membership.settings;
    gossip_configure(gossip, &settings, now);
}

enum store_outcome gossip_put_entry(struct gossip *gossip, uint64_t author, uint32_t number,
                                    const void *bytes, size_t size, int64_t written_at)
{
    assert(store_is_lasting(author));
    exchange_note_change(&gossip->sender.exchange, author);
    enum store_outcome outcome = store_put(&gossip->store, author, number, bytes, size, written_at);
    gossip->has_written |= outcome == STORE_TAKEN;
    return outcome;
}

enum store_outcome gossip_forget_entries(struct gossip *gossip, struct store_gap gap)
{
    assert(store_is_lasting(gap.author));
    exchange_note_change(&gossip->sender.exchange, gap.author);
    enum store_outcome outcome = store_forget(&gossip->store, gap);
    gossip->has_written |= outcome == STORE_TAKEN;
    return outcome;
}

void gossip_doubt_age(struct gossip *gossip, uint64_t author)
{
    store_doubt_age(&gossip->store, author);
}

void gossip_set_dependants(struct gossip *gossip, const char *const *ids, size_t count)
{
    struct dependants old = gossip->dependants;
    dependants_replace(&gossip->dependants, &gossip->membership, ids, count);
    for (size_t i = 0; i < old.count; i++) {
        if (!dependants_include(&gossip->dependants, old.handles[i]))
            inquiries_note_parting(&gossip->inquiries, old.handles[i]);
    }
    gossip->inquiries.update_at = LONG_AGO;
}

static void issue_flow(struct membership *membership, struct flow_order order, int64_t now)
{
    memcpy(order.setter, membership->self.profile.id, sizeof order.setter);
    shared_flow_issue(&membership->flow, order, now);
    self_stamp(&membership->self, now);
}

void gossip_set_flow(struct gossip *gossip, double speed, double toward, int64_t now)
{
    /* Slack water has no direction. */
    toward = speed > 0 ? fmod(toward, 360) : 0;
    if (toward < 0)
        toward = fmod(toward + 360, 360);
    /* Adding zero turns -0 into 0, whose bits the fingerprint needs. */
    struct flow_order order = {.is_set = true, .speed = speed + 0.0, .toward = toward + 0.0};
    issue_flow(&gossip->membership, order, now);
}

void gossip_reset_flow(struct gossip *gossip, int64_t now)
{
    issue_flow(&gossip->membership, (struct flow_order){.is_set = false}, now);
}

void gossip_send_failed(struct gossip *gossip, const struct gossip_address *to, int cause,
                        int64_t now)
{
    gossip->counters.send_failures++;
    gossip->membership.incidents.send_failed = (struct incident){now, *to, (uint32_t)cause};
}

void gossip_leave(struct gossip *gossip, int64_t now)
{
    struct self *self = &gossip->membership.self;
    if (self->leaving)
        return;
    sender_interrupt(&gossip->sender, now);
    self->leaving = true;
    self_stamp(self, now);
    gossip->leave_by = now + LEAVE_TIME;
}

/* When to stamp again if nothing happens. */
static int64_t beat_at(const struct gossip *gossip)
{
    const struct self *self = &gossip->membership.self;
    int64_t percent = self->edition == gossip->position_edition ? BEAT_AFTER_POSITION_PERCENT : 100;
    return self->stamped_at + gossip->membership.settings.interval * percent / 100;
}

/* Does what the passing of time calls for, and returns when there is more. */
static int64_t keep_time(struct gossip *gossip, int64_t now)
{
    if (now >= beat_at(gossip) || gossip->has_written)
        self_stamp(&gossip->membership.self, now);
    exchange_keep_time(&gossip->sender.exchange, gossip->has_written, now);
    gossip->has_written = false;
    if (now >= gossip->review_at) {
        struct review review = review_members(&gossip->membership, now);
        pull_choice_note_review(&gossip->sender.pulls, &review);
        gossip->review_at = review.next_at;
        gossip->inquiries.update_at = now;
    }
    if (now >= gossip->inquiries.update_at)
        inquiries_update(&gossip->inquiries, now);
    return least(beat_at(gossip), least(gossip->review_at, gossip->inquiries.update_at));
}

void gossip_step(struct gossip *gossip, int64_t now, struct gossip_update *update)
{
    struct membership *membership = &gossip->membership;
    pace_update(&membership->pace);
    bool leaving = membership->self.leaving;
    int64_t next_timer = leaving ? NEVER : keep_time(gossip, now);
    descriptions_update(&gossip->descriptions, membership, &gossip->store, now);

    *update = (struct gossip_update){
        .flow_changed = membership->flow.changed,
        .store_changed = gossip->store.edition != gossip->store_edition,
    };
    if (update->store_changed)
        gossip->sender.exchange.unsettled_at = now;
    gossip->store_edition = gossip->store.edition;
    membership->flow.changed = false;
    member_table_report_changes(&membership->table, update);

    int64_t next_send = sender_step(&gossip->sender, now, update);
    update->departed = leaving && (next_send > gossip->leave_by || now >= gossip->leave_by);
    update->deadline = update->departed ? now + LEAVE_TIME : least(next_send, next_timer);
}

struct gossip_status gossip_status(const struct gossip *gossip)
{
    const struct membership *membership = &gossip->membership;
    struct gossip_status status = {
        .alive = membership->table.alive + 1,
        .held = membership->table.held,
        .links = (size_t)least((int64_t)membership->pace.headcount.heard,
                               (int64_t)membership->table.alive),
        .timeout = membership->pace.timeout,
        .neighbour_timeout =
            inquiries_neighbour_timeout(&gossip->inquiries, membership->self.stamped_at),
        .counters = gossip->counters,
    };
    status.timeout = greatest(status.timeout, membership->pace.headcount.radio_timeout);
    status.neighbour_timeout =
        greatest(status.neighbour_timeout, membership->pace.headcount.radio_timeout);
    status.counters.packets_sent = gossip->sender.packets_sent;
    status.counters.bytes_sent = gossip->sender.bytes_sent;
    return status;
}

const struct gossip_flow *gossip_flow(const struct gossip *gossip)
{
    return &gossip->membership.flow.value;
}

const struct store *gossip_store(const struct gossip *gossip)
{
    return &gossip->store;
}

bool gossip_is_described(const struct gossip *gossip)
{
    return gossip->membership.self.is_described || gossip->descriptions.described_peers > 0;
}

const struct store_entry *gossip_description(const struct gossip *gossip,
                                             const struct gossip_peer *peer)
{
    return descriptions_find(&gossip->store, (const struct swarm_member *)peer);
}

const struct gossip_peer *gossip_peer(const struct gossip *gossip, const char *id)
{
    const struct swarm_member *member = member_table_find(&gossip->membership.table, hash_text(id));
    return member && member_is_present(member) ? &member->peer : NULL;
}

struct gossip_link gossip_link(const struct gossip *gossip, const struct gossip_peer *peer,
                               int64_t now)
{
    const struct membership *membership = &gossip->membership;
    const struct swarm_member *member = (const struct swarm_member *)peer;
    return (struct gossip_link){
        .is_direct = pace_is_heard(&membership->pace, member, now),
        .delay = member->link.transit.delay,
        .packet_size = link_packet_size(&member->link, &membership->settings, now),
        .rate = member->link.throttle.rate,
    };
}

const struct gossip_peer *gossip_next_peer(const struct gossip *gossip, size_t *cursor)
{
    const struct member_table *table = &gossip->membership.table;
    while (*cursor < table->count) {
        const struct swarm_member *member = table->items[(*cursor)++].member;
        if (member_is_present(member))
            return &member->peer;
    }
    return NULL;
}
