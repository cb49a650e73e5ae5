#include "proto/radio/compose.h"

#include <string.h>

enum {
    /* At rest, one frame in so many has a summary and an echo. The others have only the record. */
    SUMMARY_PERIOD = 4,
    /* For so many beats after a difference, the spare room of each frame goes to finding it. */
    UNSETTLED_BEATS = 2,
    /* Under a backlog the record may stay out of one frame, and of more for so many intervals. */
    SQUEEZED_INTERVALS = 2,
};

struct frame_draft {
    struct radio *radio;
    struct frame_writer *writer;
    uint16_t salt;
    int64_t now;
};

/* It is stamped now, so that its age need not be sent. */
static void begin(const struct frame_draft *draft, size_t size, bool with_record)
{
    struct radio *radio = draft->radio;
    struct self *self = &radio->membership->self;
    size_t limit = size - envelope_overhead(&radio->membership->settings.keyring);
    radio->frames_since = with_record ? 0 : radio->frames_since + 1;
    if (!with_record) {
        frame_begin(draft->writer, limit, NULL);
        return;
    }
    if (!self->leaving)
        self_stamp(self, draft->now);
    radio->recorded_at = draft->now;
    radio->owes_record = false;
    struct frame_item own = {FRAME_RELAY, relays_own_tag(&radio->relays),
                             .record = self_record(self, draft->now)};
    frame_begin(draft->writer, limit, &own);
}

static bool add_echo(const struct frame_draft *draft, const struct radio_station *station)
{
    struct frame_echo echo = {(uint8_t)station->counter, age_since(station->heard_at, draft->now)};
    return frame_add(draft->writer, &(struct frame_item){FRAME_ECHO, station->id, .echo = echo});
}

static void add_owed_echoes(const struct frame_draft *draft)
{
    struct stations *stations = &draft->radio->stations;
    for (size_t i = 0; i < stations->count; i++) {
        struct radio_station *station = &stations->list[i];
        if (station->is_owed_echo)
            station->is_owed_echo = !add_echo(draft, station);
    }
}

/* One that was heard within a beat, drawn at random. A newcomer may have missed its first echo. */
static void add_spare_echo(const struct frame_draft *draft, bool only_newcomers)
{
    struct radio *radio = draft->radio;
    size_t start = (uint16_t)hash_draw(&radio->turns.random);
    for (size_t i = 0; i < radio->stations.count; i++) {
        const struct radio_station *station =
            &radio->stations.list[(start + i) % radio->stations.count];
        if (draft->now - station->heard_at < radio->watch.beat &&
            (!only_newcomers || station->flags & FRAME_KNOCK)) {
            add_echo(draft, station);
            return;
        }
    }
}

static bool is_unsettled(const struct frame_draft *draft, int64_t differed_at)
{
    return draft->now - differed_at < UNSETTLED_BEATS * draft->radio->watch.beat;
}

static void add_station(const struct frame_draft *draft, const struct radio_station *station)
{
    struct frame_echo news = {.wait = age_since(station->known_at, draft->now)};
    frame_add(draft->writer, &(struct frame_item){FRAME_STATION, station->id, .echo = news});
}

/* As many as fit. A silent one goes first, since a newcomer cannot learn of it by listening. */
static void add_stations(const struct frame_draft *draft)
{
    struct radio *radio = draft->radio;
    size_t count = radio->stations.count;
    size_t start = (uint16_t)hash_draw(&radio->turns.random);
    for (size_t i = 0; i < count; i++) {
        const struct radio_station *station = &radio->stations.list[(start + i) % count];
        if (draft->now - station->heard_at > radio->watch.beat) {
            add_station(draft, station);
            break;
        }
    }
    for (size_t i = 0; i < count && !draft->writer->is_full; i++)
        add_station(draft, &radio->stations.list[(start + i) % count]);
    /* The rest are no backlog, since each frame draws its own. */
    draft->writer->is_full = false;
}

static void add_summary(const struct frame_draft *draft)
{
    struct frame_summary summary = radio_summarise(draft->radio, draft->salt);
    frame_add(draft->writer, &(struct frame_item){FRAME_SUMMARY, .summary = summary});
}

