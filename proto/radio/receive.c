/* The way of a frame: it is opened, checked whole, and only then applied. */
#include "proto/radio/radio.h"

#include <string.h>

#include "proto/radio/state.h"

enum {
    REJECTION_MEMORY = 4,
    /* A record that was relayed goes again after so many beats, if it is still wanted. */
    REPEAT_BEATS = 2,
};

struct frame_arrival {
    struct radio *radio;
    uint32_t sender;
    uint16_t salt;
    int64_t began_at;   /* Its air time before `now`. */
    int64_t written_at; /* By the delay before that. Its ages count from then. */
    int64_t now;
};

static void raise_age(uint32_t *age, const struct frame_arrival *arrival)
{
    *age = age_since(arrival->written_at - *age, arrival->now);
}

static void hear_record(const struct frame_arrival *arrival, struct frame_item *item,
                        const struct radio_station *writer)
{
    struct radio *radio = arrival->radio;
    raise_age(&item->record.age, arrival);
    relays_hear_record(&radio->relays, item, arrival->sender, writer, arrival->now);
}

static void hear_flow(const struct frame_arrival *arrival, struct flow_order *order)
{
    struct radio *radio = arrival->radio;
    struct shared_flow *flow = &radio->membership->flow;
    raise_age(&order->age, arrival);
    shared_flow_hear(flow, order, arrival->now);
    if (order->counter == flow->counter && strcmp(order->setter, flow->value.set_by) == 0 &&
        stations_are_in_reach(&radio->stations))
        radio->told_flow = flow->fingerprint;
}

/* An echo of another station shows that it is there, and has been answered. */
static void hear_echo(const struct frame_arrival *arrival, const struct frame_item *item)
{
    struct radio *radio = arrival->radio;
    if (item->name != radio->turns.id) {
        struct radio_station *station = stations_keep(&radio->stations, item->name, arrival->now);
        if (station)
            station->is_owed_echo = false;
        return;
    }
    uint8_t frames_ago = (uint8_t)(radio->counter - item->echo.count);
    if (frames_ago >= 1 && frames_ago <= SENT_FRAMES_KEPT &&
        frames_ago <= radio->counter - radio->first_counter)
        stations_note_round_trip(&radio->stations,
                                 arrival->began_at - item->echo.wait -
                                     radio->sent_until[item->echo.count % SENT_FRAMES_KEPT]);
    turns_note_echo(&radio->turns, arrival->now);
}

static void hear_summary(const struct frame_arrival *arrival, const struct frame_summary *summary)
{
    struct radio *radio = arrival->radio;
    struct frame_summary own = radio_summarise(radio, arrival->salt);
    turns_note_summary(&radio->turns, summary->stations == own.stations);
    if (summary->stations != own.stations)
        radio->watch.disturbed_at = radio->stations_differed_at = arrival->now;
    if (summary->members != own.members)
        radio->members_differed_at = arrival->now;
    if (summary->flow != own.flow)
        radio->told_flow = 0;
    if (summary->store != own.store)
        radio->store_differed_at = arrival->now;
}

/* Returns true if that completes a profile or a flow, which then takes the part's place. */
static bool assemble(struct frame_arrival *arrival, struct frame_item *item)
{
    struct long_item *whole = &stations_find(&arrival->radio->stations, arrival->sender)->arriving;
    const struct frame_part *part = &item->part;
    if (part->offset == 0)
        *whole = (struct long_item){part->serial, part->size, .written_at = arrival->written_at};
    if (part->serial != whole->serial || part->size != whole->size || part->offset != whole->done)
        return false;
    memcpy(whole->bytes + whole->done, part->bytes, part->length);
    whole->done += part->length;
    arrival->written_at = whole->written_at;
    struct frame_reader reader = {whole->bytes, .end = whole->bytes + whole->size};
    return whole->done == whole->size && frame_next_item(&reader, item) &&
           (item->kind == FRAME_PROFILE || item->kind == FRAME_FLOW);
}

/* Returns false if memory ran out. */
static bool apply_item(struct frame_arrival arrival, struct frame_item *item)
{
    struct radio *radio = arrival.radio;
    if (item->kind == FRAME_PART && !assemble(&arrival, item))
        return true;
    switch (item->kind) {
    case FRAME_RELAY:
        hear_record(&arrival, item, NULL);
        break;
    case FRAME_PROFILE:
        return relays_hear_profile(&radio->relays, item, arrival.now);
    case FRAME_FLOW:
        hear_flow(&arrival, &item->flow);
        break;
    case FRAME_PART: /* It has been replaced. */
        break;
    case FRAME_ECHO:
        hear_echo(&arrival, item);
        break;
    case FRAME_STATION:
        if (item->name == radio->turns.id)
            radio->turns.unnamed_turns = 0;
        else
            stations_keep(&radio->stations, item->name, arrival.written_at - item->echo.wait);
        break;
    case FRAME_SUMMARY:
        hear_summary(&arrival, &item->summary);
        break;
    case FRAME_HAS:
    case FRAME_WANTS_RECORD:
    case FRAME_WANTS_PROFILE:
        if (item->kind == FRAME_WANTS_RECORD && item->name == relays_own_tag(&radio->relays)) {
            turns_note_missed(&radio->turns);
            radio->watch.disturbed_at = arrival.now;
        }
        relays_hear_tag(&radio->relays, item, arrival.sender,
                        arrival.now - REPEAT_BEATS * radio->watch.beat);
        break;
    case FRAME_PIECE:
        item->piece.age += arrival.now - arrival.written_at;
        return entries_hear(&radio->entries, item, arrival.salt, arrival.now);
    case FRAME_DIGESTS:
        item->digests.salt = arrival.salt;
        store_search_narrow(&radio->entries.search, radio->entries.store, &item->digests);
        break;
    case FRAME_LINE:
    case FRAME_GAP:
        return entries_hear(&radio->entries, item, arrival.salt, arrival.now);
    }
    return true;
}

/* Returns false if memory ran out. */
static bool apply_frame(struct radio *radio, struct radio_frame *frame, uint64_t counter,
                        size_t size, int64_t now)
{
    uint32_t id = envelope_station(counter);
    bool is_new = !stations_find(&radio->stations, id);
    bool is_full = radio->stations.count + radio->turns.is_seated >= RADIO_MAX_VEHICLES;
    if (is_new && is_full)
        return true;
    struct radio_station *sender = stations_keep(&radio->stations, id, now);
    int64_t began_at = now - radio_air_time(&radio->settings, size);
    /* A modem may have held it back, for a busy channel or in a queue. */
    bool has_record = frame->flags & FRAME_HAS_RECORD;
    int64_t undelayed =
        began_at - (has_record ? station_time_record(sender, &frame->own, began_at) : 0);
    struct frame_arrival arrival = {
        radio, id, (uint16_t)counter, began_at, undelayed - radio->stations.delay, now};
    stations_note_frame(&radio->stations, sender, counter, frame->flags, now);
    turns_note_frame(&radio->turns, id, frame->flags, is_new, began_at);
    if (frame->flags & FRAME_KNOCK)
        radio->watch.disturbed_at = radio->stations_differed_at = now;
    entries_follow_store(&radio->entries, now);

    bool has_memory = true;
    for (struct frame_item item; frame_next_item(&frame->items, &item);)
        has_memory &= apply_item(arrival, &item);
    /* It comes last, since its profile may be among the items, and so may the first echo. */
    arrival.written_at = undelayed - radio->stations.delay;
    if (has_record)
        hear_record(&arrival, &frame->own, stations_find(&radio->stations, id));
    return has_memory;
}

bool radio_receive(struct radio *radio, const void *data, size_t size, int64_t arrived_at)
{
    const struct membership *membership = radio->membership;
    const struct gossip_keyring *keyring = &membership->settings.keyring;
    uint8_t bytes[RADIO_MAX_FRAME_SIZE];
    uint64_t counter = 0;
    struct radio_frame frame;
    bool is_valid = size <= RADIO_MAX_FRAME_SIZE &&
                    envelope_open(keyring, membership->swarm, data, size, &counter, bytes) &&
                    frame_read(bytes, size - envelope_overhead(keyring), &frame);
    if (is_valid && counter - radio->first_counter < radio->counter - radio->first_counter)
        return true;
    radio->frames_received++;
    radio->frames_rejected += !is_valid;
    radio->valid_share += (is_valid - radio->valid_share) / REJECTION_MEMORY;
    if (!is_valid) {
        if (radio->valid_share < 0.5)
            radio->rejected_at = arrived_at;
        return true;
    }
    /* A frame that is no newer than its station's last is a copy, or a recording. */
    const struct radio_station *sender = stations_find(&radio->stations, envelope_station(counter));
    if (membership->self.leaving || (sender && counter <= sender->counter))
        return true;
    if (envelope_station(counter) == radio->turns.id) {
        radio_draw_counter(radio, hash_draw(&radio->turns.random));
        turns_restart(&radio->turns, arrived_at);
        return true;
    }
    return apply_frame(radio, &frame, counter, size, arrived_at);
}