static void add_part(const struct frame_draft *draft)
{
    struct long_item *whole = &draft->radio->departing;
    struct frame_part part = {whole->serial, whole->size, whole->done,
                              (uint8_t)(whole->size - whole->done), whole->bytes + whole->done};
    if (part.length > 0)
        whole->done +=
            (uint8_t)frame_add_some(draft->writer, &(struct frame_item){FRAME_PART, .part = part});
}

/* Adds the item, or its first part if not even an empty frame holds it. Returns whether it did. */
static bool add_long(const struct frame_draft *draft, const struct frame_item *item)
{
    struct long_item *whole = &draft->radio->departing;
    if (frame_add(draft->writer, item))
        return true;
    if (draft->writer->size > 1)
        return false;
    struct frame_writer alone = {.limit = FRAME_MAX_ITEM_SIZE};
    frame_add(&alone, item);
    *whole = (struct long_item){(uint8_t)(whole->serial + 1), .size = (uint8_t)alone.size};
    memcpy(whole->bytes, alone.bytes, alone.size);
    add_part(draft);
    return true;
}

static struct frame_item profile_item(struct profile profile, uint32_t station, int64_t interval)
{
    int64_t units = (interval + PACKET_INTERVAL_UNIT - 1) / PACKET_INTERVAL_UNIT;
    profile.interval = (uint16_t)least(greatest(profile.interval, units), UINT16_MAX);
    return (struct frame_item){FRAME_PROFILE, station, .profile = profile};
}

static struct frame_item own_profile(const struct radio *radio)
{
    return profile_item(radio->membership->self.profile, radio->turns.id,
                        watch_own_interval(&radio->watch));
}

/* A record counts only once its profile is known, so one follows each. */
static void add_own_profile(const struct frame_draft *draft)
{
    struct radio *radio = draft->radio;
    uint32_t tag = relays_own_tag(&radio->relays);
    struct frame_item profile = own_profile(radio);
    if (radio->relays.told_tag != tag && add_long(draft, &profile)) {
        radio->relays.told_tag = tag;
        radio->owes_record = true;
    }
}

static void add_flow(const struct frame_draft *draft)
{
    struct radio *radio = draft->radio;
    const struct shared_flow *flow = &radio->membership->flow;
    if (radio->told_flow != flow->fingerprint &&
        add_long(draft,
                 &(struct frame_item){FRAME_FLOW, .flow = shared_flow_order(flow, draft->now)}))
        radio->told_flow = flow->fingerprint;
}

static void add_wanted_profiles(const struct frame_draft *draft)
{
    for (struct swarm_member *member; (member = relays_wanted_profile(&draft->radio->relays));) {
        struct member_radio *radio = &member->radio;
        struct frame_item profile =
            profile_item(member_profile(member), radio->station, radio->interval);
        if (!add_long(draft, &profile))
            return;
        radio->is_profile_wanted = false;
        radio->is_record_wanted = true;
        radio->relayed_at = LONG_AGO;
    }
}

static void add_relays(const struct frame_draft *draft)
{
    struct radio *radio = draft->radio;
    struct frame_item own = {FRAME_RELAY, relays_own_tag(&radio->relays),
                             .record = self_record(&radio->membership->self, draft->now)};
    if (radio->owes_record)
        radio->owes_record = !frame_add(draft->writer, &own);
    relays_write_records(&radio->relays, draft->now, draft->writer);
}

static void add_wants(const struct frame_draft *draft)
{
    relays_write_wants(&draft->radio->relays, draft->writer);
}

static void add_entries(const struct frame_draft *draft)
{
    entries_write(&draft->radio->entries, draft->salt, draft->now, draft->writer);
}

/* The last three take turns to go first, so that none can starve another. */
static void add_what_is_owed(const struct frame_draft *draft, size_t first)
{
    static void (*const shares[])(const struct frame_draft *) = {add_entries, add_wants,
                                                                 add_relays};
    enum { SHARE_COUNT = sizeof shares / sizeof *shares };
    add_owed_echoes(draft);
    add_part(draft);
    add_own_profile(draft);
    add_flow(draft);
    add_wanted_profiles(draft);
    for (size_t i = 0; i < SHARE_COUNT; i++)
        shares[(first + i) % SHARE_COUNT](draft);
}

static void fill_spare_room(const struct frame_draft *draft, bool has_summary)
{
    struct radio *radio = draft->radio;
    bool members_differ = is_unsettled(draft, radio->members_differed_at);
    bool store_differs = is_unsettled(draft, radio->store_differed_at);
    add_spare_echo(draft, !has_summary || members_differ || store_differs);
    if (!has_summary && (members_differ || store_differs))
        add_summary(draft);
    if (!store_differs)
        radio->entries.search.count = 0;
    else if (!members_differ || hash_draw(&radio->turns.random) % 2 == 0)
        entries_write_search(&radio->entries, draft->salt, draft->writer);
    if (members_differ)
        relays_write_tags(&radio->relays, draft->writer);
}

static bool is_record_due(const struct radio *radio, bool may_have_sequel, int64_t now)
{
    int64_t interval = radio->membership->settings.interval;
    int64_t since = now - radio->recorded_at;
    if (radio->relays.told_tag != relays_own_tag(&radio->relays))
        return radio->frames_since > 1;
    if (radio->has_backlog && !may_have_sequel)
        return radio->frames_since > 0 && since >= SQUEEZED_INTERVALS * interval;
    return radio->owes_record || since >= interval / 2;
}

void compose_turn(struct radio *radio, size_t longest_sequel, int64_t now, struct turn_draft *turn)
{
    struct frame_draft draft = {radio, &turn->first, (uint16_t)radio->counter, now};
    uint64_t chance = hash_draw(&radio->turns.random);
    bool has_record = is_record_due(radio, longest_sequel > 0, now);
    bool has_summary = has_record && hash_mix(chance) % SUMMARY_PERIOD == 0;
    entries_follow_store(&radio->entries, now);
    begin(&draft, RADIO_MIN_FRAME_SIZE, has_record);
    if (has_summary)
        add_summary(&draft);
    /* Until all know the same stations their frames collide, so this comes before all else. */
    if (has_record &&
        (is_unsettled(&draft, radio->stations_differed_at) || turns_is_doubtful(&radio->turns))) {
        if (!has_summary)
            add_summary(&draft);
        has_summary = true;
        add_stations(&draft);
    }
    /* A lasting backlog would leave no spare room, and the differences would never be found. */
    if (radio->has_backlog && has_record && longest_sequel == 0) {
        fill_spare_room(&draft, has_summary);
        turn->first.is_full = false;
    }
    /* With a record there is room for little else, so entries go first in the frames without. */
    add_what_is_owed(&draft, has_record || chance % 2 == 0 ? (size_t)(chance >> 32) : 0);
    radio->has_backlog = turn->first.is_full;
    turn->sequel.size = 0;
    if (turn->first.size == 1 && !radio->has_backlog) {
        turn->first.size = 0;
    } else if (!radio->has_backlog || longest_sequel == 0) {
        fill_spare_room(&draft, has_summary);
    } else {
        draft = (struct frame_draft){radio, &turn->sequel, (uint16_t)(radio->counter + 1),
                                     now + turns_slot(&radio->turns)};
        begin(&draft, longest_sequel, false);
        add_what_is_owed(&draft, (size_t)(chance >> 32));
    }
}

/*
 * It has the profile if that fits, so that the first turn can have the record. One that gets no
 * answer sends both by turns, since its receiver may be broken. Echoes are left to the seated, once
 * there are any.
 */
void compose_knock(struct radio *radio, int64_t now, struct frame_writer *writer)
{
    struct frame_draft draft = {radio, writer, .now = now};
    struct frame_item profile = own_profile(radio);
    bool is_deaf = radio->stations.count == 0 && radio->relays.told_tag != 0;
    bool has_record = radio->membership->self.leaving || is_deaf;
    begin(&draft, RADIO_MIN_FRAME_SIZE, has_record);
    if (radio->turns.anchor.station == radio->turns.id)
        add_owed_echoes(&draft);
    bool has_profile = !has_record && frame_add(writer, &profile);
    radio->relays.told_tag = has_profile ? relays_own_tag(&radio->relays) : 0;
}
